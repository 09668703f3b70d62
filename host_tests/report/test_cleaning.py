"""Hum and wander leave the drawn trace, and the ECG stays as it was."""

import re

import numpy as np
import pytest

from made_up_analyses import steady
from wristrate_tools.report.cleaning import cleaned
from wristrate_tools.report.page import chapter
from wristrate_tools.signals.recording import Recording

SECONDS = 20


def times(fs, seconds=SECONDS):
    return np.arange(seconds * fs) / fs


def ecg(t, bpm=60):
    """Each R wave comes 0.3 s into its cycle, and the ST segment is 0.2 mV low."""
    corners_ms = [100, 140, 180, 260, 275, 300, 325, 340, 440, 520, 600]
    heights = [0, 0.12, 0, 0, -0.1, 1, -0.3, -0.2, -0.2, 0.3, 0]
    return np.interp(t % (60 / bpm) * 1000, corners_ms, heights)


def hum(t, hz):
    swell = 1 + 0.2 * np.sin(t)
    return swell * sum(mv * np.sin(2 * np.pi * n * hz * t + n) for n, mv in ((1, 0.5), (3, 0.1)))


def with_gaps(values, fs):
    values = values.copy()
    values[6 * fs : 8 * fs] = values[13 * fs : 13 * fs + 5] = np.nan
    return values


@pytest.mark.parametrize("fs", [250, 360, 512])
@pytest.mark.parametrize("hz", [49.63, 50, 50.12, 59.9, 60.77])
def test_hum_goes_up_to_the_ends_and_the_gaps(fs, hz):
    t = times(fs)
    plain = with_gaps(ecg(t), fs)
    left = cleaned(plain + hum(t, hz), fs) - cleaned(plain, fs)
    assert np.array_equal(np.isnan(left), np.isnan(plain))
    assert np.nanstd(left) < 0.005
    assert np.nanmax(np.abs(left)) < 0.06


@pytest.mark.parametrize(("fs", "hz"), [(100, 50), (100, 60), (125, 60), (130, 50)])
def test_hum_goes_at_low_sample_rates(fs, hz):
    t = times(fs)
    left = cleaned(ecg(t) + 0.5 * np.cos(2 * np.pi * hz * t), fs) - cleaned(ecg(t), fs)
    assert left.std() < 0.01


@pytest.mark.parametrize("bpm", [27, 40, 60, 100])
def test_no_beat_is_bent_not_even_beside_an_end_or_a_gap(bpm):
    plain = with_gaps(ecg(times(500), bpm), 500)
    change = cleaned(plain, 500) - plain
    for r_wave in np.rint(np.arange(0.3, SECONDS - 0.2, 60 / bpm) * 500).astype(int):
        from_pq_to_st = change[r_wave - 30 : r_wave + 50]
        assert not np.ptp(from_pq_to_st) > 0.015


def test_wander_and_an_offset_go():
    t = times(250)
    left = cleaned(ecg(t) + 300 + 0.1 * t + 0.5 * np.sin(2 * np.pi * 0.2 * t), 250) - ecg(t)
    assert np.ptp(left[500:-500]) < 0.1
    assert np.abs(left).max() < 0.5


@pytest.mark.parametrize("hz", [1.7, 3, 5])
def test_flutter_is_not_taken_for_wander(hz):
    flutter = np.sin(2 * np.pi * hz * times(250))
    assert (cleaned(flutter, 250) - flutter).std() < 0.05


@pytest.mark.parametrize("seconds", [30, 120])
def test_the_page_says_which_trace_it_draws(seconds):
    t = times(250, seconds)
    recording = Recording.from_array(ecg(t) + hum(t, 50), 250)

    def ink_and_page(**options):
        html = chapter(1, recording, steady(seconds), 0, [], **options).html
        paths = "".join(re.findall(r'class="trace signal" d="([^"]*)', html))
        return sum(map(int, re.findall(r" 1[-+](\d+)", paths))), html

    (ink, html), (raw_ink, raw_html) = ink_and_page(), ink_and_page(raw=True)
    assert raw_ink > 10 * ink
    assert re.findall(r"\w*iltered[\w ]*", html) == ["Filtered for mains hum "]
    assert re.findall(r"\w*iltered[\w ]*", raw_html) == ["Unfiltered"]
