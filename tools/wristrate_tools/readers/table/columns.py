"""Which column is the time, and which the ECG."""

import re
from dataclasses import dataclass

import numpy as np

from wristrate_tools.readers import labels
from wristrate_tools.readers.source import Request, Unreadable, Values
from wristrate_tools.readers.table import header
from wristrate_tools.readers.table.layout import Layout

_SECONDS_PER = {
    r"ms|msecs?|milli(s|sec\w*|sek\w*)?|мс|毫秒": 1e-3,
    r"a?[uμ]s|usecs?|mi[ck]ro(s|sec\w*|sek\w*)?": 1e-6,
    r"ns|nano(s|sec\w*)?": 1e-9,
    r"s|secs?|second[se]*|sek(unden?)?|с|秒": 1.0,
    r"min(utes?)?": 60.0,
}
_TIME = re.compile(
    r"t|ts|.*time.*|zeit\w*|temps|tiempo|tempo|tijd|czas|epoch|elapsed|время|時間|时间"
)
_COUNTER = re.compile(r"n|no|nr|index|idx|n?seq\w*|samples?|counter|row|id|frame|packet")
_LEAD_OFF = re.compile(r"lo(p|m|n|plus|minus|[12])?|leads?off\w*")
_MOST_LEADS = 24
_LEAST_EPOCH = 1e9


@dataclass(frozen=True)
class Choice:
    """`signal` is None where the lines hold successive samples, not columns.

    `has_prefix` says that each such line begins with a time or a number of its own.
    """

    signal: int | None
    time: int | None = None
    seconds_per_unit: float | None = None
    lead_off: tuple[int, ...] = ()
    has_prefix: bool = False


def choose(layout: Layout, request: Request, has_rate: bool) -> Choice:
    sample = {index: v[~np.isnan(v)] for index, v in layout.sample.items()}
    names = layout.names
    rising = [index for index, values in sample.items() if _rises(values)]
    rising = [i for i in rising if not labels.is_ecg(names[i]) and not labels.is_not_ecg(names[i])]
    if (
        not rising
        and len(sample) > 1
        and any(
            _rises(-sample[i])
            for i in sample
            if len(sample[i]) > 100 and (i in layout.clocks or _is_time_name(names[i]))
        )
    ):
        raise Unreadable("its times run backwards; sort the rows from the earliest")
    stamps = [
        i for i in rising if i in layout.clocks or not _counts_rows(sample[i], names[i], has_rate)
    ]
    time = max(stamps, key=lambda index: _merit(index, layout, sample[index]), default=None)
    others = [
        index
        for index, values in sample.items()
        if index not in (*rising, *layout.clocks)
        and not _is_time_name(names[index])
        and len(values)
    ]
    seconds = 1.0 if time in layout.clocks else None if time is None else _time_unit(names[time])
    if request.signal is None and _is_one_series(layout, others):
        request.notes.append("values read in order, several to a line")
        return Choice(
            None, time if time == 0 else None, seconds, has_prefix=bool(sample) and 0 not in others
        )

    shown = [header.shown(name) for name in names]
    lead_off = tuple(i for i in others if _LEAD_OFF.fullmatch("".join(labels.words(names[i]))))
    if request.signal is None:
        signal = _default_signal(layout, [i for i in others if i not in lead_off], shown)
    elif (signal := labels.find(request.signal, names or [""], shown or [""])) == time:
        raise Unreadable(
            f"column {signal} is the time; columns count from 0, so give --signal another of "
            f"{labels.listing(shown)}"
        )
    if not names:
        return Choice(None)
    note = f"column {labels.describe(signal, shown[signal])}"
    if time is not None:
        note += f", timed by column {labels.describe(time, shown[time])}"
    request.notes.append(note)
    return Choice(signal, time, seconds, lead_off)


def _rises(values: Values) -> bool:
    """As a clock does, allowing for wraps, bad cells and many rows to a stamp."""
    steps = np.diff(values)
    ups, downs = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
    return bool(ups >= min(3, max(1, len(steps))) and downs <= ups / 20)


def _time_unit(name: str) -> float | None:
    parts = labels.words(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name))
    for form, seconds in _SECONDS_PER.items():
        if any(re.fullmatch(form, part) for part in parts):
            return seconds
    return None


def _is_time_name(name: str) -> bool:
    if labels.is_ecg(name) or labels.unit_in(name) in labels.MILLIVOLTS_PER:
        return False
    return any(map(_TIME.fullmatch, labels.words(name))) or _time_unit(name) is not None


def _counts_rows(values: Values, name: str, has_rate: bool) -> bool:
    """Steps of 1 are row numbers, unless they are called time and there is no other rate."""
    by_ones = np.mean(np.diff(values) == 1) > 0.9
    if _is_time_name(name):
        return bool(by_ones and has_rate and _time_unit(name) is None)
    is_whole = bool(np.all(values == np.rint(values)))
    if is_whole and any(map(_COUNTER.fullmatch, labels.words(name))):
        return True
    return bool(by_ones and values[0] < _LEAST_EPOCH)


def _merit(index: int, layout: Layout, values: Values) -> tuple[bool, ...]:
    """A stamp for every row is best, and a device's own count is steadier than a clock."""
    is_clock, name = index in layout.clocks, layout.names[index]
    return (
        len(values) > len(layout.sample[index]) / 2 and bool(np.mean(np.diff(values) > 0) > 0.9),
        is_clock or _is_time_name(name) or not name,
        not is_clock,
        _time_unit(name) is not None,
    )


def _is_one_series(layout: Layout, columns: list[int]) -> bool:
    """Whether each line goes on where the one before ends."""
    if not layout.sample:
        return True
    if len(columns) < 2 or sum(bool(layout.names[index]) for index in columns) > 1:
        return False
    table = np.column_stack([layout.sample[index] for index in columns])
    if len(table) < 4 or len(columns) > _MOST_LEADS:
        return True
    if layout.is_ragged:
        across = _mean(np.abs(np.diff(table, axis=1)))
        return across < 2 * _mean(np.abs(np.diff(table[:, 0])))
    # Where a line lasts whole cycles of the mains, hum hides the join; line less line has none.
    return _lines_join(table, 0.95) or _lines_join(np.diff(table, axis=0), 0.6)


def _lines_join(table: Values, most: float) -> bool:
    """The step from a line's end to the next line is like those along it, not those down it."""
    across = _mean(np.abs(np.diff(table, axis=1)))
    down = _mean(np.abs(np.diff(table, axis=0)))
    wrap = _mean(np.abs(table[1:, 0] - table[:-1, -1]))
    return wrap < most * down and wrap / 2 < across < 2 * wrap


def _mean(values: Values) -> float:
    present = values[~np.isnan(values)]
    return float(present.mean()) if len(present) else 0.0


def _default_signal(layout: Layout, columns: list[int], shown: list[str]) -> int:
    named = labels.default_ecg(
        [name * (index in columns) for index, name in enumerate(layout.names)]
    )
    if named is not None:
        return named
    if not columns:
        raise Unreadable("it holds times or row numbers but no ECG samples; export it again")
    columns = [index for index in columns if not labels.is_not_ecg(layout.names[index])]
    if not columns:
        raise Unreadable(
            f"none of its columns is an ECG; export the ECG itself, or give --signal one of "
            f"{labels.listing(shown)}"
        )
    scores = [_spikiness(layout.sample[index]) for index in columns]
    return next(i for i, score in zip(columns, scores, strict=True) if score >= min(max(scores), 2))


def _spikiness(values: Values) -> float:
    """About 1.25 for noise, 2 or more for an ECG, and 0 for a flag, a counter or a held figure."""
    steps = np.diff(values[~np.isnan(values)])
    if len(steps) < len(values) / 2 or not steps.any():
        return -1
    _, counts = np.unique(steps, return_counts=True)
    if len(counts) < 5 or counts.max() > 0.9 * len(steps):
        return 0
    # Over several rows, which lifts a QRS out of sample-to-sample noise.
    rises = np.convolve(steps, np.ones(4))
    return float(np.sqrt(np.mean(rises**2)) / np.mean(np.abs(rises)))
