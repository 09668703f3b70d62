"""Short ways to play a made-up signal, in mV at 1 kHz, to the meter or to the whole watch."""

from functools import cache

import numpy as np
import pytest
import soxr

from wristrate_tools.playback.analysis import analyze
from wristrate_tools.playback.replay import replay
from wristrate_tools.signals.builtin import toy_recording
from wristrate_tools.signals.recording import Recording
from wristrate_tools.signals.synthetic import beat_times, triangle_beats

FS = 1000
# From the onset of a 100 ms test beat to its peak.
PEAK_S = 0.04375
# A circuit is blanked for its first half second.
SETTLED_S = 0.6

each_front_end = pytest.mark.parametrize("front_end", ["ideal", "ad8232", "watch"])


def steady(bpm, seconds=14, first_s=SETTLED_S, **shape):
    return triangle_beats(beat_times(bpm, seconds, first_s), seconds, **shape)


@cache
def _real():
    toy = toy_recording().part(10, 30)
    signal = soxr.resample(toy.read(0, toy.length), toy.fs, FS)
    return signal - np.median(signal)


def real():
    """Half a minute of a person's ECG at 110 to 125 bpm."""
    return _real().copy()


def measure(millivolts, front_end="ideal", **settings):
    recording = Recording.from_array(millivolts, FS)
    return analyze(recording, front_end, "cpython", {"computer": False, **settings})


def rates(analysis, from_s=0):
    return [reading.bpm for reading in analysis.readings if reading.t >= from_s]


def times(analysis):
    return np.array([beat.t for beat in analysis.beats])


def events(millivolts, kind=None, **options):
    played = replay(Recording.from_array(millivolts, FS), engine="cpython", **options)
    return [event for _, event in played if kind in (None, event["event"])]


def off_time(millivolts, **options):
    [off] = events(millivolts, "off", **options)
    return off["t"]
