"""Takes mains hum and baseline wander out of a trace that is to be drawn.

Each is estimated by weighted local means, and subtracted. The means are centred, so nothing is
delayed. Gaps have no weight, so they and the ends need no padding. Beats have little, so they
neither ring nor drag the baseline. The phone's page repeats the method, step for step.
"""

import numpy as np
from numpy.typing import NDArray

from wristrate_tools.signals.recording import Millivolts

# What lies further off than this has next to no effect on a sample.
REACH_S = 5

# Each pass estimates what the ones before it left.
_PASSES = 3
# A sample that strays this many times further than the median one has half the weight.
_STRAY = 3
_LEAST_STRAY_MV = 0.001
# Breathing is taken out, and the beats of a slow heart are not.
_WANDER_S = 1.25
_HUM_S = 0.5
# A mean over this long holds the ECG's slow waves, and next to none of the hum.
_MAINS_CYCLE_S = 0.02
# Within 1.5 Hz of 50 and of 60, as neither the mains nor a recorder's clock is exact.
_MAINS_HZ = [mains + step / 20 for mains in (50, 60) for step in range(-30, 31)]
_SEARCHED_PIECE_S = 2
_HARMONICS = (1, 2, 3, 4, 5)
# A tone that sampling folds to below this lies among the ECG's own waves, and is left.
_LOWEST_TONE_HZ = 35
_MIRRORED_HZ = 0.5

Numbers = NDArray[np.float64]


def cleaned(millivolts: Millivolts, fs: float) -> Millivolts:
    """NaN marks a gap, and stays."""
    present = np.isfinite(millivolts)
    if not present.any():
        return millivolts
    signal = np.where(present, millivolts - np.median(millivolts[present]), 0)
    signal = _without_wander(_without_hum(signal, present, fs), present, fs)
    return np.where(present, signal, np.nan)


def _without_wander(signal: Millivolts, present: NDArray[np.bool_], fs: float) -> Millivolts:
    """Some is left in the last second at an end. A fitted slope would take it, but tilt ST."""
    weights = present.astype(np.float64)
    for _ in range(_PASSES):
        weights = _weights(signal - _local_mean(signal, weights, _WANDER_S * fs), present)
        signal = signal - _local_mean(signal, weights, _WANDER_S * fs)
    return signal


def _without_hum(signal: Millivolts, present: NDArray[np.bool_], fs: float) -> Millivolts:
    def ripple_of(values: Millivolts) -> Millivolts:
        return (
            values - _local_mean(values, present.astype(np.float64), _MAINS_CYCLE_S * fs)
        ) * present

    mains_hz = _strongest_mains(ripple_of(signal), fs)
    tones = [mains_hz * harmonic for harmonic in _HARMONICS]
    tones = [hz for hz in tones if _folded(hz, fs) >= _LOWEST_TONE_HZ]
    for _ in range(_PASSES):
        ripple = ripple_of(signal)
        weights = _weights(ripple, present)
        for hz in tones:
            tone = _tone(ripple, weights, hz, fs)
            signal, ripple = signal - tone, ripple - tone
    return signal


def _strongest_mains(ripple: Millivolts, fs: float) -> float:
    """By the power in short pieces, as the hum's phase drifts over a long one."""
    size = round(_SEARCHED_PIECE_S * fs)
    pieces = np.pad(ripple, (0, -len(ripple) % size)).reshape(-1, size)
    angles = 2 * np.pi * np.outer(np.arange(size) / fs, _MAINS_HZ)
    power = (pieces @ np.cos(angles)) ** 2 + (pieces @ np.sin(angles)) ** 2
    return _MAINS_HZ[int(power.sum(axis=0).argmax())]


def _tone(ripple: Millivolts, weights: Numbers, hz: float, fs: float) -> Millivolts:
    """The sine near `hz`, with the size and phase that it has around each sample."""
    angles = 2 * np.pi * hz / fs * np.arange(len(ripple))
    cos, sin = np.cos(angles), np.sin(angles)
    with_cos, with_sin = (_local_mean(ripple * wave, weights, _HUM_S * fs) for wave in (cos, sin))
    # A tone at half the sample rate is its own mirror image, and so is found twice over.
    is_mirrored = abs(_folded(hz, fs) - fs / 2) < _MIRRORED_HZ
    return np.asarray((with_cos * cos + with_sin * sin) * (1 if is_mirrored else 2))


def _folded(hz: float, fs: float) -> float:
    return abs(hz - fs * round(hz / fs))


def _weights(strays: Millivolts, present: NDArray[np.bool_]) -> Numbers:
    limit = max(_STRAY * float(np.median(np.abs(strays[present]))), _LEAST_STRAY_MV)
    return np.asarray(present / (1 + (strays / limit) ** 2))


def _local_mean(values: Numbers, weights: Numbers, samples: float) -> Numbers:
    """Under a bell, which is three running sums of about so many samples each. 0 deep in a gap."""
    half = max(1, int(samples / 2))
    sums = np.stack([values * weights, weights])
    for _ in range(3):
        running = np.cumsum(np.pad(sums, ((0, 0), (half + 1, half))), axis=1)
        sums = running[:, 2 * half + 1 :] - running[:, : len(values)]
    return np.divide(sums[0], sums[1], out=np.zeros(len(values)), where=sums[1] > 1e-9)
