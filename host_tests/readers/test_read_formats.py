import tempfile

import edfio
import numpy as np
import pytest
import soundfile
import wfdb

from sample_files import assert_is_the_ecg, ecg, ecg_at, gap_s, open_bytes, said, samples
from wristrate_tools.errors import UserError
from wristrate_tools.readers import edf_file, open_recording


@pytest.fixture
def record(tmp_path):
    folder = tmp_path / "my files [2]"
    folder.mkdir()
    signal = ecg(250, 70)
    wfdb.wrsamp(
        "rec",
        250,
        ["mV", "mV", "uV"],
        ["RESP", "II", "I"],
        np.column_stack([signal * 3, signal * 2, signal * 1000]),
        fmt=["16"] * 3,
        comments=["Name: Zq Wearer"],
        write_dir=str(folder),
    )
    return folder / "rec"


@pytest.mark.parametrize("extension", ["", ".hea", ".dat"])
def test_wfdb_by_any_of_its_names(record, extension):
    recording = open_recording(f"{record}{extension}")
    assert recording.read(9000, 9500) == pytest.approx(ecg(250, 70)[9000:9500], abs=0.001)
    assert "signal 2 (I)" in said(recording)
    assert "Zq" not in said(recording)


def test_wfdb_signal_by_name_or_number(record):
    for signal in ("ii", "1"):
        assert "signal 1 (II)" in said(open_recording(str(record), signal=signal))
    with pytest.raises(UserError, match=r"one of 0 \(RESP\), 1 \(II\), 2 \(I\)"):
        open_recording(str(record), signal="3")


def test_wfdb_in_segments_with_a_hole(record):
    layout = "".join(f"~ 0 1/{unit} 16 0 0 0 0 {name}\n" for name, unit in [("II", "mV")])
    record.with_name("layout.hea").write_text(f"layout 1 250 0\n{layout}")
    record.with_name("all.hea").write_text(
        "all/4 1 250 35500\nlayout 0\nrec 17500\n~ 500\nrec 17500\n"
    )
    assert gap_s(open_recording(str(record.with_name("all")))) == pytest.approx([70, 72, 2])


@pytest.mark.parametrize(("first_line", "form"), [("r 1 250", "16"), ("r 1 50 3500", "16x5")])
def test_wfdb_without_a_length_or_in_frames(tmp_path, first_line, form):
    np.rint(ecg(250, 70) * 1000).astype("<i2").tofile(tmp_path / "r.dat")
    (tmp_path / "r.hea").write_text(f"{first_line}\nr.dat {form} 1000\n")
    recording = open_recording(str(tmp_path / "r"))
    assert_is_the_ecg(recording, 250, 70)
    assert recording.read(7, 99) == pytest.approx(ecg(250)[7:99], abs=0.001)


def test_wfdb_gains_that_only_normalise(tmp_path):
    levels = np.rint(np.outer(ecg(500), [1000, 600, 1500])).astype("<i2")
    levels.tofile(tmp_path / "r.dat")
    signals = "".join(f"r.dat 16 {gain}/mV\n" for gain in np.ptp(levels, axis=0))
    (tmp_path / "r.hea").write_text(f"r 3 500 6000\n{signals}")
    recording = open_recording(str(tmp_path / "r"), signal="2")
    assert samples(recording) == pytest.approx(1.5 * ecg(500), abs=0.001)
    assert "the units are wrong" in recording.warnings[0]


@pytest.mark.parametrize(
    ("extension", "change", "cause"),
    [
        (".dat", lambda data: data[:5], "truncated, with no samples"),
        (".dat", None, "signal file that its header names is missing"),
        (".hea", None, "binary.*put its .hea beside it"),
        (".hea", lambda data: b"", "header is empty or damaged"),
        (".hea", lambda data: b"Zq Wearer, 1987\n", "header is empty or damaged"),
        (
            ".hea",
            lambda data: data.replace(b" 250 ", b" 62.5 "),
            "62.5 Hz by the header, is too low",
        ),
    ],
)
def test_broken_wfdb(record, extension, change, cause):
    file = record.with_suffix(extension)
    file.write_bytes(change(file.read_bytes())) if change else file.unlink()
    with pytest.raises(UserError, match=cause) as refusal:
        open_recording(f"{record}.{'hea' if change or extension == '.dat' else 'dat'}")
    assert "Zq" not in str(refusal.value)


HEADERS = {
    "ISO date": "r 1 250 3000 2014-05-08 05:05:15\nr.dat 16 1000/mV 16 0 0 0 0 ECG",
    "year alone": "r 1 250 3000 2006\nr.dat 16 1000/mV",
    "impossible time": "r 1 250 3000 25:61:00 31/02/0000\nr.dat 16 1000/mV",
    "extension in the name": "r.mat 1 250 3000 05-May-2020 09:49:17\nr.dat 16+0 1000/mv 16 0",
    "renamed": "Zq's first try 1 250 3000\nZq's first try.dat 16 1000/mV 16 0 0 0 0 ECG",
    "length 0": "r 1 250 0\nr.dat 16 1000/mV",
    "date in place of the length": "r 1 250 10:00:00\nr.dat 16 1000/mV",
    "no rate": "r 1\nr.dat 16 1000",
    "counter frequency": "r 1 250/24000(7) 3000\nr.dat 16 1e3(0)/mV",
    "decimals everywhere": "r 1 250,0 3000.0\nr.dat 16x1 1000.0(0.0)/mV 16.0 0.0 3.5 0 0 I",
    "micro sign": "r 1 250 3000\nr.dat 16 1/µV 16 0 0 0 0 Dérivation I",
    "Greek mu": "r 1 250 3000\nr.dat 16 1(0)/μV",
    "Notepad": "\ufeff# Zq\r\n\r\nr\t1\t250\t3000\r\nr.dat\t16\t1000/mV\r\nAge: 40\r\n",
    "other file missing": "r 2 250 3000\nr.bp 16 10 16 0 0 0 0 BP\nr.dat 16 1000 16 0 0 0 0 II",
}


def open_with_header(folder, header, encoding="utf-8"):
    np.rint(ecg(250) * 1000).astype("<i2").tofile(folder / "r.dat")
    (folder / "r.hea").write_bytes(header.encode(encoding))
    return open_recording(str(folder / "r.hea"))


@pytest.mark.parametrize(
    ("kind", "encoding"), [*((kind, "utf-8") for kind in HEADERS), ("micro sign", "cp1252")]
)
def test_a_wfdb_header_is_read_as_far_as_the_samples_need(tmp_path, kind, encoding):
    recording = open_with_header(tmp_path, HEADERS[kind], encoding)
    assert (recording.fs, recording.calibrated, recording.warnings) == (250, True, ())
    assert samples(recording) == pytest.approx(ecg(250), abs=0.001)
    assert "Zq" not in said(recording)


@pytest.mark.parametrize("form", ["16", "212", "80", "24", "516"])
def test_wfdb_formats_with_a_baseline_and_missing_samples(tmp_path, form):
    signals = np.column_stack([ecg(250)[:2999] + 3, ecg(250)[:2999]])
    signals[100:120] = np.nan
    wfdb.wrsamp("r", 250, ["mV"] * 2, ["II", "I"], signals, fmt=[form] * 2, write_dir=str(tmp_path))
    recording = open_recording(str(tmp_path / "r"))
    assert recording.read(7, 2999) == pytest.approx(signals[7:, 1], abs=0.01, nan_ok=True)


def test_a_cut_wfdb_record_is_read_as_far_as_it_is_whole(record):
    file = record.with_suffix(".dat")
    file.write_bytes(file.read_bytes()[:18003])
    recording = open_recording(str(record))
    assert samples(recording) == pytest.approx(ecg(250), abs=0.001)
    assert "truncated, with 3000 of its 17500 samples" in recording.warnings[0]


def test_wfdb_leaves_no_temporary_folder(record, tmp_path, monkeypatch):
    (tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temporary"))
    assert len(samples(open_recording(str(record)))) == 17500
    assert not list((tmp_path / "temporary").iterdir())


def edf_bytes(kind=edfio.Edf, signal=edfio.EdfSignal):
    signals = [
        signal(np.sin(np.arange(1200.0)), 100, label="EEG Fpz-Cz", physical_dimension="uV"),
        signal(ecg(256) * 1000, 256, label="EKG", physical_dimension="uV"),
    ]
    annotations = [edfio.EdfAnnotation(3, 1, "Zq Wearer wakes")]
    return kind(
        signals, patient=edfio.Patient(name="Zq_Wearer"), annotations=annotations
    ).to_bytes()


@pytest.mark.parametrize("kind", [(edfio.Edf, edfio.EdfSignal), (edfio.Bdf, edfio.BdfSignal)])
def test_edf_and_bdf_in_several_runs(tmp_path, monkeypatch, kind):
    monkeypatch.setattr(edf_file, "_BYTES_READ", 5000)
    recording = open_bytes(tmp_path, edf_bytes(*kind))
    assert (recording.fs, recording.calibrated) == (256, True)
    assert samples(recording) == pytest.approx(ecg(256), abs=0.001)
    assert "Zq" not in said(recording)


def test_interrupted_edf_has_a_gap(tmp_path):
    content = edf_bytes().replace(b"EDF+C", b"EDF+D")
    content = content.replace(b"+11\x14\x14", b"+21\x14\x14").replace(
        b"+10\x14\x14", b"+20\x14\x14"
    )
    recording = open_bytes(tmp_path, content)
    assert gap_s(recording) == pytest.approx([10, 20, 10])
    assert recording.read(20 * 256, 22 * 256) == pytest.approx(ecg(256)[2560:], abs=0.001)


def test_the_whole_records_of_a_cut_edf_are_read(tmp_path):
    recording = open_bytes(tmp_path, edf_bytes()[:-900])
    assert samples(recording) == pytest.approx(ecg(256, 10), abs=0.001)
    assert "truncated, with 10 of its 12 data records" in recording.warnings[0]


@pytest.mark.parametrize(
    ("at", "field"),
    [
        (8, "Zq Müller, née 1987".encode()),
        (168, b"2020-1-125:61:00"),
        (168, b"\0" * 16),
        (184, b"256     "),
        (236, b"        "),
        (236, b"12.0\0\0\0\0"),
        (244, b"1,000000"),
        (256 + 3 * 96 + 8, "µV".encode()),
        (256 + 3 * 104, b"unknown "),
        (256 + 3 * 120 + 8, b"-32768.0"),
    ],
)
def test_an_edf_header_is_read_as_far_as_the_samples_need(tmp_path, at, field):
    content = edf_bytes()
    recording = open_bytes(tmp_path, content[:at] + field + content[at + len(field) :])
    assert (recording.calibrated, recording.warnings) == (True, ())
    assert samples(recording) == pytest.approx(ecg(256), abs=0.001)


def test_a_cut_wav_is_read_as_far_as_it_goes(tmp_path):
    soundfile.write(tmp_path / "tape.wav", ecg(500, 24) / 2, 500)
    recording = open_bytes(tmp_path, (tmp_path / "tape.wav").read_bytes()[:-12000])
    assert_is_the_ecg(recording, 500)
    assert "truncated" in recording.warnings[0]


def test_edf_that_was_never_closed(tmp_path):
    content = edf_bytes()
    assert open_bytes(tmp_path, content[:236] + b"-1      " + content[244:-9]).duration_s == 11


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda data: data[:1500], "truncated within its first data record"),
        (lambda data: data[:100], "truncated"),
        (lambda data: data[:244] + b"Zq      " + data[252:], "header is damaged"),
        (lambda data: data.replace(b"EKG", b"EMG"), "none of its signals is an ECG"),
    ],
)
def test_broken_edf(tmp_path, change, cause):
    with pytest.raises(UserError, match=cause) as refusal:
        open_bytes(tmp_path, change(edf_bytes()))
    assert "Zq" not in str(refusal.value)


@pytest.mark.parametrize("is_fm", [True, False])
def test_sound_from_another_program(tmp_path, is_fm):
    wave = ecg_at(np.arange(12 * 44100) / 44100)
    if is_fm:
        wave = np.sin(2 * np.pi * np.cumsum(2500 + 200 * wave) / 44100)
        wave += np.random.default_rng(2).normal(0, 0.02, len(wave))
    soundfile.write(tmp_path / "tape.wav", 0.1 * wave, 44100)
    recording = open_recording(str(tmp_path / "tape.wav"))
    assert (recording.calibrated, recording.warnings) == (False, ())
    assert_is_the_ecg(recording, 500)


def test_what_is_no_recording(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(70 * 10**9)
    (tmp_path / "empty").touch()
    causes = {"": "folder", "absent": "No such file", "empty": "empty", "huge.csv": "64 GB"}
    for name, cause in causes.items():
        with pytest.raises(UserError, match=cause):
            open_recording(str(tmp_path / name))
    with pytest.raises(UserError, match="over the limit of 50000 Hz"):
        open_recording(str(tmp_path / "empty"), fs=1e9)


@pytest.mark.parametrize(
    "name", ["mitdb/100", "svdb/800.atr", "cinc2017/A00001.mat", "ecgiddb/Person_01/*.hea"]
)
def test_public_records_read_as_wfdb_reads_them(data_folder, name):
    path = next(data_folder.glob(name), data_folder / name)
    expected = wfdb.rdrecord(str(path.with_suffix("")), channels=[0]).p_signal[:, 0]
    assert np.array_equal(samples(open_recording(str(path))), expected)
