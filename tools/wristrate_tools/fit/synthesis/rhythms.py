"""New rhythms from real beats: faster, slower, irregular, with early beats, or wide and fast."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy.ndimage import gaussian_filter1d
from scipy.signal.windows import tukey

from wristrate_tools.scoring.databases import Record, Seconds
from wristrate_tools.signals.recording import Millivolts

_HALF_QRS_S = 0.06
# After every beat, an early one that came sooner than this could not be told from a T wave.
_T_WAVE_PEAKS_S = 0.33
_T_WAVE_ENDS_S = 0.4
# What is kept of a ventricular beat, either side of its label.
_BEFORE_S = 0.14
_AFTER_S = 0.46
_COMPLEXES_A_RECORD = 12


class Complex(NamedTuple):
    """One ventricular beat, 1 mV from top to bottom, whose label is at 0 s."""

    seconds: Seconds
    millivolts: Millivolts

    def at(self, seconds: Seconds, widening: float = 1) -> Millivolts:
        return np.interp(seconds / widening, self.seconds, self.millivolts, 0, 0)


def ventricular_complexes(records: Iterable[Record]) -> list[Complex]:
    """A few from each record, clear of their neighbours."""
    complexes = []
    for record in records:
        gaps = np.diff(record.beats)
        clear = (record.labels[1:-1] == "V") & (gaps[:-1] > 0.45) & (gaps[1:] > 0.65)
        times = record.beats[1:-1][clear]
        for t in times[:: 1 + len(times) // _COMPLEXES_A_RECORD]:
            wave = record.part(t - _BEFORE_S, t + _AFTER_S).millivolts
            wave = (wave - np.linspace(wave[0], wave[-1], len(wave))) * tukey(len(wave), 0.2)
            seconds = np.arange(len(wave)) / record.fs - _BEFORE_S
            complexes.append(Complex(seconds, wave / np.ptp(wave)))
    return complexes


def qrs_mv(record: Record) -> float:
    """The median height of the complexes, peak to peak; 1 if there are none."""
    half = round(_HALF_QRS_S * record.fs)
    around = np.rint(record.beats * record.fs).astype(int)[:, None] + np.arange(-half, half + 1)
    heights = np.ptp(record.millivolts.take(around, mode="clip"), axis=1)
    heights = heights[heights > 0]
    return float(np.median(heights)) if len(heights) else 1.0


def retimed(record: Record, intervals: Seconds) -> Record:
    """The beats at these intervals. Each QRS keeps its width, and each T wave follows the rate."""
    old = record.beats[: len(intervals) + 1]
    if len(old) < 3 or np.diff(old).min() < 3 * _HALF_QRS_S:
        return record
    new = old[0] + np.r_[0, np.cumsum(intervals[: len(old) - 1])]
    old_t = np.minimum(_T_WAVE_ENDS_S, 0.6 * np.diff(old))
    new_t = np.minimum(old_t * np.sqrt(np.diff(new) / np.diff(old)), 0.7 * np.diff(new))

    def knots(beats: Seconds, t_waves: Seconds) -> Seconds:
        starts = beats[:-1]
        inner = np.c_[starts + _HALF_QRS_S, starts + t_waves, beats[1:] - _HALF_QRS_S]
        return np.r_[0, inner.ravel(), beats[-1] + 2 * _HALF_QRS_S]

    seconds = np.arange(0, new[-1] + 2 * _HALF_QRS_S, 1 / record.fs)
    source = np.interp(seconds, knots(new, new_t), knots(old, old_t)) * record.fs
    millivolts = np.interp(source, np.arange(len(record.millivolts)), record.millivolts)
    return replace(record, millivolts=millivolts, beats=new, labels=record.labels[: len(new)])


def looped(record: Record, times: int) -> Record:
    """From its first beat to its last, over and over."""
    first, last = np.rint(record.beats[[0, -1]] * record.fs).astype(int)
    cycle = record.millivolts[first:last]
    cycle = cycle - np.linspace(0, record.millivolts[last] - cycle[0], len(cycle))
    starts_s = (len(cycle) * np.arange(times)[:, None] - first) / record.fs
    beats = (record.beats[1:] + starts_s).ravel()
    whole = Record(record.name, np.tile(cycle, times), record.fs, beats, np.full(len(beats), "N"))
    return whole.part(2 * _HALF_QRS_S, whole.duration_s - 2 * _HALF_QRS_S)


def with_tall_t_waves(record: Record, random: Generator) -> Record:
    """As fingers often give: a peaked or lopsided wave, up to larger than the QRS."""
    seconds = np.arange(len(record.millivolts)) / record.fs
    since = seconds - record.beats[np.maximum(np.searchsorted(record.beats, seconds) - 1, 0)]
    stretch = np.sqrt(np.median(np.diff(record.beats)))
    from_peak = since - random.uniform(0.2, 0.32) * stretch
    rise_s, fall_s = random.uniform(0.04, 0.07) * stretch, random.uniform(0.02, 0.045) * stretch
    wave = np.exp(-0.5 * (from_peak / np.where(from_peak < 0, rise_s, fall_s)) ** 2)
    size_mv = qrs_mv(record) * random.uniform(0.3, 1.3) * random.choice([-1, 1])
    return replace(record, millivolts=record.millivolts + size_mv * wave)


def with_tall_p_waves(record: Record, random: Generator) -> Record:
    seconds = np.arange(len(record.millivolts)) / record.fs
    coming = np.minimum(np.searchsorted(record.beats, seconds), len(record.beats) - 1)
    from_peak = seconds - record.beats[coming] + random.uniform(0.11, 0.24)
    wave = np.exp(-0.5 * (from_peak / random.uniform(0.012, 0.028)) ** 2)
    size_mv = qrs_mv(record) * random.uniform(0.1, 0.4) * random.choice([-1, 1])
    return replace(record, millivolts=record.millivolts + size_mv * wave)


def steady_intervals(random: Generator, bpm: float, count: int) -> Seconds:
    """With a drift, and the sway of breathing, which is larger at rest."""
    beats = np.arange(count)
    breath = np.sin(beats * 60 / bpm * random.uniform(1, 2.2) + random.uniform(0, 6))
    sway = random.uniform(0, min(0.15, 400 / bpm**2)) * breath + random.normal(0, 0.008, count)
    drift = np.linspace(0, random.uniform(-0.1, 0.1), count)
    return np.maximum(60 / bpm * (1 + sway + drift), 0.24)


def irregular_intervals(random: Generator, bpm: float, count: int) -> Seconds:
    return np.clip(60 / bpm * random.lognormal(0, random.uniform(0.12, 0.3), count), 0.28, 2.5)


def with_early_beats(
    record: Record, shapes: Sequence[Complex], after_s: float, random: Generator
) -> Record:
    """Ventricular beats of each shape in turn, so long after a beat, each followed by a pause."""
    intervals = np.diff(record.beats)
    every = random.choice([1, 2, 3, 0] if after_s > _T_WAVE_PEAKS_S else [2, 2, 3, 3, 0, 0, 0])
    indices = np.arange(len(intervals))
    chosen = indices % every == 0 if every else random.random(len(intervals)) < 0.15
    coupling_s = after_s + random.normal(0, 0.01, len(intervals))
    pause = np.maximum(intervals * random.uniform(1.4, 2), coupling_s + 0.45)
    paused = retimed(record, np.where(chosen, pause, intervals))
    if paused is record:
        return record
    early = (paused.beats[:-1] + coupling_s)[chosen]
    seconds = np.arange(len(paused.millivolts)) / record.fs
    millivolts = paused.millivolts.copy()
    for turn, shape in enumerate(shapes):
        size_mv = (
            qrs_mv(record) * random.uniform(max(0.6, 1.9 - 3 * after_s), 3) * random.choice([-1, 1])
        )
        for t in early[turn :: len(shapes)]:
            millivolts += size_mv * shape.at(seconds - t)
    beats = np.sort(np.r_[paused.beats, early])
    labels = np.where(np.isin(beats, early), "V", "N")
    return replace(paused, millivolts=millivolts, beats=beats, labels=labels)


def with_ventricular_beats(
    record: Record, shape: Complex, size: float, pauses: bool, random: Generator
) -> Record:
    """Beats `size` times the usual ones, with a pause after each or else between two usual ones."""
    count = len(record.beats) - 1
    if pauses:
        intervals = steady_intervals(random, random.uniform(55, 110), count)
        coupling_s = max(0.36, np.median(intervals) * random.uniform(0.5, 0.85))
    else:
        intervals = steady_intervals(random, random.uniform(42, 76), count)
        coupling_s = np.clip(np.median(intervals) * random.uniform(0.42, 0.6), 0.36, 0.7)
    every = random.choice([1, 1, 2, 3, 0, 0] if pauses else [1, 2, 3, 0, 0, 0, 0])
    chosen = np.arange(count) % every == 0 if every else random.random(count) < 0.2
    stretch = random.uniform(1.7, 2) if pauses else random.uniform(1, 1.12)
    spaced = retimed(record, np.where(chosen, stretch * intervals, intervals))
    if spaced is record:
        return record
    early = (spaced.beats[:-1] + coupling_s + random.normal(0, 0.015, count))[chosen]
    seconds = np.arange(len(spaced.millivolts)) / record.fs
    size_mv = size * qrs_mv(record) * random.choice([-1, 1])
    waves = [size_mv * random.normal(1, 0.07) * shape.at(seconds - t) for t in early]
    beats = np.sort(np.r_[spaced.beats, early])
    labels = np.where(np.isin(beats, early), "V", "N")
    return replace(spaced, millivolts=spaced.millivolts + sum(waves), beats=beats, labels=labels)


def with_dropped_beats(record: Record, every: int) -> Record:
    """Second-degree block: from the fifth beat on, every nth P wave has no QRS or T wave."""
    dropped = np.arange(4, len(record.beats) - 1, every)
    millivolts = record.millivolts.copy()
    for start_s, next_s in zip(record.beats[dropped], record.beats[dropped + 1], strict=True):
        length_s = min(_AFTER_S, 0.65 * (next_s - start_s))
        first, stop = np.rint((start_s + np.array([-0.07, length_s])) * record.fs).astype(int)
        millivolts[first:stop] = np.linspace(millivolts[first], millivolts[stop], stop - first)
    beats, labels = np.delete(record.beats, dropped), np.delete(record.labels, dropped)
    return replace(record, millivolts=millivolts, beats=beats, labels=labels)


def blunted(shape: Complex, random: Generator) -> Complex:
    """With a smaller, rounder QRS, and its T wave as it was or larger."""
    sigma = random.uniform(0.004, 0.018) / (shape.seconds[1] - shape.seconds[0])
    gain = np.interp(shape.seconds, (0.07, 0.16), (1, random.uniform(1, 3.5)))
    wave = gaussian_filter1d(shape.millivolts, sigma, mode="constant") * gain
    return Complex(shape.seconds, wave / np.ptp(wave))


def with_slow_wide_beats(record: Record, shape: Complex, random: Generator) -> Record:
    """One wide complex at a resting rate, as in bundle branch block."""
    rhythm = irregular_intervals if random.random() < 0.3 else steady_intervals
    beats = np.cumsum(np.maximum(rhythm(random, random.uniform(35, 115), 22), 0.42))
    train = _train(shape, beats, record.fs, random.uniform(0.9, 1.25), random)
    return replace(train, millivolts=train.millivolts * qrs_mv(record))


def _train(shape: Complex, beats: Seconds, fs: float, widening: float, random: Generator) -> Record:
    seconds = np.arange(0, beats[-1] + 0.1, 1 / fs)
    sizes = (1 + random.normal(0, 0.06, len(beats))) * random.choice([-1, 1])
    waves = [size * shape.at(seconds - t, widening) for t, size in zip(beats, sizes, strict=True)]
    return Record("train", np.sum(waves, axis=0), fs, beats, np.full(len(beats), "V"))


def _after_some_of(record: Record, train: Record, random: Generator) -> Record:
    """The train at about the record's size, half of the time after a few of the record's beats."""
    wave = train.millivolts * qrs_mv(record) * random.uniform(0.8, 2.5)
    if random.random() < 0.5 or len(record.beats) < 10:
        return replace(train, millivolts=wave)
    lead_in = record.part(0, record.beats[random.integers(6, 10)] + 0.2)
    return replace(
        train,
        millivolts=np.r_[lead_in.millivolts, wave + lead_in.millivolts[-1]],
        beats=np.r_[lead_in.beats, lead_in.duration_s + train.beats],
        labels=np.r_[lead_in.labels, train.labels],
    )


def with_wide_run(record: Record, shape: Complex, random: Generator) -> Record:
    """A tachycardia of one wide complex."""
    bpm = random.uniform(110, 245)
    beats = np.cumsum(steady_intervals(random, bpm, round(bpm * random.uniform(0.2, 0.4))))
    widening = random.uniform(0.9, max(1, min(1.8, 260 / bpm)))
    return _after_some_of(record, _train(shape, beats, record.fs, widening, random), random)


def paced(record: Record, shape: Complex, random: Generator) -> Record:
    """Wide beats at a fixed rate, each just after a pacing spike that a monitor has smeared."""
    beats = np.arange(1, 30) * 60 / random.uniform(50, 100)
    train = _train(shape, beats, record.fs, random.uniform(1, 1.4), random)
    seconds = np.arange(len(train.millivolts)) / record.fs
    since = seconds[:, None] - beats + random.uniform(0.03, 0.1)
    spikes = np.exp(-0.5 * (since / random.uniform(0.002, 0.005)) ** 2).sum(axis=1)
    if random.random() < 0.35:
        # A second lead paces the atria.
        from_atrial = since + random.uniform(0.14, 0.22)
        spikes += random.uniform(-1, 1) * np.exp(-0.5 * (from_atrial / 0.003) ** 2).sum(axis=1)
    wave = train.millivolts + random.uniform(-1.5, 1.5) * spikes
    return _after_some_of(record, replace(train, millivolts=wave), random)
