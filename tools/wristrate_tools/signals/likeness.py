"""Whether a signal looks like an ECG at all, from its shape alone.

Ventricular tachycardia can be nearly as smooth as a pulse wave, and fibrillation as shapeless as
noise. So a signal is called something else only on plain evidence, and is otherwise `UNCLEAR`.
The limits were set by eye, on the tuning recordings and `other_signals`; `scoring/likeness.py`
measures them.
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
_PULSE_SHARPNESS_PER_BPM = 0.0006
_SHARPEST_HUMP = 0.07
_SHARPEST_SAWTOOTH = 0.085
# Those peaks over the band's median size: about 4 for steady noise.
_STANDING_OUT = 11
_STEADY = 5
_PERIODIC = 0.45
_FASTEST_PULSE_BPM = 210
_SLOWEST_FLUTTER_BPM = 130
_FASTEST_FIBRILLATION_BPM = 540
_LOPSIDED = 0.6
_NOT_QUITE_EVEN = 0.35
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
        limit = _sharpest_pulse(bpm, band(0.6, 14), is_only_noise=standing_out < _STEADY)
        return Look.PULSE if sharpness < limit else Look.UNCLEAR
    could_be_fibrillation = band(2.5, 8).std() > 0.6 * wave.std()
    is_hiss = band(20, 38).std() > 1.2 * band(8, 14).std()
    if sharpness > _SHARP and standing_out < _STEADY and not (could_be_fibrillation or is_hiss):
        return Look.EEG
    return Look.UNCLEAR


def _sharpest_pulse(bpm: float, wave: Values, is_only_noise: bool) -> float:
    """Flutter swings evenly up and down. A pulse has brief peaks, or rises faster than it falls."""
    if bpm > _FASTEST_PULSE_BPM:
        return 0
    peaks, slopes = abs(_skew(wave)), abs(_skew(np.diff(wave)))
    if max(peaks, slopes) < _LOPSIDED:
        return _SMOOTH if bpm < _SLOWEST_FLUTTER_BPM or max(peaks, slopes) > _NOT_QUITE_EVEN else 0
    if is_only_noise and bpm < _SLOWEST_FLUTTER_BPM:
        return _SHARP
    most = _SHARPEST_SAWTOOTH if slopes > _LOPSIDED else _SHARPEST_HUMP
    return float(np.clip(_PULSE_SHARPNESS_PER_BPM * bpm, _SMOOTH, most))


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
