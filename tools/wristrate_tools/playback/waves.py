"""The firmware's measures of each few seconds of a signal, as an array."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from wristrate.computer.wave_features import COUNT
from wristrate.computer.waves import HOP, WINDOW
from wristrate.sampling import LOWEST_CODE, SAMPLE_HZ, FrontEnd
from wristrate_tools.playback.engine import run_job
from wristrate_tools.signals.front_end import describe
from wristrate_tools.signals.recording import Codes

WINDOW_S = WINDOW // SAMPLE_HZ
HOP_S = HOP // SAMPLE_HZ

Features = NDArray[np.int16]
# Released name: use Features.
Clues = Features
Rows = NDArray[np.float64]


class WaveMeter:
    """Row n of features() is of the WINDOW_S from n * HOP_S; all 0 for an ordinary ECG."""

    def __init__(self, span_uv: int) -> None:
        self._front_end = FrontEnd(min(span_uv, describe("ideal").span_uv))
        self._gain = span_uv / self._front_end.span_uv
        self._pieces: list[Codes] = []

    def follow(self, pieces: Iterable[Codes]) -> Iterator[Codes]:
        """Keep the pieces as they pass."""
        for piece in pieces:
            self.add(piece)
            yield piece

    def add(self, piece: Codes) -> None:
        scaled = np.clip((piece - 32768.0) * self._gain + 32768, LOWEST_CODE, 0xFFFF)
        self._pieces.append(np.where(piece < LOWEST_CODE, piece, scaled).astype(np.uint16))

    def features(self) -> Features:
        rows = run_job("waves_job", self._front_end, self._pieces, {})
        return np.array([row or [0] * COUNT for row in rows], np.int16).reshape(-1, COUNT)

    # Released name: use features().
    def clues(self) -> Features:
        return self.features()
