"""Plays the training set through the firmware, and pairs each beat's features with the truth."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from wristrate.sampling import SAMPLE_HZ
from wristrate_tools.fit.classification.beat_training_set import TrainingSignal
from wristrate_tools.playback.engine import run_job
from wristrate_tools.scoring.beats import match
from wristrate_tools.scoring.databases import FAST_WIDE, Seconds
from wristrate_tools.scoring.early import EARLY_LABELS

# The truths. A beat in a normal finger recording has no label: it is normal or an artefact.
NORMAL, VENTRICULAR, ARTEFACT, NOT_VENTRICULAR, NOT_NORMAL, UNLABELLED = range(6)

_LABELS = {"V": VENTRICULAR, "E": VENTRICULAR, "F": UNLABELLED, "Q": UNLABELLED}
_NORMAL_FINGERS = ("finger N", "finger burst")
# A longer run of wide beats may come from the atria too, so it is only taught as not normal.
_SURE_RUN_BEATS = 10


@dataclass(frozen=True)
class Examples:
    """A row of `beats`, and one of `features`, for each beat found.

    The columns of `beats` are signal (its number), topic, person, at, interval, odd,
    in_question (whether the firmware would ask if it is early), truth, early (by its label),
    fast_wide and rhythm, which is the label of the episode that the beat is in.
    """

    beats: pd.DataFrame
    features: NDArray[np.int16]


def examine(signals: Iterable[TrainingSignal]) -> Examples:
    frames, features = [], []
    for number, signal in enumerate(signals):
        rows = np.array(list(run_job("examiner_job", signal.circuit, [signal.codes], {})))
        if len(rows):
            frames.append(_described(number, signal, rows))
            features.append(rows[:, 3:-1].astype(np.int16))
    return Examples(pd.concat(frames, ignore_index=True), np.concatenate(features))


def _described(number: int, signal: TrainingSignal, rows: NDArray[Any]) -> pd.DataFrame:
    times = rows[:, 0] / SAMPLE_HZ
    rhythm = np.full(len(times), "", object)
    for name, start_s, stop_s in signal.episodes:
        rhythm[(times >= start_s) & (times < stop_s)] = name
    fast_wide = np.isin(rhythm, FAST_WIDE)
    labels = _labels(signal, times)
    truth = _truths(signal, labels)
    unsure = truth != VENTRICULAR
    if signal.topic == "made up":
        unsure |= fast_wide[0] | (np.cumsum(fast_wide) > _SURE_RUN_BEATS)
    truth[fast_wide & unsure] = NOT_NORMAL
    return pd.DataFrame(
        {
            "signal": number,
            "topic": signal.topic,
            "person": signal.person,
            "at": rows[:, 0],
            "interval": rows[:, 1],
            "odd": rows[:, 2] > 0,
            "in_question": rows[:, -1] > 0,
            "truth": truth,
            "early": np.isin(labels, EARLY_LABELS),
            "fast_wide": fast_wide,
            "rhythm": rhythm,
        }
    )


def _labels(signal: TrainingSignal, times: Seconds) -> NDArray[np.str_]:
    """That of each beat found; empty where no labelled beat is near."""
    labels = np.full(len(times), "")
    if len(signal.beats):
        partners = match(signal.beats, times)
        labels[partners[partners >= 0]] = signal.labels[partners >= 0]
    return labels


def _truths(signal: TrainingSignal, labels: NDArray[np.str_]) -> NDArray[np.int64]:
    if signal.topic in _NORMAL_FINGERS:
        return np.full(len(labels), NOT_VENTRICULAR)
    # Outside its fibrillation, cudb calls every beat normal.
    if signal.topic == "fast wide" or not len(signal.beats):
        return np.full(len(labels), UNLABELLED)
    return np.array([_LABELS.get(label, NORMAL) if label else ARTEFACT for label in labels])
