"""Early beats of the usual shape, and RMSSD, against the cardiologists' labels."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from wristrate.computer.rhythm import EPOCH
from wristrate.sampling import SAMPLE_HZ
from wristrate_tools.playback.analysis import Epoch
from wristrate_tools.scoring.databases import Record

EARLY_LABELS = ("S", "A", "a", "J")
_NORMAL_LABELS = ("N", "L", "R")
_EPOCH_S = EPOCH / SAMPLE_HZ
_FEWEST_DIFFERENCES = 10
_TOLERANCE_MS = 10
_TOLERANCE = 0.25


class RmssdTally(NamedTuple):
    """Of the epochs whose labels give an RMSSD: all, those with ours, and those with it wrong."""

    epochs: int
    given: int
    wrong: int


def score_rmssd(record: Record, epochs: Iterable[Epoch]) -> RmssdTally:
    normal = np.isin(record.labels, _NORMAL_LABELS)
    between_normal = normal[:-2] & normal[1:-1] & normal[2:]
    differences_ms = 1000 * np.diff(record.beats, 2)[between_normal]
    times = record.beats[2:][between_normal]
    due = given = wrong = 0
    for epoch in epochs:
        inside = differences_ms[(times >= epoch.t - _EPOCH_S) & (times < epoch.t)]
        if len(inside) >= _FEWEST_DIFFERENCES:
            due += 1
            if epoch.rmssd_ms is not None:
                true_ms = np.sqrt(np.mean(inside**2))
                given += 1
                wrong += abs(epoch.rmssd_ms - true_ms) > max(_TOLERANCE_MS, _TOLERANCE * true_ms)
    return RmssdTally(due, given, int(wrong))
