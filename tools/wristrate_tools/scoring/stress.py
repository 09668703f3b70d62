"""Harder signals made from the recordings: motion, exercise, noisy strips, and no heart at all."""

import zlib
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache

import numpy as np
import soxr

from wristrate_tools.scoring.databases import NOISE_HZ, Record, noise
from wristrate_tools.signals.recording import Millivolts
from wristrate_tools.signals.synthetic import sine

_BURST_S = 30
_QRS_HALF_WIDTH_S = 0.06
_EXERCISE_S = 120
_RUNNING_S = 240
_RUNNING_BPM = 160
_STRIP_S = 10
_STRIPS_A_RECORD = 12
_FEWEST_INTERVALS = 4
# The standard deviation of a strip's intervals, over their mean.
_IRREGULAR = 0.2
_SWELL_DB = (-6, 6)
_SWELL_LASTS_S = (2, 6)
_MADE_UP_HZ = 500
_MADE_UP_S = 60


@cache
def noise_at(name: str, fs: float) -> Millivolts:
    signal = noise(name)
    return soxr.resample(signal - signal.mean(), NOISE_HZ, fs)


@cache
def _noise_power(name: str, fs: float) -> float:
    source, second = noise_at(name, fs), round(fs)
    return source[: len(source) // second * second].reshape(-1, second).var(axis=1).mean()


def _seed(record: Record) -> int:
    return zlib.crc32(record.name.encode())


def random_for(record: Record) -> np.random.Generator:
    """Seeded by the record's name, so that a figure does not depend on what else was scored."""
    return np.random.default_rng(_seed(record))


def qrs_power(record: Record) -> float:
    half = round(_QRS_HALF_WIDTH_S * record.fs)
    centres = np.rint(record.beats * record.fs).astype(int)
    around = np.clip(centres[:, None] + np.arange(-half, half + 1), 0, len(record.millivolts) - 1)
    return np.median(np.ptp(record.millivolts[around], axis=1)) ** 2 / 8


def scaled_noise(record: Record, name: str, snr_db: float) -> Millivolts:
    """A noise record at the given ratio to this record's QRS, from a start that its name picks.

    Signal power is (QRS peak to peak)² / 8; noise power is the mean variance of 1 s pieces.
    """
    signal_power = qrs_power(record)
    source = noise_at(name, record.fs)
    piece = source.take(
        _seed(record) % len(source) + np.arange(len(record.millivolts)), mode="wrap"
    )
    return piece * np.sqrt(signal_power / _noise_power(name, record.fs) / 10 ** (snr_db / 10))


def with_motion(record: Record, snr_db: float) -> Record:
    """Electrode-motion noise, off and on every 30 s."""
    moving = np.arange(len(record.millivolts)) // round(_BURST_S * record.fs) & 1
    noisy = record.millivolts + moving * scaled_noise(record, "EM", snr_db)
    return replace(record, name=f"{record.name} at {snr_db:g} dB", millivolts=noisy)


def exercising(record: Record, snr_db: float) -> Record:
    """The record's own beats, sped up from 150 to 190 bpm, in muscle noise."""
    return _sped_up(record, snr_db, _EXERCISE_S, lambda t: 150 + 40 * t / _EXERCISE_S)


def running(record: Record, snr_db: float) -> Record:
    """The record's own beats at 160 bpm for four minutes, in muscle noise."""
    return _sped_up(record, snr_db, _RUNNING_S, lambda t: _RUNNING_BPM)


def _sped_up(
    record: Record, snr_db: float, duration_s: float, bpm_at: Callable[[float], float]
) -> Record:
    """Each QRS keeps its width; only the time between them is squeezed."""
    old = record.beats[1:-1]
    old = old[np.concatenate([[True], np.diff(old) > 3 * _QRS_HALF_WIDTH_S])]
    new = [0.2]
    while new[-1] < duration_s and len(new) < len(old):
        new.append(new[-1] + 60 / bpm_at(new[-1]))
    edges = np.array([-_QRS_HALF_WIDTH_S, _QRS_HALF_WIDTH_S])
    source_s = np.interp(
        np.arange(0, new[-1], 1 / record.fs),
        (np.array(new)[:, None] + edges).ravel(),
        (old[: len(new), None] + edges).ravel(),
    )
    signal = np.interp(source_s * record.fs, np.arange(len(record.millivolts)), record.millivolts)
    fast = Record(record.name, signal, record.fs, np.array(new[:-1]), np.full(len(new) - 1, "N"))
    noisy = signal + scaled_noise(fast, "MA", snr_db)
    return replace(fast, name=f"{record.name} at {snr_db:g} dB", millivolts=noisy)


def noisy_strips(record: Record, random: np.random.Generator | None = None) -> Iterator[Record]:
    """Some of its irregular stretches of 10 s, each with one swell of motion or muscle noise."""
    random = random or random_for(record)
    for strip in irregular_strips(record, random):
        added = scaled_noise(strip, str(random.choice(("EM", "MA"))), random.uniform(*_SWELL_DB))
        yield replace(strip, millivolts=strip.millivolts + swelling(strip, random) * added)


def irregular_strips(record: Record, random: np.random.Generator) -> Iterator[Record]:
    starts_s = range(0, int(record.duration_s) - _STRIP_S, _STRIP_S)
    # A little over, so that rounding cannot cut off the last reading.
    strips = {start_s: record.part(start_s, start_s + _STRIP_S + 0.1) for start_s in starts_s}
    irregular = [start_s for start_s, strip in strips.items() if _is_irregular(strip)]
    for start_s in random.permutation(irregular)[:_STRIPS_A_RECORD]:
        yield replace(strips[start_s], name=f"{record.name} from {start_s} s")


def swelling(strip: Record, random: np.random.Generator) -> Millivolts:
    """Rises once from 0 to 1, and falls again."""
    from_peak_s = np.arange(len(strip.millivolts)) / strip.fs - random.uniform(0, _STRIP_S)
    return np.cos(np.pi * np.clip(from_peak_s / random.uniform(*_SWELL_LASTS_S), -0.5, 0.5)) ** 2


def _is_irregular(strip: Record) -> bool:
    intervals = np.diff(strip.beats)
    if strip.flutter or len(intervals) < _FEWEST_INTERVALS:
        return False
    return intervals.std() >= _IRREGULAR * intervals.mean()


def _heartless(name: str, millivolts: Millivolts, fs: float = _MADE_UP_HZ) -> Record:
    return Record(name, millivolts, fs, np.empty(0), np.empty(0, str))


def recorded_noise() -> Iterator[Record]:
    for name in ("EM", "MA", "BW"):
        yield _heartless(name, noise(name), NOISE_HZ)


def made_up_noise() -> Iterator[Record]:
    """White noise, sine waves, steps, rails and a flat line."""
    random = np.random.default_rng(1)
    length = _MADE_UP_S * _MADE_UP_HZ
    seconds = np.arange(length) / _MADE_UP_HZ
    for size in (0.01, 0.03, 0.1, 0.3, 1, 3, 10, 100):
        yield _heartless(f"white noise of {size:g} mV", random.normal(0, size, length))
    for hz in (1, 1.5, 2, 3, 4, 5, 7, 10, 13, 16.7, 20, 25, 33, 42, 50, 60, 83, 100, 120):
        for size in (1, 5):
            yield _heartless(
                f"{hz:g} Hz sine of {size} mV", sine(hz, size, _MADE_UP_S, _MADE_UP_HZ)
            )
    for name, size in (("steps", 0.5), ("steps", 2), ("rails", 50)):
        for per_s in (0.7, 1.3, 2.5):
            square = size * (np.floor(seconds * per_s) % 2 - 0.5)
            yield _heartless(f"{name} of {size:g} mV, {per_s:g} a second", square)
        flips = np.cumsum(random.random(length) < 1.5 / _MADE_UP_HZ)
        yield _heartless(f"{name} of {size:g} mV at random", size * np.where(flips % 2, 0.5, -0.5))
    yield _heartless("flat line", np.zeros(length))
