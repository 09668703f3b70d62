"""What spoils an ECG, or passes for one. Each gives millivolts at the given seconds."""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.random import Generator
from scipy import signal

from wristrate.sampling import SAMPLE_HZ
from wristrate_tools.scoring.databases import NOISE_HZ, Seconds, noise_signals
from wristrate_tools.signals.recording import Millivolts

Augmentation = Callable[[Seconds, Generator], Millivolts]


@cache
def _unit_noise(name: str) -> list[Millivolts]:
    """Each signal of a noise record, at 0 dB to a QRS of 1 mV."""
    signals = []
    for source in noise_signals(name):
        seconds = source[: len(source) // NOISE_HZ * NOISE_HZ].reshape(-1, NOISE_HZ)
        signals.append((source - source.mean()) / np.sqrt(8 * seconds.var(axis=1).mean()))
    return signals


def recorded(name: str, seconds: Seconds, random: Generator) -> Millivolts:
    """EM, MA or BW at 0 dB to 1 mV. There is one record of each, so its speed is varied too."""
    source = _unit_noise(name)[random.choice([0, 0, 1])]
    speed = random.uniform(0.8, 1.3) * NOISE_HZ
    places = seconds * speed
    piece = source.take(random.integers(len(source)) + np.arange(int(places[-1]) + 2), mode="wrap")
    piece = piece[:: random.choice([1, 1, 1, -1])]
    return random.choice([-1, 1]) * np.interp(places, np.arange(len(piece)), piece - piece[0])


def bursts(seconds: Seconds, random: Generator) -> Millivolts:
    """Goes between 0 and 1, to switch a noise off and on."""
    turns = np.cumsum(random.exponential(random.choice([1, 4, 12]), 400) + 0.3)
    on = (np.arange(len(turns)) + random.integers(2)) % 2
    return np.interp(seconds, np.c_[turns, turns + 0.1].ravel(), np.c_[on, 1 - on].ravel())


def lurches(seconds: Seconds, random: Generator) -> Millivolts:
    """A few large swings, often at the start, as when a finger settles."""
    total = np.zeros(len(seconds))
    for start_s in random.uniform(0, [1, 4, seconds[-1]])[random.random(3) < 0.5]:
        knots = start_s + np.cumsum(random.uniform(0.015, 0.12, random.integers(3, 30)))
        swings = np.r_[0, random.normal(0, 10 ** random.uniform(-0.3, 1.4), len(knots) - 2), 0]
        total += np.interp(seconds, knots, swings)
    width = max(3, round(0.03 / seconds[1]))
    return np.convolve(total, np.hanning(width) / np.hanning(width).sum(), "same")


def _train(seconds: Seconds, random: Generator, per_minute: float, jitter: float) -> Seconds:
    """For each instant, the time since the last event of a train."""
    intervals = 60 / per_minute * (1 + random.normal(0, jitter, int(seconds[-1] * 5) + 9))
    events = np.cumsum(intervals) - intervals[0] * random.uniform(1, 2)
    return seconds - events[np.searchsorted(events, seconds, "right") - 1]


def pacing_spikes(seconds: Seconds, random: Generator) -> Millivolts:
    """Spikes of two phases, smeared by a monitor's filter."""
    since = _train(seconds, random, random.uniform(50, 110), 0) - 0.1
    smear_s = random.uniform(0.002, 0.0045)
    second_phase = random.uniform(0, 0.5) * np.exp(-0.5 * ((since - 0.01) / smear_s / 1.5) ** 2)
    return random.uniform(1, 4) * (np.exp(-0.5 * (since / smear_s) ** 2) - second_phase)


def broad_spikes(seconds: Seconds, random: Generator) -> Millivolts:
    """Spikes of 1 mV that a recorder has made as wide as a QRS, with a rebound that dies away."""
    since = _train(seconds, random, random.uniform(45, 120), 0) - 0.1
    smear_s = random.uniform(0.003, 0.009)
    after = since - smear_s
    rebound = (after > 0) * np.exp(-np.abs(after) / random.uniform(0.015, 0.09))
    return np.exp(-0.5 * (since / smear_s) ** 2) - random.uniform(0, 0.7) * rebound


def square_drops(seconds: Seconds, random: Generator) -> Millivolts:
    since = _train(seconds, random, random.uniform(40, 180), random.choice([0, 0, 0.1]))
    return np.asarray(random.uniform(0.7, 5) * (since < random.uniform(0.028, 0.2)), float)


def footfalls(seconds: Seconds, random: Generator) -> Millivolts:
    """A jolt of the electrode at each step, which rings and dies away."""
    since = _train(seconds, random, random.uniform(85, 195), random.choice([0, 0.01, 0.04]))
    step = np.cumsum(np.diff(since, prepend=0) < 0)
    sizes = random.uniform(0.6, 3) * (1 + random.normal(0, random.uniform(0, 0.2), step[-1] + 1))
    hz = random.uniform(4, 12)
    rounding = 1 - np.exp(-since / random.uniform(0.002, 0.03))
    dying = np.exp(-since * hz / random.uniform(0.2, 0.5))
    jolt = np.sin(2 * np.pi * hz * since) * dying * rounding
    return sizes[step] * jolt / jolt.max()


def pops(seconds: Seconds, random: Generator) -> Millivolts:
    """An electrode's: each a sudden step, which dies away."""
    total = np.zeros(len(seconds))
    rise_s, fall_s = 10 ** random.uniform(-3, -1.8), 10 ** random.uniform(-1.7, 0)
    signs = random.choice([-1, 1], 2)
    count = 1 + random.poisson(seconds[-1] * 10 ** random.uniform(-1, 0.2))
    for start_s in random.uniform(0, seconds[-1], count):
        since = np.maximum(seconds - start_s, 0)
        pop = np.exp(-since / fall_s / random.lognormal(0, 0.3)) - np.exp(-since / rise_s)
        total += random.choice(signs) * random.lognormal(0, 0.5) * pop
    return 10 ** random.uniform(-0.2, 0.6) * total


def atrial_waves(seconds: Seconds, random: Generator) -> Millivolts:
    """P waves that reach no ventricle, as in heart block, or the sawtooth of atrial flutter."""
    if random.random() < 0.3:
        angle = 2 * np.pi * random.uniform(4, 5.7) * seconds
        return random.uniform(0.05, 0.2) * signal.sawtooth(angle, random.uniform(0.65, 0.85))
    since = _train(seconds, random, random.uniform(60, 125), 0.02) - 0.15
    return random.uniform(0.07, 0.3) * np.exp(-0.5 * (since / random.uniform(0.016, 0.03)) ** 2)


def white_noise(seconds: Seconds, random: Generator) -> Millivolts:
    return random.normal(0, 10 ** random.uniform(-1.5, 2), len(seconds))


def waves(seconds: Seconds, random: Generator) -> Millivolts:
    """What a signal generator gives: sines above all, and squares and triangles."""
    # Near a simple fraction of the sampling rate, a wave's envelope throbs.
    throbbing_hz = SAMPLE_HZ / random.integers(2, 9) + random.uniform(-1, 1)
    hz = random.choice([*10 ** random.uniform(-0.2, [0.8, 0.8, 2.1]), throbbing_hz])
    angle = 2 * np.pi * hz * seconds + random.choice([0, random.uniform(0, 6)])
    kind = random.integers(5)
    if kind == 0:
        return signal.square(angle)
    return signal.sawtooth(angle, 0.5) if kind == 1 else np.sin(angle)


def steps(seconds: Seconds, random: Generator) -> Millivolts:
    flips = np.cumsum(random.random(len(seconds)) < random.uniform(0.7, 3) * seconds[1])
    return 10 ** random.uniform(-0.3, 1.7) * (flips % 2)


HEARTLESS: tuple[Augmentation, ...] = (white_noise, waves, waves, waves, waves, steps)
