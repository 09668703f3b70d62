"""Whether a signal looks like an ECG at all, from its shape alone.

Ventricular tachycardia can be nearly as smooth as a pulse wave, and fibrillation as shapeless as
noise. So a signal is called something else only on plain evidence, and is otherwise `UNCLEAR`.
The limits were set by eye, on the tuning recordings, `other_signals` and `synthetic.wide_beats`;
`scoring/likeness.py` measures them.
"""

from collections import Counter
from collections.abc import Callable
from enum import Enum

import numpy as np

from wristrate_tools.signals.recording import Millivolts as Values
from wristrate_tools.signals.recording import Recording


class Look(Enum):
    BEATS = "an ECG"
    UNCLEAR = "noise, or an ECG with no sharp beats"
    FLAT = "a flat line"
    PULSE = "a pulse wave, as from an optical or a pressure sensor"
    STEPS = "a trigger or a square wave"
    SLOW = "a slow wave, such as breathing"
    EEG = "an EEG, or steady noise"

    @property
    def is_something_else(self) -> bool:
        return self not in (Look.BEATS, Look.UNCLEAR, Look.FLAT)


_PIECE_S = 5
_SHORTEST_S = 3
_MOST_PIECES = 36
_HZ = 100
_EDGE = 20
_LONGEST_PERIOD_S = 1.8
# Sharpness is the height of the peaks in the band of a QRS, over the height of the whole wave.
# An ECG's is 0.12 to 0.55, and that of ventricular tachycardia from 0.05. A pulse wave's is about
# 0.015 at rest, and grows with the rate.
_SHARP = 0.12
_SMOOTH = 0.045
# Those peaks over the band's median size: about 4 for steady noise.
_STANDING_OUT = 11
_STEADY = 5
_PERIODIC = 0.45
# Faster than this, a pulse has no time to drain, and some wide beats have just its shape.
_FASTEST_PULSE_BPM = 155
_FASTEST_RESTING_BPM = 95
_FASTEST_FIBRILLATION_BPM = 540
_LOPSIDED = 0.6
_LEAST_RISE_OVER_FALL = 1.2
_RISE_OVER_FALL_PER_SHARPNESS = 12
# Under this, the steep edge is the return from a dip, as at the end of a QRS.
_LEAST_PULSE_SKEW = -0.35
# The heart takes longer than this to empty, and even a wide QRS is briefer at half its height.
_BRIEFEST_PULSE_S = 0.17
_LONGEST_EDGE_S = 0.013
# More is the flicker of a flat line's last bit.
_MOST_EDGES_PER_S = 20


def not_an_ecg(recording: Recording) -> str | None:
    """What it looks like, in words; None for an ECG, and for mere noise or a flat line."""
    look = look_of(recording.read, recording.length, recording.fs)
    return f"it looks like {look.value}" if look.is_something_else else None


def look_of(read: Callable[[int, int], Values], length: int, fs: float) -> Look:
    """By a vote of pieces from all over the signal. Its units do not matter."""
    size = min(round(_PIECE_S * fs), length)
    if size < _SHORTEST_S * fs:
        return Look.UNCLEAR
    starts = np.linspace(0, length - size, min(round(length / size), _MOST_PIECES), dtype=int)
    votes = Counter(_look_of_piece(read(start, start + size), fs) for start in starts.tolist())
    del votes[Look.FLAT]
    if not votes:
        return Look.FLAT
    others = [look for look in votes.elements() if look.is_something_else]
    # A few pieces with beats outweigh the rest, as the electrodes may be off for most of the time.
    if len(others) > votes.total() / 2 and votes[Look.BEATS] <= len(others) / 5:
        return max(others, key=votes.__getitem__)
    return Look.BEATS if votes[Look.BEATS] >= votes.total() / 3 else Look.UNCLEAR


def _look_of_piece(values: Values, fs: float) -> Look:
    present = np.flatnonzero(np.isfinite(values))
    if len(present) < 0.8 * len(values) or not np.ptp(values[present]):
        return Look.FLAT
    values = np.interp(np.arange(len(values)), present, values[present])
    values /= np.ptp(values)
    if _jumps_from_rest(values, fs):
        return Look.STEPS
    band = _band_pass(values, fs)
    wave, qrs = band(0.6, 25), np.abs(band(11, 28))
    peak = _usual(np.max, qrs)
    sharpness, standing_out = peak / _usual(np.ptp, wave), peak / np.median(qrs)
    if sharpness > _SHARP and standing_out > _STANDING_OUT:
        return Look.BEATS
    has_no_beats = sharpness < _SMOOTH or standing_out < _STANDING_OUT
    if has_no_beats and band(2, 6).std() < band(0.05, 2).std() / 12:
        return Look.SLOW
    periodicity, bpm = _rhythm(wave)
    if periodicity > _PERIODIC and bpm < _FASTEST_FIBRILLATION_BPM:
        is_pulse = _is_a_pulse(band(0.6, 14), bpm, sharpness, is_only_noise=standing_out < _STEADY)
        return Look.PULSE if is_pulse else Look.UNCLEAR
    could_be_fibrillation = band(2.5, 8).std() > 0.6 * wave.std()
    is_hiss = band(20, 38).std() > 1.2 * band(8, 14).std()
    if sharpness > _SHARP and standing_out < _STEADY and not (could_be_fibrillation or is_hiss):
        return Look.EEG
    return Look.UNCLEAR


def _is_a_pulse(wave: Values, bpm: float, sharpness: float, is_only_noise: bool) -> bool:
    """At the rate of a tachycardia only its shape will do. At rest, smooth broad humps do too."""
    if bpm < _FASTEST_PULSE_BPM and _rises_and_drains(wave, sharpness):
        return True
    if bpm > _FASTEST_RESTING_BPM or _hump_s(wave) < _BRIEFEST_PULSE_S:
        return False
    is_lopsided = max(abs(_skew(wave)), abs(_skew(np.diff(wave)))) > _LOPSIDED
    return sharpness < (_SHARP if is_only_noise and is_lopsided else _SMOOTH)


def _rises_and_drains(wave: Values, sharpness: float) -> bool:
    """A pulse leaps to its peak and sinks slowly. A wide QRS comes back about as fast as it went.

    The sharper the wave, the more it is like an ECG, and so the plainer the difference must be.
    """
    upright = wave * np.sign(_skew(np.diff(wave)))
    fall, rise = np.percentile(np.diff(upright), [2, 98])
    least_ratio = _LEAST_RISE_OVER_FALL + _RISE_OVER_FALL_PER_SHARPNESS * sharpness
    return bool(rise > -fall * least_ratio) and _skew(upright) > _LEAST_PULSE_SKEW


def _hump_s(wave: Values) -> float:
    """How long the broader of its peaks last, at half their height."""
    upright = wave * np.sign(_skew(wave))
    is_high = upright > np.percentile(upright, [2, 98]).mean()
    starts, ends = np.flatnonzero(np.diff(is_high, prepend=False, append=False)).reshape(-1, 2).T
    return float(np.percentile(ends - starts, 75)) / _HZ if len(starts) else 0


def _jumps_from_rest(values: Values, fs: float) -> bool:
    """As a trigger does. Even a clipped QRS leaves its baseline by a slope."""
    height = np.abs(values - np.sort(values)[len(values) // 2])
    height /= height.max()
    resting, leaving, on_the_way, _ = np.histogram(height, [0, 0.05, 0.25, 0.75, 1])[0]
    edges = np.count_nonzero(np.diff(height > 0.25))
    return bool(
        resting > 0.4 * len(values)
        and leaving <= edges / 2
        and leaving + on_the_way <= edges * _LONGEST_EDGE_S * fs
        and edges < _MOST_EDGES_PER_S * len(values) / fs
    )


def _band_pass(values: Values, fs: float) -> Callable[[float, float], Values]:
    """Gives the signal between any two frequencies, at _HZ and without its ends."""
    count = round(len(values) / fs * _HZ)
    spectrum = np.fft.rfft(np.concatenate([values, values[::-1]]) - values.mean())[: count + 1]
    hz = np.fft.rfftfreq(2 * len(values), 1 / fs)[: count + 1]

    def band(lowest: float, highest: float) -> Values:
        # Soft edges, which do not ring.
        gain = (1 - np.exp(-((hz / lowest) ** 4))) * np.exp(-((hz / highest) ** 4))
        return np.fft.irfft(spectrum * gain, 2 * count)[_EDGE : count - _EDGE]

    return band


def _usual(measure: Callable[[Values], np.float64], values: Values) -> float:
    """Of three parts the middle one, so that a lone artefact does not count."""
    return float(np.median([measure(part) for part in np.array_split(values, 3)]))


def _rhythm(wave: Values) -> tuple[float, float]:
    """The highest autocorrelation beyond its first dip, and the rate that it stands for."""
    alike = np.correlate(wave, wave, "full")[len(wave) - 1 :][: round(_LONGEST_PERIOD_S * _HZ)]
    dip = max(1, int(np.argmax(alike < 0)))
    lag = dip + int(alike[dip:].argmax())
    return float(alike[lag] / alike[0]), 60 * _HZ / lag


def _skew(values: Values) -> float:
    return float(np.mean((values - values.mean()) ** 3) / values.std() ** 3)
