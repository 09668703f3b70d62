"""Made-up signals that people record beside an ECG, and may take for one. Each spans about 1."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from wristrate_tools.signals.recording import Millivolts as Values

SECONDS = 30


def _cycles(per_minute: float, spread: float, fs: float, random: Generator) -> Values:
    """How many cycles have passed at each sample."""
    periods = 60 / per_minute * random.lognormal(0, spread, round(per_minute) + 2)
    starts = np.cumsum(periods) - periods[0] * (1 + random.random())
    return np.interp(np.arange(SECONDS * fs) / fs, starts, np.arange(len(starts)))


def _coloured(gain_at: Callable[[Values], Values], fs: float, random: Generator) -> Values:
    count = round(SECONDS * fs)
    hz = np.fft.rfftfreq(count, 1 / fs).astype(np.float64)
    spectrum = np.fft.rfft(random.normal(size=count)) * gain_at(hz)
    noise = np.fft.irfft(spectrum, count)
    return noise / noise.std()


def _as_measured(wave: Values, fs: float, random: Generator) -> Values:
    """Either way up, with some wander and hiss."""
    wander = _coloured(lambda hz: np.exp(-((hz / 0.3) ** 2)), fs, random) * random.uniform(0, 0.2)
    hiss = random.normal(0, random.uniform(0, 0.015), len(wave))
    return np.asarray(random.choice([-1, 1]) * wave / np.ptp(wave) + wander + hiss)


def pulse(fs: float, random: Generator, bpm: float, notch: float, rise_s: float = 0.16) -> Values:
    """Each beat rises in about `rise_s` and drains away; `notch` is the second wave's share."""
    t = np.arange(2 * fs) / fs
    quickening = (70 / bpm) ** 0.35
    ejection = np.sin(np.pi * np.minimum(t / (1.6 * rise_s * quickening), 1)) ** 2
    ejection += notch * np.exp(-(((t - (rise_s + 0.24) * quickening) / (0.06 * quickening)) ** 2))
    beat = np.convolve(ejection, np.exp(-t / random.uniform(0.1, 0.4)))
    onsets = np.diff(np.floor(_cycles(bpm, random.uniform(0.01, 0.08), fs, random)), prepend=0)
    return _as_measured(np.convolve(onsets, beat)[: len(onsets)], fs, random)


def pressure(fs: float, random: Generator, bpm: float) -> Values:
    return pulse(fs, random, bpm, random.uniform(0.1, 0.3), rise_s=0.11)


def steep_pressure(fs: float, random: Generator, bpm: float) -> Values:
    """As in an artery far from the heart, where it rises nearly as fast as a wide QRS."""
    return pulse(fs, random, bpm, random.uniform(0.1, 0.3), rise_s=random.uniform(0.06, 0.1))


def breathing(fs: float, random: Generator) -> Values:
    phase = 2 * np.pi * _cycles(random.uniform(8, 35), 0.12, fs, random)
    return _as_measured(np.sin(phase) + random.uniform(0, 0.4) * np.sin(2 * phase), fs, random)


def trigger(fs: float, random: Generator) -> Values:
    """From a single sample to a square wave."""
    per_minute = random.uniform(20, 240)
    share = max(random.choice([0, 0.02, 0.1, 0.5]), 1.2 * per_minute / 60 / fs)
    is_on = _cycles(per_minute, 0.02, fs, random) % 1 < share
    return np.asarray(is_on + random.normal(0, random.uniform(0, 0.01), len(is_on)))


def eeg(fs: float, random: Generator) -> Values:
    """Power that falls with frequency, and some alpha rhythm."""
    slope, alpha_hz, alpha = random.uniform([0.5, 9, 0], [1.1, 11.5, 0.6])

    def gain_at(hz: Values) -> Values:
        return np.asarray((1 + hz) ** -slope + alpha * np.exp(-((hz - alpha_hz) ** 2)))

    return _coloured(gain_at, fs, random) / 6
