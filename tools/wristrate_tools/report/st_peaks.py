"""The stretches in which the ST level is unusual, or far from the recording's own."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from wristrate_tools.playback.analysis import Beat

# About one normal finger recording in a hundred has a steady ST level beyond these.
_LOW_ST_UV, _HIGH_ST_UV = -150, 180
# From the recording's own median. Episodes of 100 µV measure less when 21 beats are pooled.
_ST_SHIFT_UV = 80
# Where the middle half of those beats spread wider than this, the baseline is moving.
_ST_SCATTER_UV = 100
_ST_BEATS = 21
_FEWEST_ST_BEATS = 9


class Peak(NamedTuple):
    """`usual_uv` is the recording's median."""

    word: str
    t: float
    uv: int
    usual_uv: int

    def title(self) -> str:
        moved = abs(self.uv - self.usual_uv) >= _ST_SHIFT_UV
        return f"{self.word} ST level, {self.uv:+} µV" + moved * f", from {self.usual_uv:+}"


def st_peaks(beats: Iterable[Beat]) -> Iterator[Peak]:
    measured = [beat for beat in beats if beat.st_uv is not None]
    if len(measured) < _FEWEST_ST_BEATS:
        return
    pooled = min(_ST_BEATS, len(measured))
    each = np.array([beat.st_uv for beat in measured], np.int16)
    ordered = np.sort(np.lib.stride_tricks.sliding_window_view(each, pooled))
    levels = ordered[:, pooled // 2]
    steady = ordered[:, 3 * pooled // 4] - ordered[:, pooled // 4] <= _ST_SCATTER_UV
    usual = int(np.median(each))
    for word, sign, limit in (("Low", -1, _LOW_ST_UV), ("High", 1, _HIGH_ST_UV)):
        # A level that only comes nearer to zero is no finding.
        least = min(sign * limit, max(sign * usual + _ST_SHIFT_UV, 0))
        beyond = np.flatnonzero(steady & (sign * levels >= least))
        episodes = np.split(beyond, np.flatnonzero(np.diff(beyond) > _ST_BEATS) + 1)
        for episode in filter(len, episodes):
            peak = episode[np.argmax(sign * levels[episode])]
            yield Peak(word, measured[peak + pooled // 2].t, int(levels[peak]), usual)
