"""Made-up signals in mV, for the rate-meter tests and the browser watch."""

import numpy as np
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
