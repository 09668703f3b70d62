"""Plays the lessons through the firmware, and pairs the clues of each beat with the truth."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from wristrate.sampling import SAMPLE_HZ
from wristrate_tools.fit.beat_lessons import Lesson
from wristrate_tools.playback.engine import run_job
from wristrate_tools.scoring.beats import match
from wristrate_tools.scoring.databases import FAST_WIDE, Seconds

# The truths. A beat in a normal finger recording has no label: it is normal or an artefact.
NORMAL, VENTRICULAR, ARTEFACT, NOT_VENTRICULAR, NOT_NORMAL, UNLABELLED = range(6)

_LABELS = {"V": VENTRICULAR, "E": VENTRICULAR, "F": UNLABELLED, "Q": UNLABELLED}


@dataclass(frozen=True)
class Examples:
    """A row of `beats` and of `clues` for each beat found.

    The columns of `beats` are lesson, topic, person, at, interval, odd, truth, fast_wide and
    rhythm, which is the label of the episode that the beat is in.
    """

    beats: pd.DataFrame
    clues: NDArray[np.int16]


def examine(lessons: Iterable[Lesson]) -> Examples:
    frames, clues = [], []
    for number, lesson in enumerate(lessons):
        rows = np.array(list(run_job("examiner_job", lesson.circuit, [lesson.codes], {})))
        if len(rows):
            frames.append(_described(number, lesson, rows))
            clues.append(rows[:, 3:].astype(np.int16))
    return Examples(pd.concat(frames, ignore_index=True), np.concatenate(clues))


def _described(number: int, lesson: Lesson, rows: NDArray[Any]) -> pd.DataFrame:
    times = rows[:, 0] / SAMPLE_HZ
    rhythm = np.full(len(times), "", object)
    for name, start_s, stop_s in lesson.episodes:
        rhythm[(times >= start_s) & (times < stop_s)] = name
    fast_wide = np.isin(rhythm, FAST_WIDE)
    truth = _truths(lesson, times)
    # A long run of wide beats may come from the atria too, so it is only taught as not normal.
    truth[fast_wide & ((truth != VENTRICULAR) | (lesson.topic == "made up"))] = NOT_NORMAL
    return pd.DataFrame(
        {
            "lesson": number,
            "topic": lesson.topic,
            "person": lesson.person,
            "at": rows[:, 0],
            "interval": rows[:, 1],
            "odd": rows[:, 2] > 0,
            "truth": truth,
            "fast_wide": fast_wide,
            "rhythm": rhythm,
        }
    )


def _truths(lesson: Lesson, times: Seconds) -> NDArray[np.int64]:
    if lesson.topic == "finger N":
        return np.full(len(times), NOT_VENTRICULAR)
    # Outside its fibrillation, cudb calls every beat normal.
    if lesson.topic == "fast wide" or not len(lesson.beats):
        return np.full(len(times), UNLABELLED)
    truths = np.full(len(times), ARTEFACT)
    partners = match(lesson.beats, times)
    found = partners >= 0
    truths[partners[found]] = [_LABELS.get(label, NORMAL) for label in lesson.labels[found]]
    return truths
