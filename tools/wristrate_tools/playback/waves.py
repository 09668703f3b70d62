"""Measures how much each few seconds of a signal look like one wave after another."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from wristrate.sampling import LOWEST_CODE, SAMPLE_HZ
from wristrate_tools.playback import fast_wide_clues as clue
from wristrate_tools.signals.recording import Codes

WINDOW_S = 4
HOP_S = 2

_WINDOW = WINDOW_S * SAMPLE_HZ
_HZ = np.fft.rfftfreq(_WINDOW, 1 / SAMPLE_HZ)
_POWER_HZ = (0.5, 40)
_SLOW_HZ, _BRISK_HZ, _SHARP_HZ = 1.75, 8, 14
_NEAR_PEAK_HZ = 0.6
_WAVE_HZ = (1.5, 25)
_WAVE_RATE_HZ = 100
_CYCLE_S = (0.12, 0.55)
_QUIET_SHARE = 1 / 8
_PIECES = 8
# Keeps a flat line from dividing by zero.
_TINY = 1e-6

Clues = NDArray[np.int16]
Rows = NDArray[np.float64]


class WaveMeter:
    """Row n of clues() is of the WINDOW_S from n * HOP_S. A window with a gap is taken as flat."""

    def __init__(self, span_uv: int) -> None:
        self._uv_per_code = span_uv / 0x10000
        self._left: Codes = np.empty(0, np.uint16)
        self._rows: list[Clues] = [np.empty((0, clue.COUNT), np.int16)]

    def follow(self, pieces: Iterable[Codes]) -> Iterator[Codes]:
        """Measure the pieces as they pass."""
        for piece in pieces:
            self.add(piece)
            yield piece

    def add(self, piece: Codes) -> None:
        codes = np.concatenate([self._left, piece])
        if len(codes) >= _WINDOW:
            hop = HOP_S * SAMPLE_HZ
            windows = np.lib.stride_tricks.sliding_window_view(codes, _WINDOW)[::hop]
            whole = windows.min(axis=1, keepdims=True) >= LOWEST_CODE
            self._rows.append(_clues(windows * (whole * self._uv_per_code)))
            codes = codes[hop * len(windows) :]
        self._left = codes

    def clues(self) -> Clues:
        return np.concatenate(self._rows)


def _clues(microvolts: Rows) -> Clues:
    # With its ends joined, a window has no step to smear its spectrum.
    joined = microvolts - np.linspace(microvolts[:, 0], microvolts[:, -1], _WINDOW, axis=1)
    joined -= joined.mean(axis=1, keepdims=True)
    clues = np.zeros((len(joined), clue.COUNT))
    _spectral_clues(clues, np.abs(np.fft.rfft(joined * np.hanning(_WINDOW))) ** 2)
    band = np.fft.rfft(joined) * _within(*_WAVE_HZ)
    wave = np.fft.irfft(band, WINDOW_S * _WAVE_RATE_HZ) * _WAVE_RATE_HZ / SAMPLE_HZ
    _shape_clues(clues, wave)
    _cycle_clues(clues, np.fft.irfft(np.abs(band) ** 2, WINDOW_S * _WAVE_RATE_HZ))
    return np.minimum(clues, 0x7FFF).astype(np.int16)


def _within(low_hz: float, high_hz: float) -> NDArray[np.bool_]:
    return (low_hz <= _HZ) & (high_hz > _HZ)


def _spectral_clues(clues: Rows, power: Rows) -> None:
    counted = _within(*_POWER_HZ)
    hz = _HZ[counted]
    shares = 1000 * power[:, counted] / (power[:, counted].sum(axis=1, keepdims=True) + _TINY)
    clues[:, clue.SLOW_PERMILLE] = shares[:, hz < _SLOW_HZ].sum(axis=1)
    clues[:, clue.BRISK_PERMILLE] = shares[:, (hz >= _BRISK_HZ) & (hz < _SHARP_HZ)].sum(axis=1)
    clues[:, clue.SHARP_PERMILLE] = shares[:, hz >= _SHARP_HZ].sum(axis=1)
    peak_hz = hz[shares.argmax(axis=1)]
    clues[:, clue.PEAK_BPM] = 60 * peak_hz
    off_peak = np.abs(hz - peak_hz[:, None]) > _NEAR_PEAK_HZ
    clues[:, clue.OFF_PEAK_PERMILLE] = (shares * off_peak).sum(axis=1)


def _shape_clues(clues: Rows, wave: Rows) -> None:
    clues[:, clue.HEIGHT_UV] = np.ptp(wave, axis=1)
    slope = np.abs(np.diff(wave))
    quiet = slope < _QUIET_SHARE * slope.max(axis=1, keepdims=True)
    clues[:, clue.QUIET_PCT] = 100 * quiet.mean(axis=1)
    root_mean_square = np.sqrt(np.mean(slope**2, axis=1))
    clues[:, clue.SPIKINESS_PCT] = 100 * root_mean_square / (slope.mean(axis=1) + _TINY)
    heights = np.ptp(wave.reshape(len(wave), _PIECES, -1), axis=2)
    clues[:, clue.EVENNESS_PCT] = 100 * heights.min(axis=1) / (heights.max(axis=1) + _TINY)


def _cycle_clues(clues: Rows, correlation: Rows) -> None:
    shortest, longest = (round(seconds * _WAVE_RATE_HZ) for seconds in _CYCLE_S)
    alike = correlation[:, shortest:longest] / (correlation[:, :1] + _TINY)
    clues[:, clue.REPEAT_PCT] = 100 * alike.max(axis=1)
    clues[:, clue.CYCLE_MS] = 1000 * (shortest + alike.argmax(axis=1)) / _WAVE_RATE_HZ
