"""What a column's values say that it is. They outrank its name."""

from collections.abc import Mapping, Sequence

import numpy as np

from wristrate_tools.readers import choice, labels
from wristrate_tools.readers.source import Request, Unreadable, Values
from wristrate_tools.signals.likeness import Look

# A stray cell or two do not make a flag into a signal.
_MOST_STRAYS_SHARE = 0.002
_MOST_HELD_SHARE = 0.98
_MOST_COUNTED_SHARE = 0.7
_SPIKY = 2


def rises(values: Values) -> bool:
    """As a clock or a counter does, allowing for wraps, bad cells and many rows to a stamp."""
    steps = np.diff(values[~np.isnan(values)])
    ups, downs = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
    return bool(ups >= min(3, max(1, len(steps))) and downs <= ups / 20)


def is_lively(values: Values) -> bool:
    """Neither constant, nor binary, nor a figure that is held, nor a counter that wraps."""
    values = values[~np.isnan(values)]
    counts = np.sort(np.unique(values, return_counts=True)[1])
    if counts[:-2].sum() <= _MOST_STRAYS_SHARE * len(values):
        return False
    steps = np.diff(values)
    return bool(
        np.mean(steps == 0) < _MOST_HELD_SHARE and np.mean(steps == 1) < _MOST_COUNTED_SHARE
    )


def default_signal(
    names: Sequence[str],
    shown: Sequence[str],
    sample: Mapping[int, Values],
    request: Request,
    fs: float | None = None,
) -> int:
    """The ECG among the columns of `sample`, none of which rises.

    A lifeless column is taken only for want of any other, as a flat recording is a valid one.
    """

    def look(index: int) -> Look:
        return choice.look_of_values(sample[index], fs or choice.ANY_HZ)

    if not sample:
        raise Unreadable("it holds times or row numbers but no ECG samples; export it again")
    columns = choice.possible(names, list(sample), look)
    if not columns:
        raise Unreadable(
            f"none of its columns is an ECG; export the ECG itself, or give --signal one of "
            f"{labels.listing(shown)}"
        )
    lively = [index for index in columns if is_lively(sample[index])]
    if (named := _named_ecg(names, lively or columns)) is not None:
        return named
    if (named := _named_ecg(names, columns)) is not None:
        request.warnings.append(
            f"column {labels.describe(named, shown[named])} is named as an ECG but does not vary "
            "like one, so another is used; check that one, or give --signal"
        )
    scores = {index: _spikiness(sample[index]) for index in lively or columns}
    spikiest_first = sorted(scores, key=lambda index: -min(scores[index], _SPIKY))
    return choice.best_looking(spikiest_first, look, request)


def _named_ecg(names: Sequence[str], columns: list[int]) -> int | None:
    found = labels.default_ecg([names[index] for index in columns])
    return None if found is None else columns[found]


def _spikiness(values: Values) -> float:
    """About 1.25 for noise, 2 or more for an ECG, and 0 for a flag, a counter or a held figure."""
    steps = np.diff(values[~np.isnan(values)])
    if len(steps) < len(values) / 2 or not steps.any():
        return -1
    _, counts = np.unique(steps, return_counts=True)
    if len(counts) < 5 or counts.max() > 0.9 * len(steps):
        return 0
    # Over several rows, which lifts a QRS out of sample-to-sample noise.
    climbs = np.convolve(steps, np.ones(4))
    return float(np.sqrt(np.mean(climbs**2)) / np.mean(np.abs(climbs)))
