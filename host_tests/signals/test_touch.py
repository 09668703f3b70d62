"""The modelled touch."""

import numpy as np
import pytest

from wristrate.sampling import LEAD_OFF
from wristrate_tools.playback.analysis import analyze
from wristrate_tools.scoring.beats import match
from wristrate_tools.signals.synthetic import beat_times, triangle_beats
from wristrate_tools.signals.touch import Electrode, Hum, touched

ONSETS = beat_times(72, 20)
HEART = triangle_beats(ONSETS, 20, 500, 0.8)


def touch_codes(seed, millivolts=HEART, **options):
    recording = touched(millivolts, 500, np.random.default_rng(seed), **options)
    return recording.digitised.read(0, recording.length)


def test_the_leads_are_off_until_the_finger_has_landed_and_settled():
    firsts_s = [np.argmax(touch_codes(seed) != LEAD_OFF) / 250 for seed in range(30)]
    assert 0.7 <= min(firsts_s) < 1
    assert 2.2 < max(firsts_s) <= 2.5


def test_a_seed_gives_one_touch():
    assert np.array_equal(touch_codes(1), touch_codes(1))
    assert not np.array_equal(touch_codes(1), touch_codes(2))


def test_the_beats_keep_their_times():
    recording = touched(HEART, 500, np.random.default_rng(0))
    assert recording.duration_s == 20
    found = np.array([beat.t for beat in analyze(recording).beats])
    peaks = ONSETS + 0.044
    partners = match(peaks, found)
    assert (partners >= 0).sum() >= 18
    assert np.median(abs(found[partners] - peaks)[partners >= 0]) < 0.015


def test_the_adc_adds_two_counts_of_noise_where_the_output_has_stopped():
    counts = touch_codes(0, np.zeros(10_000), hum_mv=25) / 16
    stopped = counts[counts > 3960]
    assert stopped.mean() == pytest.approx(4096 * 3.2 / 3.3, abs=0.5)
    assert stopped.std() == pytest.approx(2, abs=0.3)


def test_the_finger_shifts_twice_in_20_s():
    seconds = np.arange(0, 21, 0.001)
    slopes = np.diff(Electrode(np.random.default_rng(3), 20).at(seconds))
    assert (abs(np.diff(slopes)) > 0.002).sum() in range(4, 9)


def test_hum_has_its_size_and_its_harmonic():
    hum = Hum(np.random.default_rng(0), 4).at(np.arange(0, 60, 0.0005))
    assert 2 * np.sqrt(2) * hum.std() == pytest.approx(4, rel=0.05)
    power = abs(np.fft.rfft(hum * np.hanning(len(hum)))) ** 2
    assert power[6000:].sum() / power[:6000].sum() == pytest.approx(0.01, rel=0.01)


def test_muscle_noise_is_a_small_share_of_its_record():
    muscle = np.sin(2 * np.pi * 20 * np.arange(3600) / 360)
    codes = touch_codes(0, np.zeros(10_000), muscle=muscle, hum_mv=0)
    each_cycle_mv = np.ptp(codes[1000:].reshape(-1, 25), axis=1) * 3 / 0x10000
    assert 0.04 <= np.median(each_cycle_mv) <= 0.32


def test_a_gap_in_the_recording_stays_a_gap():
    signal = HEART.copy()
    signal[5000:5500] = np.nan
    codes = touch_codes(0, signal)
    assert list(np.flatnonzero(codes[1000:] == LEAD_OFF) + 1000) == [*range(2500, 2875)]
