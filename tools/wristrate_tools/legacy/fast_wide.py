"""The firmware's stretches of a fast, wide rhythm, from the rows of a WaveMeter."""

from array import array

import numpy as np
from numpy.typing import NDArray

from wristrate.computer.wave_models import FAST_WIDE
from wristrate.computer.waves import HOP, WINDOW, Stretch
from wristrate.sampling import SAMPLE_HZ
from wristrate_tools.playback.waves import Features


def window_points(clues: Features) -> NDArray[np.int64]:
    scores = [FAST_WIDE.score(array("h", row.tobytes())) if row.any() else 0 for row in clues]
    return np.array(scores, np.int64)


def stretches(points: NDArray[np.int64]) -> list[tuple[float, float]]:
    """The start and end of each, in seconds."""
    stretch = Stretch()
    ends = {}
    for number, score in enumerate(points):
        stretch.add(WINDOW + number * HOP, score > 0)
        ends[stretch.start] = stretch.end
    return [(start / SAMPLE_HZ, end / SAMPLE_HZ) for start, end in ends.items() if end]
