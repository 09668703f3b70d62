"""Drawn ventricular flutter. The real ones are too few to outweigh a signal generator's sines."""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from wristrate.sampling import SAMPLE_HZ
from wristrate_tools.fit.classification.beat_training_set import TrainingSignal
from wristrate_tools.scoring.databases import Episode
from wristrate_tools.signals.front_end import digitise
from wristrate_tools.signals.recording import Millivolts, Recording

_COUNT = 120
_SECONDS = 30
# Each pair is a range, from which a signal draws evenly.
_HZ = (3, 6)
_HEIGHT_MV = (0.3, 1.2)
_PACE_WANDER = (0.04, 0.15)
_HEIGHT_WANDER = (0.1, 0.3)
_OVERTONE = (0.05, 0.35)


def drawn_flutters() -> Iterator[TrainingSignal]:
    for number in range(_COUNT):
        random = np.random.default_rng(number)
        recording = Recording.from_array(_flutter(random), SAMPLE_HZ)
        circuit, pieces = digitise(recording, random.choice(("ideal", "ad8232")))
        codes, episodes = np.concatenate(list(pieces)), (Episode("VFL", 0, _SECONDS),)
        person = f"flutter {number}"
        yield TrainingSignal(
            "drawn", person, circuit, codes, np.empty(0), np.empty(0, str), episodes
        )


def _flutter(random: Generator) -> Millivolts:
    """A lopsided wave whose pace and height wander, as no generator's do."""
    t = np.arange(_SECONDS * SAMPLE_HZ) / SAMPLE_HZ

    def wander(share: tuple[float, float]) -> Millivolts:
        knots = random.normal(1, random.uniform(*share), _SECONDS + 1)
        return np.interp(t, np.arange(_SECONDS + 1), knots)

    angle = 2 * np.pi * random.uniform(*_HZ) * np.cumsum(wander(_PACE_WANDER)) / SAMPLE_HZ
    overtone = random.uniform(*_OVERTONE) * np.sin(2 * angle + random.uniform(0, 2 * np.pi))
    return random.uniform(*_HEIGHT_MV) * wander(_HEIGHT_WANDER) * (np.sin(angle) + overtone)
