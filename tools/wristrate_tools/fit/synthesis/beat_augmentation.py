"""Adds to a recording what the labelled ones have too little of."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter1d
from scipy.signal.windows import tukey

from wristrate_tools.fit.synthesis import rhythms
from wristrate_tools.scoring.databases import Record, Seconds

# Each pair is a range, from which a signal draws evenly.
_BEATS_APART = (4, 11)
_RUN_BEATS = (2, 7)
_LONG_RUN_BEATS = (8, 30)
_COUPLING = (0.5, 0.85)
_RUN_INTERVAL = (0.8, 1.15)
_PAUSE = (1.0, 1.6)
_INTERPOLATED_COUPLING = (0.4, 0.55)
_SLOW_INTERVAL_S = (0.85, 1.3)
_SIZE = (0.8, 2.2)
_BURST_S = (1, 4)
_BURST_SMOOTHING_S = (0.004, 0.03)
_BURST_SIZE = (0.15, 0.8)

_SOONEST_S = 0.32
_SLOWEST_RUN_S = 0.8
_NEW_SHAPE_SHARE = 0.2


def steady_stretches(record: Record, beats: int) -> NDArray[np.intp]:
    """The first of every so many beats in a row that are all normal."""
    normal = np.isin(record.labels, ("N", "L", "R"))
    return np.flatnonzero(sliding_window_view(normal, beats).all(axis=1))


def with_runs(record: Record, shapes: Sequence[rhythms.Complex], random: Generator) -> Record:
    """Every few beats, a short run of ventricular ones."""
    intervals = np.diff(record.beats)
    added = {}
    for place in _places(len(intervals), random):
        coupling_s = min(intervals[place], _SLOWEST_RUN_S) * random.uniform(*_COUPLING)
        steps = coupling_s * random.uniform(*_RUN_INTERVAL, random.integers(*_RUN_BEATS))
        added[place] = np.cumsum(np.maximum(steps, _SOONEST_S))
        intervals[place] = added[place][-1] + intervals[place] * random.uniform(*_PAUSE)
    return _with_added(record, intervals, added, shapes, random)


def with_two_shapes(record: Record, shapes: Sequence[rhythms.Complex], random: Generator) -> Record:
    """One long run whose beats take two shapes by turns, not much faster than the usual ones."""
    intervals = np.diff(record.beats)
    place = int(random.integers(*_BEATS_APART)) + _BEATS_APART[0]
    step_s = min(intervals[place], _SLOWEST_RUN_S) * random.uniform(*_COUPLING)
    steps = random.normal(max(step_s, _SOONEST_S), 0.01, random.integers(*_LONG_RUN_BEATS))
    intervals[place] += steps.sum()
    paused = rhythms.retimed(record, intervals)
    if paused is record:
        return record
    times = paused.beats[place] + np.cumsum(steps)
    seconds = np.arange(len(paused.millivolts)) / record.fs
    millivolts = paused.millivolts.copy()
    for turn in range(2):
        shape = shapes[int(random.integers(len(shapes)))]
        size_mv = rhythms.qrs_mv(record) * random.uniform(*_SIZE)
        millivolts += size_mv * sum(shape.at(seconds - t) for t in times[turn::2])
    beats = np.sort(np.r_[paused.beats, times])
    labels = np.where(np.isin(beats, times), "V", "N")
    return replace(paused, millivolts=millivolts, beats=beats, labels=labels, episodes=())


def with_interpolated(
    record: Record, shapes: Sequence[rhythms.Complex], random: Generator
) -> Record:
    """The beats at a slow rate, and now and then a ventricular one between two, with no pause."""
    intervals = np.diff(record.beats)
    intervals *= random.uniform(*_SLOW_INTERVAL_S) / np.median(intervals)
    coupling = random.uniform(*_INTERPOLATED_COUPLING)
    added = {place: coupling * intervals[[place]] for place in _places(len(intervals), random)}
    return _with_added(record, intervals, added, shapes, random)


def with_atrial(record: Record, random: Generator) -> Record:
    """Every second, third or fourth beat comes early, and keeps its shape."""
    count = len(record.beats) - 1
    intervals = rhythms.steady_intervals(random, random.uniform(50, 95), count)
    every = random.choice([2, 2, 3, 4])
    early = np.arange(count) % every == random.integers(every)
    early[: random.choice([0, 6])] = False
    shares = random.uniform(0.5, 0.8) + random.normal(0, 0.02, count)
    pauses = np.where(np.r_[False, early[:-1]], random.uniform(1, 1.3), 1)
    spaced = rhythms.retimed(record, np.maximum(intervals * np.where(early, shares, pauses), 0.36))
    if spaced is record:
        return record
    return replace(spaced, labels=np.where(np.r_[False, early], "A", "N"))


def _places(intervals: int, random: Generator) -> NDArray[np.int64]:
    places = np.cumsum(random.integers(*_BEATS_APART, intervals)) - _BEATS_APART[0] + 1
    return places[places < intervals]


def _with_added(
    record: Record,
    intervals: Seconds,
    added: dict[int, Seconds],
    shapes: Sequence[rhythms.Complex],
    random: Generator,
) -> Record:
    """The beats at these intervals, with ventricular ones so long after some of them."""
    paused = rhythms.retimed(record, intervals)
    if paused is record or not added:
        return record
    seconds = np.arange(len(paused.millivolts)) / record.fs
    size_mv = rhythms.qrs_mv(record) * random.uniform(*_SIZE)
    millivolts, ectopics = paused.millivolts.copy(), []
    for place, delays in added.items():
        shape = shapes[int(random.integers(len(shapes)))]
        for t in paused.beats[place] + delays:
            if random.random() < _NEW_SHAPE_SHARE:
                shape = shapes[int(random.integers(len(shapes)))]
            millivolts += size_mv * random.normal(1, 0.12) * shape.at(seconds - t)
            ectopics.append(t)
    beats = np.sort(np.r_[paused.beats, ectopics])
    labels = np.where(np.isin(beats, ectopics), "V", "N")
    return replace(paused, millivolts=millivolts, beats=beats, labels=labels, episodes=())


def breathing_intervals(random: Generator, bpm: float, count: int) -> Seconds:
    """Intervals that sway with breaths of 3 to 10 s, by up to a fifth at rest."""
    breath_s = random.uniform(3, 10)
    angles = np.cumsum(2 * np.pi * 60 / bpm / breath_s * random.normal(1, 0.1, count))
    depth = random.uniform(0, min(0.2, 0.04 * breath_s, 900 / bpm**2))
    sway = depth * np.sin(angles + random.uniform(0, 2 * np.pi))
    return 60 / bpm * (1 + sway + random.normal(0, random.uniform(0.003, 0.02), count))


def with_burst(record: Record, random: Generator) -> Record:
    """A few seconds of artefact, as sharp as a QRS or blunter, and about as large."""
    count = min(round(random.uniform(*_BURST_S) * record.fs), len(record.millivolts))
    smoothing = random.uniform(*_BURST_SMOOTHING_S) * record.fs
    burst = gaussian_filter1d(random.normal(size=count), smoothing) * tukey(count, 0.2)
    swing_mv = np.ptp(np.nanpercentile(record.millivolts, (0.5, 99.5)))
    start = random.integers(len(record.millivolts) - count + 1)
    millivolts = record.millivolts.copy()
    millivolts[start : start + count] += (
        swing_mv * random.uniform(*_BURST_SIZE) * burst / burst.std()
    )
    return replace(record, millivolts=millivolts)
