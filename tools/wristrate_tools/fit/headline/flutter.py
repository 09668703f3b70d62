"""Drawn ventricular flutter, and the tremor that looks like it but for the beats on top of it.

The real flutters are too few to outweigh a signal generator's sines.
"""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from wristrate.sampling import SAMPLE_HZ
from wristrate_tools.fit.classification.beat_training_set import TrainingSignal
from wristrate_tools.scoring.databases import Episode, cinc_classes, load, tuning_names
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
_TREMORS = 200
_TREMOR_HZ = (4, 8)
# Its peak to peak, over that of the beats.
_TREMOR_SIZE = (0.6, 2.4)
_TREMOR_PACE_WANDER = (0, 0.06)
_FINGERS = "cinc2017"


def drawn_flutters() -> Iterator[TrainingSignal]:
    for number in range(_COUNT):
        random = np.random.default_rng(number)
        episodes = (Episode("VFL", 0, _SECONDS),)
        yield _signal("drawn", f"flutter {number}", _flutter(random), episodes, random)


def trembling_fingers() -> Iterator[TrainingSignal]:
    names = [name for name in tuning_names(_FINGERS) if cinc_classes(_FINGERS)[name] == "N"]
    for number, name in enumerate(names[:_TREMORS]):
        random = np.random.default_rng([_COUNT, number])
        record = load(_FINGERS, name)
        t = np.arange(min(_SECONDS, int(record.duration_s)) * SAMPLE_HZ) / SAMPLE_HZ
        heart = np.interp(t, np.arange(len(record.millivolts)) / record.fs, record.millivolts)
        height = np.median(np.ptp(heart.reshape(-1, SAMPLE_HZ), axis=1))
        pace = random.uniform(*_TREMOR_HZ) * _wander(t, _TREMOR_PACE_WANDER, random)
        size = random.uniform(*_TREMOR_SIZE) * height / 2 * _wander(t, _HEIGHT_WANDER, random)
        tremor = size * np.sin(2 * np.pi * np.cumsum(pace) / SAMPLE_HZ)
        yield _signal("tremor", name, heart + tremor, (), random)


def _signal(
    topic: str, person: str, signal: Millivolts, episodes: tuple[Episode, ...], random: Generator
) -> TrainingSignal:
    recording = Recording.from_array(signal, SAMPLE_HZ)
    circuit, pieces = digitise(recording, random.choice(("ideal", "ad8232")))
    codes = np.concatenate(list(pieces))
    return TrainingSignal(topic, person, circuit, codes, np.empty(0), np.empty(0, str), episodes)


def _flutter(random: Generator) -> Millivolts:
    """A lopsided wave whose pace and height wander, as no generator's do."""
    t = np.arange(_SECONDS * SAMPLE_HZ) / SAMPLE_HZ
    pace = random.uniform(*_HZ) * _wander(t, _PACE_WANDER, random)
    angle = 2 * np.pi * np.cumsum(pace) / SAMPLE_HZ
    overtone = random.uniform(*_OVERTONE) * np.sin(2 * angle + random.uniform(0, 2 * np.pi))
    height = random.uniform(*_HEIGHT_MV) * _wander(t, _HEIGHT_WANDER, random)
    return height * (np.sin(angle) + overtone)


def _wander(t: Millivolts, share: tuple[float, float], random: Generator) -> Millivolts:
    """About 1, and different at each second."""
    knots = random.normal(1, random.uniform(*share), _SECONDS + 1)
    return np.interp(t, np.arange(_SECONDS + 1), knots)
