"""Beat-by-beat comparison, after ANSI/AAMI EC57."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from wristrate_tools.scoring.databases import Record, Seconds

WINDOW_S = 0.15
LEARNING_S = 300.0


@dataclass(frozen=True)
class Tally:
    """Events found, missed and falsely reported."""

    found: int = 0
    missed: int = 0
    false: int = 0

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(self.found + other.found, self.missed + other.missed, self.false + other.false)

    @property
    def sensitivity(self) -> float:
        return per_cent(self.found, self.found + self.missed)

    @property
    def predictivity(self) -> float:
        return per_cent(self.found, self.found + self.false)


def per_cent(part: int, whole: int) -> float:
    return 100 * part / whole if whole else float("nan")


def match(true: Seconds, reported: Seconds) -> NDArray[np.int64]:
    """For each true beat, the index of its reported partner within 150 ms, or -1. Closest first."""
    first = np.searchsorted(reported, true - WINDOW_S - 1e-9)
    stop = np.searchsorted(reported, true + WINDOW_S + 1e-9)
    pairs = [
        (abs(true[i] - reported[j]), i, j)
        for i in range(len(true))
        for j in range(first[i], stop[i])
    ]
    partners = np.full(len(true), -1, np.int64)
    taken = set()
    for _, i, j in sorted(pairs):
        if partners[i] < 0 and j not in taken:
            partners[i] = j
            taken.add(j)
    return partners


def is_scored(record: Record, times: Seconds, from_s: float = LEARNING_S) -> NDArray[np.bool_]:
    scored = times >= from_s
    for start, stop in record.flutter:
        scored &= (times < start) | (times > stop)
    return scored


def beat_errors(
    record: Record, reported: Seconds, from_s: float = LEARNING_S
) -> tuple[Seconds, Seconds]:
    """The times of the missed beats and of the false ones."""
    partners = match(record.beats, reported)
    unmatched = ~np.isin(np.arange(len(reported)), partners)
    missed = record.beats[(partners < 0) & is_scored(record, record.beats, from_s)]
    return missed, reported[unmatched & is_scored(record, reported, from_s)]


def score_beats(record: Record, reported: Seconds, from_s: float = LEARNING_S) -> Tally:
    return tally_errors(record, *beat_errors(record, reported, from_s), from_s)


def tally_errors(record: Record, missed: Seconds, false: Seconds, from_s: float) -> Tally:
    total = int(is_scored(record, record.beats, from_s).sum())
    return Tally(total - len(missed), len(missed), len(false))
