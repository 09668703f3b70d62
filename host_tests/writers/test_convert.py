import errno
from dataclasses import replace

import edfio
import numpy as np
import pytest
import soundfile
import wfdb

from sample_files import counts, ecg, gap_s, lines, samples
from wristrate_tools import writers
from wristrate_tools.cli import main
from wristrate_tools.errors import UserError
from wristrate_tools.playback.analysis import Beat
from wristrate_tools.readers import open_recording
from wristrate_tools.signals.recording import Recording

NAMES = ["out.hea", "out.edf", "out.csv", "out.wav"]


@pytest.fixture
def source(tmp_path):
    rows = (f"{n / 360:.5f},{mv:.4f}" for n, mv in enumerate(ecg(360)))
    (tmp_path / "in.csv").write_text(lines("Name,Zq Wearer", "time_s,ecg_mV", rows))
    return tmp_path / "in.csv"


def convert(*arguments):
    return main(["convert", *map(str, arguments)])


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(("fs", "calibrated"), [(250, True), (511.422, True), (130, False)])
def test_each_format_reads_back(tmp_path, name, fs, calibrated):
    signal = ecg(fs, 40.3)
    signal[round(4.7 * fs) : round(5.5 * fs)] = np.nan
    original = replace(Recording.from_array(signal, fs), calibrated=calibrated)
    writers.write(original, tmp_path / name, writers.format_of(tmp_path / name))
    copy = open_recording(str(tmp_path / name))
    assert (copy.length, copy.calibrated) == (len(signal), calibrated)
    assert copy.fs == pytest.approx(fs, rel=2e-6)
    is_sound = name.endswith("wav")
    assert gap_s(copy) == pytest.approx(gap_s(original), abs=2.1 / fs if is_sound else 1e-4)
    error = np.abs(samples(copy) - signal)
    assert np.nanpercentile(error, 99.9) < (0.02 if is_sound else 0.0003)
    assert np.nanmax(error) < 0.1


@pytest.mark.parametrize("name", NAMES)
def test_gaps_at_the_ends_and_of_one_sample(tmp_path, name):
    signal = ecg(360)
    signal[:90] = signal[2000] = signal[-90:] = np.nan
    writers.write(
        Recording.from_array(signal, 360), tmp_path / name, writers.format_of(tmp_path / name)
    )
    copy = samples(open_recording(str(tmp_path / name)))
    assert np.isnan(copy[np.isnan(signal)]).all()
    assert np.isnan(copy).sum() <= 181 + 4


def test_wfdb_has_our_beats(source, tmp_path):
    assert convert(source, tmp_path / "out", "--format", "wfdb") == 0
    beats = wfdb.rdann(str(tmp_path / "out"), "qrs")
    assert len(beats.sample) >= 14
    assert beats.sample / 360 % 0.8 == pytest.approx(0.344, abs=0.02)
    record = wfdb.rdrecord(str(tmp_path / "out"), physical=False)
    assert record.checksum[0] % 65536 == record.calc_checksum()[0]


@pytest.mark.parametrize(
    ("kinds", "symbols"), [([], []), (["normal", "ventricular", "unknown"], ["N", "V", "Q"])]
)
def test_wfdb_symbols(tmp_path, kinds, symbols):
    beats = [Beat(t + 0.5, kind, None) for t, kind in enumerate(kinds)]
    writers.write(Recording.from_array(np.zeros(999), 250), tmp_path / "r.hea", "wfdb", beats)
    assert wfdb.rdann(str(tmp_path / "r"), "qrs").symbol == symbols


def test_the_carrier_is_at_2500_hz_and_moves_50_hz_a_millivolt(tmp_path):
    writers.write(Recording.from_array(np.repeat([0.0, 2.0], 750), 250), tmp_path / "a.wav", "wav")
    sound, rate = soundfile.read(tmp_path / "a.wav")
    tones = [np.abs(np.fft.rfft(sound[n * rate :][:rate])).argmax() for n in (1, 4)]
    assert tones == [2500, 2600]


def test_edf_is_sound_to_other_readers(source, tmp_path):
    assert convert(source, tmp_path / "out.EDF", "--start", 4, "--duration", 5) == 0
    signal = edfio.read_edf(tmp_path / "out.EDF").get_signal("ECG")
    assert (signal.sampling_frequency, signal.physical_dimension) == (360, "mV")
    assert signal.data == pytest.approx(ecg(360)[1440:3240], abs=0.001)


@pytest.mark.parametrize("name", NAMES)
def test_no_name_is_copied(source, tmp_path, capsys, name):
    assert convert(source, tmp_path / name) == 0
    assert not any(b"Zq W" in file.read_bytes() for file in tmp_path.glob("out.*"))
    assert "Zq" not in "".join(capsys.readouterr())


def test_counts_stay_uncalibrated(tmp_path):
    (tmp_path / "log.txt").write_text(lines(map(str, counts(200))))
    assert convert(tmp_path / "log.txt", tmp_path / "out.csv", "--fs", 200) == 0
    assert not open_recording(str(tmp_path / "out.csv")).calibrated


def test_nothing_is_overwritten_unasked(source, tmp_path, capsys):
    (tmp_path / "out.dat").write_text("kept")
    assert convert(source, tmp_path / "out.hea") == 1
    assert "--force" in capsys.readouterr().err
    assert (tmp_path / "out.dat").read_text() == "kept"
    assert convert(source, tmp_path / "out.hea", "--force") == 0
    for same in ((source, source), (tmp_path / "out", tmp_path / "out.dat")):
        assert convert(*same, "--force") == 1
        assert "also the input" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("out.xyz", "--format"),
        ("no/out.csv", "no folder"),
        ("a b.hea", "only letters"),
        ("", "folder"),
    ],
)
def test_bad_destinations(source, tmp_path, capsys, name, cause):
    assert convert(source, tmp_path / name) == 1
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize("name", NAMES)
def test_a_failure_leaves_the_folder_as_it_was(tmp_path, name):
    def read(start, stop):
        if start:
            raise OSError(errno.ENOSPC, "No space left on device")
        return np.zeros(stop)

    (tmp_path / name).write_text("kept")
    with pytest.raises(UserError, match="No space left"):
        writers.write(
            Recording("x", 250, 300_000, read), tmp_path / name, writers.format_of(tmp_path / name)
        )
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {name: "kept"}
