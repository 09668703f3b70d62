"""The ECG and its times among arrays of numbers, as MATLAB and NumPy save them."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from wristrate_tools.readers import evidence, labels, leads, sample_rate, unsigned
from wristrate_tools.readers.source import Request, Source, Unreadable, Values
from wristrate_tools.readers.spool import Spool
from wristrate_tools.readers.table import columns, header, stamps, timeline

_PIECE = 1 << 18
_SAMPLES_JUDGED = 1 << 16
_MOST_SIGNALS = 256


class Series(NamedTuple):
    name: str
    length: int
    read: Callable[[int, int], Values]


def series_in(name: str, array: Callable[[], Any]) -> Iterator[Series]:
    """The rows or the columns, whichever are longer. `array` is called anew for each read."""
    shape = array().shape
    if len(shape) in (1, 2) and min(shape) and max(shape) > 1:
        for index in range(min(*shape, _MOST_SIGNALS) if len(shape) == 2 else 1):

            def read(start: int, stop: int, index: int = index) -> Values:
                table = np.atleast_2d(array())
                line = table[index] if len(table) < table.shape[1] else table[:, index]
                return np.array(line[start:stop], float)

            yield Series(name, max(shape), read)


def open_series(
    found: Sequence[Series], request: Request, stated_fs: float | None = None
) -> Source:
    if not found:
        raise Unreadable("it holds no vector or matrix of numbers; save the ECG as one")
    names = [series.name for series in found]
    shown = [header.shown(name) for name in names]
    sample = {index: series.read(0, _SAMPLES_JUDGED) for index, series in enumerate(found)}
    has_rate = bool(stated_fs or request.fs)
    if request.signal is None:
        # What is far shorter is a list of beats or the like.
        shortest = max(series.length for series in found) / 20
        signals = {
            index: values
            for index, values in sample.items()
            if (found[index].length > shortest or labels.is_ecg(names[index]))
            and not evidence.rises(values)
        }
        lengths = {found[index].length for index in signals}
        as_long = {index: sample[index] for index in sample if found[index].length in lengths}
        clock = columns.time_column(names, as_long, has_rate) if len(signals) > 1 else None
        fs = None if clock is None else columns.rough_rate(names[clock], sample[clock])
        signal = evidence.default_signal(
            names, shown, signals, request, fs or stated_fs or request.fs
        )
    else:
        signal = labels.find(request.signal, names, shown)
    beside = {
        index: values
        for index, values in sample.items()
        if index != signal and found[index].length == found[signal].length
    }
    time = columns.time_column(names, beside, has_rate)
    request.notes.append(columns.describe_choice("signal", signal, time, shown))
    values, units = _spooled(found[signal]), labels.unit_in(names[signal])
    unsigned.restore_signs(values, request)
    request.lead = leads.in_label(names[signal])
    if time is None:
        fs = sample_rate.settle(request, header=stated_fs)
        return Source(fs, values.length, values.read, units)
    times = _spooled(found[time])
    unit = columns.time_unit(names[time]) or stamps.guess_unit(sample[time])
    stamps.mend(times, unit, False, request)
    return timeline.evenly_sampled(values, times, stated_fs, units, request)


def _spooled(series: Series) -> Spool:
    spool = Spool()
    for start in range(0, series.length, _PIECE):
        piece = series.read(start, start + _PIECE)
        spool.append(np.where(np.isfinite(piece), piece, np.nan))
    return spool
