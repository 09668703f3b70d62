"""One tolerant reader for every table of text: exports, serial logs and spreadsheets."""

import re
from collections.abc import Iterator
from datetime import datetime
from itertools import chain
from pathlib import Path

import numpy as np

from wristrate_tools.readers import dates, evidence, labels, leads, limits, sample_rate, unsigned
from wristrate_tools.readers.source import Request, Source, Unreadable, Values
from wristrate_tools.readers.spool import Spool
from wristrate_tools.readers.table import (
    cells,
    columns,
    header,
    intervals,
    long_rows,
    odd_rows,
    packets,
    stamps,
    text,
    timeline,
)
from wristrate_tools.readers.table.layout import Layout, discover

# A few empty rows are layout. More, between samples that have no times, are missing samples.
_EMPTY_RUN = re.compile(r"\n{6,}(?=[^\n])")
_EMPTY_ROW = re.compile(r"\n[, \t]+(?=\n|$)")
_STAMPS_JUDGED = 1 << 16


def open_table(path: Path, request: Request) -> Source:
    if source := long_rows.open_long_rows(path, request):
        return source
    layout = discover(chain([request.sidecar], packets.one_sample_to_a_row(text.blocks(path))))
    stated_fs = header.sample_rate(layout.header) or _rate_in_a_column(layout)
    if not stated_fs:
        intervals.refuse(layout, request)
    choice = columns.choose(layout, request, has_rate=bool(stated_fs or request.fs))
    name = "" if choice.signal is None else layout.names[choice.signal]
    units = labels.unit_in(name) or header.units(layout.header)
    request.lead = leads.in_label(name) or leads.in_header(layout.header)
    request.recorded = _start(layout)
    if choice.time is None:
        fs = sample_rate.settle(request, header=stated_fs)
        values, _ = _spool(layout, choice, request)
        return Source(fs, values.length, values.read, units)

    values, times = _spool(layout, choice, request)
    if times.length < 2:
        raise Unreadable("it is too short to show its sample rate; record for longer")
    unit = choice.seconds_per_unit or stamps.guess_unit(times.read(0, _STAMPS_JUDGED))
    stamps.mend(times, unit, choice.time in layout.clocks, request)
    return timeline.evenly_sampled(values, times, stated_fs, units, request)


def _start(layout: Layout) -> datetime | None:
    """The first row's own date, if a clock runs down the rows, or else the header's."""
    has_clock = any(
        evidence.rises(layout.sample.get(index, np.empty(0))) for index in layout.clocks
    )
    stamped = dates.in_row(layout.first_row, layout.names) if has_clock else None
    return stamped or dates.in_header(layout.header)


def _rate_in_a_column(layout: Layout) -> float | None:
    for index, values in layout.sample.items():
        is_constant = len(values) and np.all(values == values[0])
        fs = sample_rate.in_field(layout.names[index], values[0]) if is_constant else None
        if fs and limits.is_usable_rate(fs):
            return fs
    return None


def _spool(layout: Layout, choice: columns.Choice, request: Request) -> tuple[Spool, Spool]:
    values, times = Spool(), Spool()
    for piece, piece_times in _rows(layout, choice):
        if piece_times is not None:
            is_sample = odd_rows.are_samples(piece, piece_times)
            piece = piece[is_sample]
            times.append(piece_times[is_sample])
        values.append(piece)
    unsigned.restore_signs(values, request)
    odd_rows.mend_ends(values, times)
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
        packet = choice.packet or (choice.signal,)
        wanted = {*packet, *choice.lead_off, *([] if choice.time is None else [choice.time])}
        table = cells.columns(block, wanted, layout.clocks)
        piece = np.column_stack([table[index] for index in packet])
        for flag in choice.lead_off:
            piece[table[flag] > 0] = np.nan
        yield piece.ravel(), None if choice.time is None else table[choice.time].repeat(len(packet))


def _series(block: str, layout: Layout, choice: columns.Choice) -> tuple[Values, Values | None]:
    """Several samples to a line, which share its stamp if it has one."""
    if not choice.has_prefix:
        return cells.columns(block.replace(",", "\n"), [0], [])[0], None
    rows = [line.split(",") for line in block.split("\n")]
    pairs = "\n".join(f"{row[0]},{cell}" for row in rows for cell in row[1:] if cell.strip())
    table = cells.columns(pairs, [0, 1], layout.clocks & {0})
    return table[1], None if choice.time is None else table[0]
