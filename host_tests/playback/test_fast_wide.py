import numpy as np
import pytest

from made_up_beats import FS, at_times, recording, rhythm
from wristrate.computer import wave_features as slot
from wristrate_tools.legacy.fast_wide import stretches
from wristrate_tools.playback.analysis import analyze
from wristrate_tools.playback.waves import WaveMeter
from wristrate_tools.signals.synthetic import sine


def features_of(*pieces):
    meter = WaveMeter(0x10000)
    for piece in pieces:
        meter.add(piece.astype(np.uint16))
    return meter.features()


def test_the_features_of_a_known_wave_however_it_is_cut_up():
    codes = 30_000 + 500 * np.sin(2 * np.pi * 5 * np.arange(2500) / 250)
    features = features_of(codes)
    assert len(features) == 4
    assert features[0, [slot.PEAK_BPM, slot.OFF_PEAK_PERMILLE]].tolist() == [300, 0]
    # In the first window the filters are still settling.
    assert features[1, slot.HEIGHT_UV] == pytest.approx(1000, rel=0.05)
    assert np.array_equal(features, features_of(*np.split(codes, [3, 1100, 1101])))


def test_a_stretch_needs_three_windows_and_outlasts_two_against_it():
    points = np.array([+(mark == "#") for mark in "##..###..#...##.###"])
    assert stretches(points) == [(8, 22), (32, 40)]


def flutter(seconds):
    """A lopsided wave of about 5 Hz whose pace and height wander."""
    t = np.arange(seconds * FS) / FS
    angle = 2 * np.pi * 5 * t + 3 * np.sin(1.7 * t)
    return (0.7 + 0.2 * np.sin(1.3 * t)) * (np.sin(angle) + 0.2 * np.sin(2 * angle))


@pytest.mark.parametrize("wide", [flutter(20), at_times("V" * 58, 0.33 * np.arange(1, 59))])
def test_a_fast_wide_stretch_is_found_where_it_lies(wide):
    before = rhythm("N" * 25)[: 20 * FS]
    [stretch] = analyze(recording(np.concatenate([before, wide, before]))).fast_wide
    assert stretch == pytest.approx((20, 40), abs=2.1)


@pytest.mark.parametrize(
    "millivolts",
    [
        rhythm("N" * 80, interval_s=0.33),
        rhythm("NV" * 15),
        rhythm("N" * 30, "broad"),
        sine(50, 2, 20, FS),
        np.random.default_rng(1).normal(0, 1, 20 * FS),
        np.zeros(20 * FS),
        np.full(20 * FS, np.nan),
    ],
)
def test_nothing_else_is(millivolts):
    assert analyze(recording(millivolts)).fast_wide == []
