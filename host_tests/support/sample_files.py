"""A known signal, and ways to write and check it, for the tests of readers and writers."""

import numpy as np

from wristrate_tools.readers import open_recording
from wristrate_tools.signals import synthetic

SECONDS = 12


def ecg_at(times):
    """1 mV beats at 75 bpm, with a little wander and ripple so that the values all differ."""
    fine = synthetic.triangle_beats(synthetic.beat_times(75, 8), 8, 4000, t_wave_mv=0.2)
    beats = np.interp(times % 8, np.arange(len(fine)) / 4000, fine)
    return beats + 0.05 * np.sin(2 * times) + 0.01 * np.sin(131 * times)


def ecg(fs, seconds=SECONDS):
    return ecg_at(np.arange(round(seconds * fs)) / fs)


def counts(fs, seconds=SECONDS):
    return np.rint(340 + 250 * ecg(fs, seconds)).astype(int)


def lines(*parts):
    """Text from lines and runs of lines."""
    rows = [row for part in parts for row in ([part] if isinstance(part, str) else part)]
    return "".join(f"{row}\n" for row in rows)


def open_text(folder, text, encoding="utf-8", **options):
    path = folder / "ecg.csv"
    path.write_bytes(text.encode(encoding))
    return open_recording(str(path), **options)


def open_bytes(folder, content, name="file", **options):
    (folder / name).write_bytes(content)
    return open_recording(str(folder / name), **options)


def samples(recording):
    return recording.read(0, recording.length)


def said(recording):
    return " ".join((*recording.notes, *recording.warnings))


def assert_is_the_ecg(recording, fs, seconds=SECONDS, likeness=0.99):
    """The shape and the timing are right and, if calibrated, the millivolts too."""
    assert abs(recording.fs / fs - 1) < 0.003
    assert abs(recording.duration_s - seconds) < 0.05
    values = samples(recording)
    present = ~np.isnan(values)
    truth = ecg_at(np.arange(len(values)) / fs)[present]
    assert np.corrcoef(values[present], truth)[0, 1] > likeness
    size = np.std(values[present]) / np.std(truth)
    assert abs(size - 1) < (0.02 if recording.calibrated else 0.5)


def gap_s(recording):
    """When the gaps begin and end, and their total length."""
    missing = np.flatnonzero(np.isnan(samples(recording)))
    return np.array([missing[0], missing[-1] + 1, len(missing)]) / recording.fs
