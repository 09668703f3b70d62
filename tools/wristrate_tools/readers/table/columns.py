"""Which column is the time, and which the ECG."""

import re
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from wristrate_tools.readers import evidence, labels, limits
from wristrate_tools.readers.source import Request, Unreadable, Values
from wristrate_tools.readers.table import header, packets, stamps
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

    `has_prefix` says that each such line begins with a time or a number of its own. `packet` has
    the columns that hold successive samples, where they are named; `signal` is the first of them.
    """

    signal: int | None
    time: int | None = None
    seconds_per_unit: float | None = None
    lead_off: tuple[int, ...] = ()
    has_prefix: bool = False
    packet: tuple[int, ...] = ()


def choose(layout: Layout, request: Request, has_rate: bool) -> Choice:
    names, sample = layout.names, layout.sample
    time = time_column(names, sample, has_rate, layout.clocks)
    others = [
        index
        for index, values in sample.items()
        if not (index in layout.clocks or _is_time_name(names[index]) or evidence.rises(values))
        and not np.isnan(values).all()
    ]
    seconds = 1.0 if time in layout.clocks else None if time is None else time_unit(names[time])
    if request.signal is None and _is_one_series(layout, others):
        request.notes.append("values read in order, several to a line")
        return Choice(
            None, time if time == 0 else None, seconds, has_prefix=bool(sample) and 0 not in others
        )

    shown = [header.shown(name) for name in names]
    lead_off = tuple(i for i in others if _LEAD_OFF.fullmatch("".join(labels.words(names[i]))))
    signals = {index: sample[index] for index in others if index not in lead_off}
    if request.signal is None and (packet := packets.numbered_columns(names, signals)):
        request.notes.append(f"columns {packet[0]} to {packet[-1]} read in order, as one signal")
        return Choice(packet[0], time, seconds, lead_off, packet=packet)
    if request.signal is None:
        fs = None if time is None else rough_rate(names[time], sample[time], seconds)
        fs = fs or header.sample_rate(layout.header) or request.fs
        signal = evidence.default_signal(names, shown, signals, request, fs)
    elif (signal := labels.find(request.signal, names or [""], shown or [""])) == time:
        raise Unreadable(
            f"column {signal} is the time; columns count from 0, so give --signal another of "
            f"{labels.listing(shown)}"
        )
    if not names:
        return Choice(None)
    request.notes.append(describe_choice("column", signal, time, shown))
    return Choice(signal, time, seconds, lead_off)


def rough_rate(name: str, times: Values, seconds_per_unit: float | None = None) -> float | None:
    """Near enough to tell what a signal looks like."""
    try:
        unit = seconds_per_unit or time_unit(name) or stamps.guess_unit(times)
        fs = 1 / (stamps.usual_step(times) * unit)
    except Unreadable:
        return None
    return fs if limits.is_usable_rate(fs) else None


def describe_choice(noun: str, signal: int, time: int | None, shown: list[str]) -> str:
    timing = "" if time is None else f", timed by {noun} {labels.describe(time, shown[time])}"
    return f"{noun} {labels.describe(signal, shown[signal])}{timing}"


def time_column(
    names: list[str], sample: dict[int, Values], has_rate: bool, clocks: Collection[int] = ()
) -> int | None:
    """The best of the columns that rise and are neither row numbers nor measurements."""
    merits = {}
    runs_backwards = False
    for index, column in sample.items():
        name, values = names[index], column[~np.isnan(column)]
        is_called_time = index in clocks or _is_time_name(name)
        if not evidence.rises(values):
            runs_backwards |= is_called_time and len(values) > 100 and evidence.rises(-values)
        elif index in clocks or not (_is_measured(name) or _counts_rows(values, name, has_rate)):
            # A stamp for every row is best, and a device's own count is steadier than a clock.
            merits[index] = (
                len(values) > len(column) / 2 and np.mean(np.diff(values) > 0) > 0.9,
                is_called_time or not name,
                index not in clocks,
                time_unit(name) is not None,
            )
    if runs_backwards and not any(map(evidence.rises, sample.values())):
        raise Unreadable("its times run backwards; sort the rows from the earliest")
    return max(merits, key=merits.__getitem__, default=None)


def time_unit(name: str) -> float | None:
    parts = labels.words(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name))
    for form, seconds in _SECONDS_PER.items():
        if any(re.fullmatch(form, part) for part in parts):
            return seconds
    return None


def _says_time(name: str) -> bool:
    return any(map(_TIME.fullmatch, labels.words(name))) or time_unit(name) is not None


def _is_time_name(name: str) -> bool:
    is_signal = labels.is_ecg(name) or labels.unit_in(name) in labels.MILLIVOLTS_PER
    return _says_time(name) and not is_signal


def _is_measured(name: str) -> bool:
    """Such as a temperature that creeps up; but "ECG time" is a time."""
    return labels.is_not_ecg(name) or (labels.is_ecg(name) and not _says_time(name))


def _counts_rows(values: Values, name: str, has_rate: bool) -> bool:
    """Steps of 1 are row numbers, unless they are called time and there is no other rate."""
    by_ones = np.mean(np.diff(values) == 1) > 0.9
    if _says_time(name):
        return bool(by_ones and has_rate and time_unit(name) is None)
    is_whole = bool(np.all(values == np.rint(values)))
    if is_whole and any(map(_COUNTER.fullmatch, labels.words(name))):
        return True
    return bool(by_ones and values[0] < _LEAST_EPOCH)


def _is_one_series(layout: Layout, columns: list[int]) -> bool:
    """Whether each line goes on where the one before ends."""
    if len(layout.sample) < 2 and layout.is_ragged:
        return True
    if len(columns) < 2 or sum(bool(layout.names[index]) for index in columns) > 1:
        return False
    table = np.column_stack([layout.sample[index] for index in columns])
    if len(table) < 4 or len(columns) > _MOST_LEADS:
        return True
    if layout.is_ragged:
        across, down = (packets.mean_size(np.diff(part)) for part in (table, table[:, 0]))
        return across < 2 * down
    return packets.rows_join(table)
