"""Whether a signal is an ECG at all."""

import numpy as np
import pytest

from wristrate_tools.scoring import databases
from wristrate_tools.signals import other_signals as made_up
from wristrate_tools.signals import synthetic
from wristrate_tools.signals.likeness import not_an_ecg
from wristrate_tools.signals.recording import Recording

FS = 250


def verdict(values):
    return not_an_ecg(Recording.from_array(values, FS))


def beats(bpm, **shape):
    return synthetic.triangle_beats(synthetic.beat_times(bpm, 30), 30, FS, **shape)


@pytest.mark.parametrize("notch", [0, 0.2])
@pytest.mark.parametrize("bpm", [45, 70, 100, 120, 150])
def test_a_pulse_wave_is_no_ecg(bpm, notch):
    assert "pulse wave" in verdict(made_up.pulse(FS, np.random.default_rng(bpm), bpm, notch))


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (made_up.breathing, "breathing"),
        (made_up.trigger, "trigger"),
        (made_up.eeg, "EEG"),
        (lambda fs, random: made_up.pressure(fs, random, 75), "pressure"),
    ],
)
def test_other_signals_are_named_whatever_their_units(make, words):
    for seed in range(5):
        assert words in verdict(1000 * make(FS, np.random.default_rng(seed)) + 5000)


@pytest.mark.parametrize("bpm", [30, 75, 150, 240])
@pytest.mark.parametrize("width_s", [0.04, 0.1, 0.18])
def test_the_rate_meters_beats_are_an_ecg(bpm, width_s):
    assert verdict(beats(bpm, width_s=width_s)) is None


@pytest.mark.parametrize("hz", [2.5, 3, 5])
def test_flutter_may_be_an_ecg_even_if_clipped(hz):
    flutter = synthetic.sine(hz, 6, 30, FS)
    assert verdict(flutter) is verdict(np.clip(flutter, -1, 1)) is None


def test_poor_recordings_are_not_called_something_else():
    hiss = np.random.default_rng(0).normal(size=30 * FS)
    hum = synthetic.sine(50, 1, 30, FS)
    for values in (hiss, hum, np.rint(hiss / 3), 0 * hiss, np.nan * hiss, hiss[:5]):
        assert verdict(values) is None


def test_a_little_ecg_outweighs_much_else():
    breathing = made_up.breathing(FS, np.random.default_rng(0))
    assert verdict(np.concatenate([breathing, breathing, beats(60)])) is None


@pytest.mark.parametrize(
    ("database", "name"), [("vfdb", "611"), ("vfdb", "418"), ("cudb", "cu01"), ("mitdb", "207")]
)
def test_no_half_minute_of_a_ventricular_rhythm_is_rejected(data_folder, database, name):
    whole = databases.load(database, name).recording()
    starts = range(0, int(whole.duration_s) - 30, 60)
    assert [start for start in starts if not_an_ecg(whole.part(start, 30))] == []


@pytest.mark.parametrize("bpm", [30, 60, *range(100, 251, 10)])
def test_smooth_wide_beats_are_never_dismissed(bpm):
    random = np.random.default_rng(bpm)
    assert [verdict(synthetic.wide_beats(bpm, 10, FS, random)) for _ in range(6)] == [None] * 6


@pytest.mark.parametrize("bpm", [50, 70, 90])
def test_a_pressure_wave_is_no_ecg_though_it_rises_steeply(bpm):
    assert "pressure" in verdict(made_up.pulse(FS, np.random.default_rng(bpm), bpm, 0.2, 0.07))


def test_p_waves_alone_are_a_standstill_and_no_pulse_wave():
    p_waves = 0.15 * np.exp(-(((np.arange(30 * FS) / FS % 0.75 - 0.3) / 0.045) ** 2))
    assert verdict(p_waves) is None
