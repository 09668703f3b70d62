"""Finds stretches of a fast, wide rhythm from the signal alone, as it may have no clear beats."""

from array import array

import numpy as np
from numpy.typing import NDArray

from wristrate_tools.playback.fast_wide_weights import FAST_WIDE
from wristrate_tools.playback.waves import HOP_S, WINDOW_S, Clues

# A stretch starts with this many windows in a row, and lasts until as many are against it.
_WINDOWS_IN_A_ROW = 3


def window_points(clues: Clues) -> NDArray[np.int64]:
    return np.array([FAST_WIDE.points(array("h", row.tobytes())) for row in clues], np.int64)


def stretches(points: NDArray[np.int64]) -> list[tuple[float, float]]:
    """The start and end of each, in seconds."""
    runs = np.flatnonzero(np.diff(points > 0, prepend=False, append=False)).reshape(-1, 2)
    found: list[list[int]] = []
    for first, stop in runs.tolist():
        if found and first - found[-1][1] < _WINDOWS_IN_A_ROW:
            found[-1][1] = stop
        elif stop - first >= _WINDOWS_IN_A_ROW:
            found.append([first, stop])
    return [(float(first * HOP_S), float((stop - 1) * HOP_S + WINDOW_S)) for first, stop in found]
