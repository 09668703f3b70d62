"""One tolerant reader for every table of text: exports, serial logs and spreadsheets."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from wristrate_tools.readers import labels, limits, sample_rate
from wristrate_tools.readers.source import Request, Source, Unreadable, Values, level_step
from wristrate_tools.readers.spool import Spool
from wristrate_tools.readers.table import cells, columns, header, stamps, text
from wristrate_tools.readers.table.layout import Layout, discover
from wristrate_tools.readers.table.timeline import Timeline

_FIRST_ROWS = 1 << 18
# A few empty rows are layout. More, between samples that have no times, are missing samples.
_EMPTY_RUN = re.compile(r"\n{6,}(?=[^\n])")
_EMPTY_ROW = re.compile(r"\n[, \t]+(?=\n|$)")
_MOST_FOOTER_ROWS = 3
_NEARBY = 20


def open_table(path: Path, request: Request) -> Source:
    layout = discover(text.blocks(path))
    stated_fs = header.sample_rate(layout.header)
    choice = columns.choose(layout, request, has_rate=bool(stated_fs or request.fs))
    name = "" if choice.signal is None else layout.names[choice.signal]
    units = labels.unit_in(name) or header.units(layout.header)
    if choice.time is None:
        fs = sample_rate.settle(request, header=stated_fs)
        values, _ = _spool(layout, choice)
        return Source(fs, values.length, values.read, units)

    first_stamps = layout.sample[choice.time]
    unit = choice.seconds_per_unit or stamps.guess_unit(first_stamps)
    values, times = _spool(layout, choice)
    if times.length < 2:
        raise Unreadable("it is too short to show its sample rate; record for longer")
    stamps.mend(times, unit, choice.time in layout.clocks, request)
    timeline = Timeline(times)
    fs = sample_rate.settle(request, header=stated_fs, stamps=timeline.fs)
    if not limits.is_usable_rate(timeline.fs):
        return Source(fs, values.length, values.read, units)
    if not timeline.is_even:
        request.notes.append("the stamps are uneven, so the signal is resampled")
    even = timeline.resample(values)
    return Source(fs, even.length, even.read, units, level_step(values.read(0, _FIRST_ROWS)))


def _spool(layout: Layout, choice: columns.Choice) -> tuple[Spool, Spool]:
    values, times = Spool(), Spool()
    for piece, piece_times in _rows(layout, choice):
        if piece_times is not None:
            # A row with neither is no row; if samples are missing there, the times show it.
            is_row = ~(np.isnan(piece) & np.isnan(piece_times))
            piece = piece[is_row]
            times.append(piece_times[is_row])
        values.append(piece)
    _mend_ends(values)
    times.length = min(times.length, values.length)
    return values, times


def _rows(layout: Layout, choice: columns.Choice) -> Iterator[tuple[Values, Values | None]]:
    for block in layout.body:
        if choice.signal is None:
            yield _series(block, layout, choice)
            continue
        if choice.time is None:
            block = _EMPTY_ROW.sub("\n", block) if re.search(r"\n[, \t]", block) else block
            if "\n" * 6 in block:
                block = _EMPTY_RUN.sub(lambda run: "\n" + "!\n" * (len(run[0]) - 1), block)
        wanted = {choice.signal, *choice.lead_off, *([] if choice.time is None else [choice.time])}
        table = cells.columns(block, wanted, layout.clocks)
        piece = table[choice.signal]
        for flag in choice.lead_off:
            piece = np.where(table[flag] > 0, np.nan, piece)
        yield piece, None if choice.time is None else table[choice.time]


def _series(block: str, layout: Layout, choice: columns.Choice) -> tuple[Values, Values | None]:
    """Several samples to a line, which share its stamp if it has one."""
    if not choice.has_prefix:
        return cells.columns(block.replace(",", "\n"), [0], [])[0], None
    rows = [line.split(",") for line in block.split("\n")]
    pairs = "\n".join(f"{row[0]},{cell}" for row in rows for cell in row[1:] if cell.strip())
    table = cells.columns(pairs, [0, 1], layout.clocks & {0})
    return table[1], None if choice.time is None else table[0]


def _mend_ends(values: Spool) -> None:
    """A log starts and stops in the middle of a line, and an export may end with some words."""
    last = values.read(max(0, values.length - _MOST_FOOTER_ROWS - 1), values.length)
    if len(present := np.flatnonzero(~np.isnan(last))):
        values.length -= len(last) - 1 - int(present[-1])
    if values.length <= _NEARBY:
        return
    for end, start in ((0, 1), (values.length - 1, values.length - 1 - _NEARBY)):
        nearby = values.read(start, start + _NEARBY)
        own = values.read(end, end + 1)[0]
        if own == np.rint(own) and abs(own) * 4 < nearby.min() and np.ptp(nearby) < nearby.min():
            values.write(end, nearby[-1:] if end else nearby[:1])
