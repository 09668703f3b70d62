"""Files whose names mislead or are missing, so that the values must say what they hold."""

import gzip
import json

import edfio
import numpy as np
import pytest
import soundfile
from scipy.io import savemat

from sample_files import (
    SECONDS,
    assert_is_the_ecg,
    counts,
    ecg,
    lines,
    open_bytes,
    open_text,
    said,
)
from wristrate_tools.errors import UserError
from wristrate_tools.readers import open_recording
from wristrate_tools.signals import other_signals as made_up

FS = 125
RANDOM = np.random.default_rng(0)
TIMES = np.arange(SECONDS * FS) / FS
TRIGGER, PULSE, EEG, BREATH = (
    signal[: len(TIMES)]
    for signal in (
        made_up.trigger(FS, RANDOM),
        made_up.pulse(FS, RANDOM, 75, 0.2),
        made_up.eeg(FS, RANDOM),
        made_up.breathing(FS, RANDOM),
    )
)
SIGNALS = np.column_stack([TRIGGER, PULSE, EEG, ecg(FS)])


def rows(*columns, separator=","):
    return [separator.join(f"{cell:g}" for cell in row) for row in np.column_stack(columns)]


@pytest.mark.parametrize("kind", ["csv", "npy", "edf", "hea", "wav"])
def test_the_ecg_is_found_among_unnamed_signals(tmp_path, kind):
    path = tmp_path / f"r.{kind}"
    if kind == "csv":
        path.write_text(lines(rows(SIGNALS)))
    elif kind == "npy":
        np.save(path, SIGNALS)
    elif kind == "edf":
        edfio.Edf([edfio.EdfSignal(signal, FS, label="X") for signal in SIGNALS.T]).write(path)
    elif kind == "hea":
        (1000 * SIGNALS).astype("<i2").tofile(tmp_path / "r.dat")
        path.write_text(lines(f"r 4 {FS}", ["r.dat 16 1000"] * 4))
    else:
        soundfile.write(path, SIGNALS / 2, FS)
    recording = open_recording(str(path), fs=FS)
    assert_is_the_ecg(recording, FS)
    assert "chosen by its shape" in said(recording) and " 3" in said(recording)


@pytest.mark.parametrize("name", ["heartrate", "hr", "pulse", "Heart Rate"])
def test_an_ecg_named_for_what_it_gives(tmp_path, name):
    assert_is_the_ecg(open_text(tmp_path, lines(f"t,{name}", rows(TIMES, counts(FS)))), FS)
    with pytest.raises(UserError, match="none of its columns is an ECG"):
        open_text(tmp_path, lines(f"t,{name}", rows(TIMES, PULSE)))


def test_labchart(tmp_path):
    def export(title, signal):
        header = f"Interval=\t0.008 s\nChannelTitle=\tTrigger\t{title}\nRange=\t10.0 V\t2.000 mV"
        return open_text(tmp_path, lines(header, rows(TIMES, TRIGGER, signal, separator="\t")))

    recording = export("ECG", ecg(FS))
    assert_is_the_ecg(recording, FS)
    assert "column 2 (ECG mV)" in said(recording)
    with pytest.raises(UserError, match="none of its columns is an ECG"):
        export("Flow", BREATH)


@pytest.mark.parametrize(
    ("header", "form", "inner"),
    [
        ("timestamp," + ",".join(f"sample_{n}" for n in range(10)), "{t},{packet}", ","),
        ("timestamp,ecg", '{t},"[{packet}]"', ", "),
        ("timestamp,ecg,hr", "{t},{packet},75", ";"),
        ("seq;timestamp;samples", "{n};{t};{packet}", ","),
        ("ecg,timestamp", '"[{packet}]",{t}', ","),
        ("", "{t},{packet}", " "),
    ],
)
def test_a_packet_to_a_row(tmp_path, header, form, inner):
    packets = enumerate(rows(counts(FS).reshape(-1, 10), separator=inner))
    body = [form.format(n=n, t=1000 + 80 * n, packet=packet) for n, packet in packets]
    assert_is_the_ecg(open_text(tmp_path, lines(header, body)), FS)


def test_numbered_leads_are_not_a_packet(tmp_path):
    leads = np.outer(ecg(FS), [1, 0.8, -0.5, 1.2])
    assert_is_the_ecg(open_text(tmp_path, lines("t,ch1,ch2,ch3,ch4", rows(TIMES, leads))), FS)


@pytest.mark.parametrize("bits", [16, 24, 32])
def test_negative_counts_written_as_unsigned(tmp_path, bits):
    unsigned = (counts(FS) - 345) % 2**bits
    assert_is_the_ecg(open_text(tmp_path, lines(unsigned), fs=FS), FS)


def test_true_unsigned_counts_that_touch_both_rails(tmp_path):
    recording = open_text(tmp_path, lines(np.clip(counts(FS) * 400 - 130_000, 0, 65535)), fs=FS)
    assert "negative" not in said(recording)


INTERVALS = np.rint(850 + 30 * np.sin(np.arange(400) * 1.3) + RANDOM.normal(0, 15, 400))


@pytest.mark.parametrize("fs", [None, 250])
@pytest.mark.parametrize(
    "table",
    [
        rows(INTERVALS),
        rows(INTERVALS / 1000),
        rows(np.cumsum(INTERVALS), INTERVALS),
        ["time,RR-interval [ms]", *rows(np.arange(400), INTERVALS)],
    ],
)
def test_a_list_of_intervals_is_refused_as_such(tmp_path, table, fs):
    with pytest.raises(UserError, match="list of R-R intervals"):
        open_text(tmp_path, lines(table), fs=fs)


def test_counts_of_the_same_size_are_read(tmp_path):
    hum = np.rint(40 * np.sin(2 * np.pi * 50 * TIMES))
    for values in (counts(FS) + 500, counts(FS) + 500 + hum, 850 + hum):
        assert open_text(tmp_path, lines(values), fs=FS).length == len(TIMES)
    assert open_text(tmp_path, lines(INTERVALS), fs=FS, units="counts").length == len(INTERVALS)


@pytest.mark.parametrize("mark", ",.")
def test_whole_numbers_show_a_mark_to_be_between_thousands(tmp_path, mark):
    table = [f"{8 * n:,};{value:,.0f}" for n, value in enumerate(2000 * ecg(FS))]
    assert_is_the_ecg(open_text(tmp_path, lines("ms;ecg", table).replace(",", mark)), FS)


def test_decimals_beside_whole_numbers_stay_decimals(tmp_path):
    table = [f"{1 + t:.3f};{count}" for t, count in zip(TIMES, counts(FS), strict=True)]
    assert_is_the_ecg(open_text(tmp_path, lines("t (s);ecg", table)), FS)


def test_labview(tmp_path):
    header = "LabVIEW Measurement\t\nDelta_X\t0.008000\t\n***End_of_Header***\nX_Value\tVoltage"
    assert_is_the_ecg(open_text(tmp_path, lines(header, [f"\t{v:.4f}" for v in ecg(FS)])), FS)


def test_bids(tmp_path):
    facts = {"SamplingFrequency": FS, "Columns": ["respiratory", "cardiac", "trigger"]}
    sidecar = tmp_path / "sub-01_physio.json"
    sidecar.write_text(json.dumps(facts | {"cardiac": {"Units": "uV"}}))
    packed = gzip.compress(lines(rows(BREATH, 1000 * ecg(FS), TRIGGER, separator="\t")).encode())
    recording = open_bytes(tmp_path, packed, "sub-01_physio.tsv.gz")
    assert_is_the_ecg(recording, FS)
    assert recording.calibrated
    sidecar.write_text('{"SamplingFrequency": ')
    with pytest.raises(UserError, match="json file beside it is damaged"):
        open_bytes(tmp_path, packed, "sub-01_physio.tsv.gz")


def test_pauses_are_named_as_the_cause_of_their_gaps(tmp_path):
    table = rows(TIMES + (TIMES >= 4) + (TIMES >= 8), ecg(FS))
    [warning] = open_text(tmp_path, lines(table)).warnings
    assert "2 s of samples are missing (2 pauses in the time stamps)" in warning
    table[100] = "0.8,NaN"
    [warning] = open_text(tmp_path, lines(table)).warnings
    assert "2 pauses in the time stamps, and NaN" in warning


@pytest.mark.parametrize("kind", [str, object])
def test_a_matlab_matrix_is_named_by_the_lists_beside_it(tmp_path, kind):
    path = tmp_path / "r.mat"
    header = {
        "freq": FS,
        "desc": np.array(["ABP", "II", "I"], kind),
        "units": np.array(["mmHg", "mV", "uV"], kind),
    }
    savemat(path, {"signal": np.column_stack([PULSE, -ecg(FS), 1000 * ecg(FS)]), "header": header})
    recording = open_recording(str(path))
    assert (recording.lead, recording.calibrated) == ("Lead I", True)
    assert recording.read(0, recording.length) == pytest.approx(ecg(FS))
    assert open_recording(str(path), signal="II").lead == "Lead II"


def test_beat_marks_are_not_the_clock_by_which_shapes_are_judged(tmp_path):
    path = tmp_path / "r.mat"
    savemat(path, {"signal": SIGNALS, "fs": FS, "ann": {"time": np.arange(50, 9000, 107.0)}})
    recording = open_recording(str(path))
    assert_is_the_ecg(recording, FS)
    assert "chosen by its shape" in said(recording)
