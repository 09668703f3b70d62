"""An ECG as a frequency-modulated tone, as on a Holter tape. A gap is silence."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
import soxr
from numpy.typing import NDArray

from wristrate_tools.signals.recording import Millivolts

Sound = NDArray[np.float32]

CARRIER_HZ = 2500
HZ_PER_MV = 50
AUDIO_HZ = 8000
MOST_MV = 16
# The tone is followed this far to either side of the carrier.
BAND_HZ = 900

_LOUDNESS = 0.7
_BASEBAND_HZ = 2000
# The filters ring for this long where the tone starts or stops.
_SETTLING = 6


class Label(NamedTuple):
    """What the sound cannot say. It goes in the file's comment."""

    fs: float
    calibrated: bool

    def __str__(self) -> str:
        scale = "mV" if self.calibrated else "unit"
        return f"wristrate FM 1: {HZ_PER_MV} Hz/{scale}, ECG at {self.fs:.10g} Hz"

    @classmethod
    def parse(cls, text: str) -> "Label | None":
        match = re.fullmatch(r"wristrate FM 1: \d+ Hz/(mV|unit), ECG at (\d+\.?\d*) Hz", text)
        return cls(float(match[2]), match[1] == "mV") if match else None


def modulate(pieces: Iterable[Millivolts], fs: float) -> Iterator[Sound]:
    turns = 0.0
    with_gaps = (_bridged(piece, np.isnan(piece)) for piece in pieces)
    for piece in resampled(with_gaps, fs, AUDIO_HZ):
        hz = CARRIER_HZ + HZ_PER_MV * np.clip(piece[:, 0], -MOST_MV, MOST_MV).astype(float)
        phase = turns + np.cumsum(hz) / AUDIO_HZ
        turns = phase[-1] % 1
        tone = np.sin((2 * np.pi * (phase - np.floor(phase))).astype(np.float32))
        yield tone * (piece[:, 1] < 0.5) * np.float32(_LOUDNESS)


def demodulate(
    sound: Iterable[Sound], audio_hz: int, loudness: float, fs: float
) -> Iterator[Millivolts]:
    """`loudness` is the tone's amplitude, against which silence is judged."""
    baseband = resampled(_mixed_down(sound, audio_hz), audio_hz, _BASEBAND_HZ, "LQ")
    # A gap of one sample must survive the averaging.
    least_share = min(0.5, fs / _BASEBAND_HZ)
    for piece in resampled(_deviation(baseband, loudness), _BASEBAND_HZ, fs):
        yield np.where(piece[:, 1] > max(least_share, 0.3), np.nan, piece[:, 0].astype(float))


def resampled(
    pieces: Iterable[Sound], from_hz: float, to_hz: float, quality: str = "HQ"
) -> Iterator[Sound]:
    """Pieces of one signal, with a column for each channel. Empty pieces are left out."""
    stream = None
    for piece in pieces:
        if stream is None:
            stream = soxr.ResampleStream(from_hz, to_hz, piece.shape[1], "float32", quality)
        if len(done := stream.resample_chunk(piece)):
            yield done
    if stream is not None and len(done := stream.resample_chunk(piece[:0], last=True)):
        yield done


def _mixed_down(sound: Iterable[Sound], audio_hz: int) -> Iterator[Sound]:
    # The carrier is a whole number of hertz, so one second of it repeats.
    second = np.exp(-2j * np.pi * CARRIER_HZ * np.arange(audio_hz) / audio_hz).astype(np.complex64)
    carrier, at = second, 0
    for piece in sound:
        if len(carrier) < at + len(piece):
            carrier = np.tile(second, len(piece) // audio_hz + 2)
        yield (carrier[at : at + len(piece)] * piece).view(np.float32).reshape(-1, 2)
        at = (at + len(piece)) % audio_hz


def _deviation(baseband: Iterable[Sound], loudness: float) -> Iterator[Sound]:
    """Millivolts, and beside them 1 where the tone is silent."""
    held = np.empty(0, np.complex64)
    is_first = True
    for piece in baseband:
        tone = np.concatenate([held, piece.view(np.complex64)[:, 0]])
        held = tone[-1:]
        turn = np.angle(tone[1:] * tone[:-1].conj())
        millivolts = turn * np.float32(_BASEBAND_HZ / (2 * np.pi * HZ_PER_MV))
        # Mixing halves the amplitude.
        silent = np.abs(tone[1:]) < loudness / 2 * 0.4
        unsettled = silent.copy()
        if silent.any():
            unsettled = np.convolve(silent, np.ones(2 * _SETTLING + 1))[_SETTLING:-_SETTLING] > 0
        if is_first:
            unsettled[:_SETTLING] = True
        both = _bridged(millivolts, unsettled)
        both[:, 1] = silent
        # The first sample has none before it to be measured from.
        yield np.concatenate([both[:1], both]) if is_first else both
        is_first = False


def _bridged(values: NDArray[np.floating], missing: NDArray[np.bool_]) -> Sound:
    """The values with lines across their gaps, which no filter can take, and the gaps beside."""
    both = np.empty((len(values), 2), np.float32)
    both[:, 0], both[:, 1] = values, missing
    if missing.all():
        both[:, 0] = 0
    elif missing.any():
        present = np.flatnonzero(~missing)
        both[missing, 0] = np.interp(np.flatnonzero(missing), present, values[present])
    return both
