"""Mains hum as a witness to the sample rate."""

import numpy as np

from wristrate_tools.readers.source import Values

_MAINS_HZ = (50, 60)
_HARMONICS = (1, 2, 3)
_TOLERANCE = 0.03
# Below this, a line may be a harmonic of a steady heartbeat.
_LOWEST_HZ = 20
_NEIGHBOURS = 12
_LINE_OVER_NEIGHBOURS = 25


def doubt_about_rate(pieces: list[Values], fs: float) -> str | None:
    """A warning if the signal holds a steady tone that is not where the mains would be."""
    size = max(map(len, pieces))
    whole = np.array([piece - piece.mean() for piece in pieces if len(piece) == size])
    if len(whole) < 3 or size < 8 * _NEIGHBOURS:
        return None
    power = np.median(np.abs(np.fft.rfft(whole * np.hanning(size))) ** 2, axis=0)
    around = np.lib.stride_tricks.sliding_window_view(
        np.pad(power, _NEIGHBOURS, "reflect"), 2 * _NEIGHBOURS + 1
    )
    hz = np.fft.rfftfreq(size, 1 / fs)
    # The upper quartile, as the harmonics of a regular beat make a comb with nothing between.
    is_line = power > _LINE_OVER_NEIGHBOURS * np.percentile(around, 75, axis=1)
    is_line &= (hz >= _LOWEST_HZ) & (power > power.max() * 1e-4)
    if not is_line.any():
        return None
    for tone in (mains * harmonic for mains in _MAINS_HZ for harmonic in _HARMONICS):
        alias = abs(tone - fs * round(tone / fs))
        if np.any(np.abs(hz[is_line] - alias) <= _TOLERANCE * _MAINS_HZ[0]):
            return None
    tone_hz = hz[is_line][power[is_line].argmax()]
    at_50, at_60 = (fs * mains / tone_hz for mains in _MAINS_HZ)
    return (
        f"the sample rate may be wrong: at --fs {fs:g} there is a steady tone at {tone_hz:.0f} Hz; "
        f"if that is mains hum, the rate is near {at_50:.0f} Hz (50 Hz mains) or {at_60:.0f} Hz "
        "(60 Hz)"
    )
