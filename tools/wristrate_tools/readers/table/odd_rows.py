"""Rows that are not samples: sums, means, footers, and lines that were cut."""

import numpy as np
from numpy.typing import NDArray

from wristrate_tools.readers.source import Values
from wristrate_tools.readers.spool import Spool

_MOST_AT_AN_END = 8
# Enough rows to hold some beats, and some batches of stamps.
_NEARBY = 1 << 13
_FEWEST_JUDGED = 100
_NEIGHBOURS = 20


def inner(column: Values) -> Values:
    """Without the rows at the ends, so that an odd one cannot disguise the column."""
    return column[_MOST_AT_AN_END:-_MOST_AT_AN_END] if len(column) > _FEWEST_JUDGED else column


def are_samples(values: Values, stamps: Values) -> NDArray[np.bool_]:
    """Not a row without time or value, nor one out of turn where its neighbours leave no room."""
    is_sample = ~(np.isnan(values) & np.isnan(stamps))
    rows = np.flatnonzero(is_sample)
    stamps = stamps[rows]
    steps = np.diff(stamps)
    if np.any(steps > 0):
        early, own, late = stamps[:-2], stamps[1:-1], stamps[2:]
        are_adjacent = (early < late) & (late - early < 1.5 * np.nanmedian(steps))
        is_sample[rows[1:-1]] = ~are_adjacent | ((early <= own) & (own <= late))
    return is_sample


def mend_ends(values: Spool, stamps: Spool) -> None:
    """A log starts and stops within a line, and an export may have sums or words at its ends."""
    if values.length <= _NEIGHBOURS:
        return
    first = values.read(0, _NEARBY)
    if _is_cut(first[0], first[1 : _NEIGHBOURS + 1]) or _are_wild(first)[0]:
        values.write(0, first[1:2])
    start = max(0, values.length - _NEARBY)
    last = values.read(start, values.length)
    if _is_cut(last[-1], last[-1 - _NEIGHBOURS : -1]):
        last[-1] = last[-2]
        values.write(values.length - 1, last[-1:])
    is_odd = _are_wild(last)
    if stamps.length:
        is_odd |= _are_out_of_turn(stamps.read(start, values.length))
    is_odd[:-_MOST_AT_AN_END] = False
    kept = int(is_odd.argmax()) if is_odd.any() else len(last)
    present = np.flatnonzero(~np.isnan(last[:kept]))
    if len(present) and kept - present[-1] <= _MOST_AT_AN_END:
        kept = int(present[-1]) + 1
    values.length = start + kept
    stamps.length = min(stamps.length, values.length)


def _are_wild(values: Values) -> NDArray[np.bool_]:
    """Further outside the range of the inner rows than that range is wide."""
    usual = inner(values)
    usual = usual[~np.isnan(usual)]
    if not len(usual) or not np.ptp(usual):
        return np.zeros(len(values), bool)
    return np.maximum(usual.min() - values, values - usual.max()) > np.ptp(usual)


def _are_out_of_turn(stamps: Values) -> NDArray[np.bool_]:
    """Missing where the inner rows have stamps, or a step unlike any of theirs."""
    steps = np.diff(stamps, prepend=stamps[:1])
    usual = inner(steps)
    if np.mean(np.isnan(usual)) > 0.1:
        return np.zeros(len(stamps), bool)
    return ~((steps >= 3 * min(0, np.nanmin(usual))) & (steps <= 3 * np.nanmax(usual)))


def _is_cut(value: float, neighbours: Values) -> bool:
    """A whole number that has lost some digits."""
    lowest = neighbours.min()
    return bool(value == np.rint(value) and abs(value) * 4 < lowest and np.ptp(neighbours) < lowest)
