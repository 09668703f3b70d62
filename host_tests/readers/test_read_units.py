import numpy as np
import pytest

from sample_files import assert_is_the_ecg, ecg, lines, open_text, said, samples
from wristrate_tools.playback.analysis import analyze
from wristrate_tools.signals.synthetic import sine

FS = 500
ECG = ecg(FS)
NOISE = np.random.default_rng(5).normal(size=len(ECG))


def opened(folder, values, name="ecg", fs=FS, **options):
    return open_text(folder, lines(name, (f"{value:.8g}" for value in values)), fs=fs, **options)


def rates(recording):
    return {reading.bpm for reading in analyze(recording).readings}


@pytest.mark.parametrize(
    ("name", "option", "values", "calibrated"),
    [
        ("ecg", None, ECG, True),
        ("ECG [V]", None, ECG / 1000, True),
        ("ecg_uV", None, ECG * 1000, True),
        ("ecg", "uV", ECG * 1000, True),
        ("ecg (mV)", None, ECG + 300, True),
        ("ecg", "counts", ECG, False),
        ("ecg", None, ECG / 1000, False),
        ("ecg", None, ECG * 1000, False),
        ("ecg", None, ECG * 1.1 + 1.65, False),
        ("ecg (V)", None, ECG * 0.3 + 2.5, False),
        ("ecg", None, np.rint(ECG * 40 + 128), False),
        ("ecg", None, np.rint(ECG * 20000 - 3e6), False),
    ],
)
def test_any_units_give_beats_near_a_millivolt(tmp_path, name, option, values, calibrated):
    recording = opened(tmp_path, values, name, units=option)
    assert (recording.calibrated, recording.warnings) == (calibrated, ())
    assert ("uncalibrated" in said(recording)) != calibrated
    assert_is_the_ecg(recording, FS)
    assert np.abs(samples(recording)).max() < 1.5


@pytest.mark.parametrize(("factor", "advice"), [(1000, "--units uV"), (0.001, "--units V")])
def test_wrong_units_are_named_and_can_be_put_right(tmp_path, factor, advice):
    [warning] = opened(tmp_path, ECG * factor, "ecg_mV").warnings
    assert warning.endswith(advice)
    corrected = opened(tmp_path, ECG * factor, "ecg_mV", units=advice.split()[1])
    assert samples(corrected) == pytest.approx(ECG)


def test_the_files_sound_units_win_over_the_option(tmp_path):
    recording = opened(tmp_path, ECG, "ecg_mV", units="uV")
    assert samples(recording) == pytest.approx(ECG)
    assert "--units is not used" in recording.warnings[0]


def test_weak_millivolts_are_not_made_larger(tmp_path):
    assert samples(opened(tmp_path, ECG * 0.08)) == pytest.approx(ECG * 0.08)


def test_the_scale_follows_the_beats_not_the_hum_or_the_idle_start(tmp_path):
    idle = np.zeros(20 * FS)
    hummed = np.concatenate([idle, ECG + sine(50, 2, 12, FS)])
    recording = opened(tmp_path, np.rint(2000 + 200 * hummed))
    assert np.ptp(samples(recording)) / np.ptp(hummed) == pytest.approx(1, abs=0.25)


@pytest.mark.parametrize(
    "values",
    [
        np.full(len(ECG), 512),
        np.rint(512 + NOISE),
        512 + 2 * (np.arange(len(ECG)) % 400 < 30),
        1.65 + 0.001 * NOISE,
        np.rint(512 + sine(50, 6, 12, FS) + NOISE / 3),
        np.rint(2048 + sine(60, 900, 12, FS) + 2 * NOISE),
    ],
    ids=["flat", "noise", "flicker", "volts", "faint hum", "loud hum"],
)
def test_scaling_makes_no_heartbeat(tmp_path, values):
    recording = opened(tmp_path, values)
    assert np.ptp(samples(recording)) < 0.6
    assert rates(recording) == {None}


@pytest.mark.parametrize("fs", [130, 250, 1000])
@pytest.mark.parametrize(
    ("glitch", "seconds"),
    [([0], 0), ([4095], 0), ([0, 4095], 0), ([0], 0.064), ([19, 190, 19041], 0)],
)
def test_glitches_do_not_set_the_scale(tmp_path, fs, glitch, seconds):
    values = np.rint(1900 + 400 * ecg(fs))
    is_glitch = (np.arange(len(values)) + 50) % round(0.56 * fs) < max(1, seconds * fs)
    values[is_glitch] = np.resize(glitch, is_glitch.sum())
    recording = opened(tmp_path, values, fs=fs)
    assert np.ptp(samples(recording)[~is_glitch]) == pytest.approx(1.1, abs=0.3)
    assert "units counts" in said(recording)


def test_glitches_do_not_cost_the_calibration(tmp_path):
    values = np.where(np.arange(len(ECG)) % FS == 99, -32768, ECG * 1000)
    assert opened(tmp_path, values, "ecg_uV").calibrated


def test_a_drifting_baseline_stays_within_the_adc(tmp_path):
    drifting = ecg(250, 60) + np.linspace(0, 40, 15000)
    assert np.abs(samples(opened(tmp_path, drifting, "ecg_mV", 250))).max() < 2


def test_hum_gives_a_wrong_rate_away(tmp_path):
    hummed = ECG + sine(50, 0.2, 12, FS) + 0.01 * NOISE
    assert not opened(tmp_path, hummed).warnings
    [warning] = opened(tmp_path, hummed, fs=360).warnings
    assert "sample rate may be wrong" in warning
    assert "near 500 Hz" in warning
