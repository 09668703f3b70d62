"""Harder signals made from the recordings: motion, exercise, and no heart at all."""

import zlib
from collections.abc import Iterator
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
_MADE_UP_HZ = 500
_MADE_UP_S = 60


@cache
def _noise_at(name: str, fs: float) -> Millivolts:
    signal = noise(name)
    return soxr.resample(signal - signal.mean(), NOISE_HZ, fs)


def scaled_noise(record: Record, name: str, snr_db: float) -> Millivolts:
    """A noise record at the given ratio to this record's QRS, from a start that its name picks.

    Signal power is (QRS peak to peak)² / 8; noise power is the mean variance of 1 s pieces.
    """
    half = round(_QRS_HALF_WIDTH_S * record.fs)
    centres = np.rint(record.beats * record.fs).astype(int)
    around = np.clip(centres[:, None] + np.arange(-half, half + 1), 0, len(record.millivolts) - 1)
    signal_power = np.median(np.ptp(record.millivolts[around], axis=1)) ** 2 / 8
    source = _noise_at(name, record.fs)
    second = round(record.fs)
    noise_power = source[: len(source) // second * second].reshape(-1, second).var(axis=1).mean()
    start = zlib.crc32(record.name.encode()) % len(source)
    piece = np.resize(np.roll(source, -start), len(record.millivolts))
    return piece * np.sqrt(signal_power / noise_power / 10 ** (snr_db / 10))


def with_motion(record: Record, snr_db: float) -> Record:
    """Electrode-motion noise, off and on every 30 s."""
    moving = np.arange(len(record.millivolts)) // (_BURST_S * record.fs) % 2
    noisy = record.millivolts + moving * scaled_noise(record, "EM", snr_db)
    return replace(record, name=f"{record.name} at {snr_db:g} dB", millivolts=noisy)


def exercising(record: Record, snr_db: float) -> Record:
    """The record's own beats, sped up from 150 to 190 bpm, in muscle noise.

    Each QRS keeps its width; only the time between them is squeezed.
    """
    old = record.beats[1:-1]
    old = old[np.concatenate([[True], np.diff(old) > 3 * _QRS_HALF_WIDTH_S])]
    new = [0.2]
    while new[-1] < _EXERCISE_S and len(new) < len(old):
        new.append(new[-1] + 60 / (150 + 40 * new[-1] / _EXERCISE_S))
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
