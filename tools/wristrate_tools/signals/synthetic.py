"""Made-up signals in mV, for the rate-meter tests and the browser watch."""

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from wristrate_tools.signals.recording import Millivolts


def beat_times(bpm: float, duration_s: float, first_s: float = 0.3) -> NDArray[np.float64]:
    return np.arange(first_s, duration_s, 60 / bpm)


def triangle_beats(
    onsets: NDArray[np.float64],
    duration_s: float,
    fs: float = 1000,
    height_mv: float = 1.0,
    width_s: float = 0.1,
    t_wave_mv: float = 0.0,
) -> Millivolts:
    """The rate-meter test beat at each onset; its peak comes 0.4375 widths later."""
    signal = np.zeros(round(duration_s * fs))
    corners = np.array([0, 0.4375, 0.9375, 1]) * width_s
    for onset in onsets:
        samples = np.arange(int(onset * fs), min(int((onset + 0.36) * fs), len(signal)))
        t = samples / fs - onset
        signal[samples] += height_mv * np.interp(t, corners, [0, 0.875, -0.125, 0])
        signal[samples] += t_wave_mv * np.sin(np.pi * np.clip((t - 0.17) / 0.18, 0, 1))
    return signal


def sine(hz: float, peak_to_peak_mv: float, duration_s: float, fs: float = 1000) -> Millivolts:
    return peak_to_peak_mv / 2 * np.sin(2 * np.pi * hz * np.arange(round(duration_s * fs)) / fs)


def wide_beats(bpm: float, duration_s: float, fs: float, random: Generator) -> Millivolts:
    """A ventricular rhythm of smooth beats, of some shape and either way up, with a little noise.

    Each is a hump that may lean, perhaps an S wave, and a T wave that points the other way.
    """
    t = np.arange(round(duration_s * fs)) / fs
    period = 60 / bpm
    width, lean, s_wave, t_wave = random.uniform([0.022, 0.7, -0.3, 0.15], [0.045, 1.4, 0.6, 0.6])
    t_wave_s = random.uniform(0.3, 0.4) * period**0.5
    signal = random.normal(0, random.uniform(0.002, 0.02), len(t))
    peaks = beat_times(bpm, duration_s)
    for peak in peaks + random.normal(0, 0.005, len(peaks)):
        since = t - peak
        signal += _hump(since, np.where(since < 0, width * lean, width / lean))
        signal -= max(s_wave, 0) * _hump(since - 2 * width, 0.7 * width)
        signal -= t_wave * _hump(since - t_wave_s, 0.085 * period**0.5)
    return np.asarray(random.choice([-1, 1]) * signal)


def _hump(t: NDArray[np.float64], width: float | NDArray[np.float64]) -> Millivolts:
    return np.exp(-((t / width) ** 2) / 2)
