"""A table that is far too long is refused by its size and first rows, without reading it all.

Its size is counted in separators and line ends, since later rows have longer time stamps.
"""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from wristrate_tools.readers import limits, packing
from wristrate_tools.readers.source import Request, Unreadable
from wristrate_tools.readers.table import open_table
from wristrate_tools.scratch import scratch_file

_HEAD_BYTES = 1 << 23
_PROBES = 64
_PROBE_BYTES = 1 << 14
# A compressed file is judged by this share of it, up to so many bytes.
_PACKED_SHARE = 0.04
_MOST_PACKED_BYTES = 1 << 21
_STRETCHES = 4
# A table within these factors of the limit is left to the exact count.
_DOUBT = 1.05
_DOUBT_IF_PACKED = 1.4


class Forecast(NamedTuple):
    head: bytes
    marks: float
    doubt: float


def forecast(path: Path) -> Forecast | None:
    """None unless it has marks enough to be too long, at one to a sample."""
    fewest = limits.MOST_DAYS * 86400 * limits.LOWEST_HZ
    if packing.is_packed(path):
        found = _of_packed(path)
    else:
        found = _of_plain(path) if path.stat().st_size > fewest else None
    return found if found and found.marks > fewest else None


def check_table(found: Forecast, request: Request) -> None:
    with scratch_file() as path:
        path.write_bytes(found.head)
        head = open_table(path, replace(request, notes=[], warnings=[]))
    # Not its pauses, which take no room.
    samples = np.count_nonzero(~np.isnan(head.read(0, min(head.length, len(found.head)))))
    count = samples * found.marks / max(1, _marks_in(found.head))
    days = count / head.fs / 86400
    if days > limits.MOST_DAYS * found.doubt:
        raise Unreadable(
            f"by its size it lasts about {days:,.0f} days, over the limit of {limits.MOST_DAYS}; "
            "split it into shorter recordings"
        )
    limits.check_samples(count / found.doubt)


def _marks_in(block: bytes) -> int:
    return len(block) - len(block.translate(None, b"\n\r,;\t|"))


def _of_plain(path: Path) -> Forecast:
    size, marks = path.stat().st_size, 0
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
        for probe in range(_PROBES):
            file.seek(size * probe // _PROBES)
            marks += _marks_in(file.read(_PROBE_BYTES))
    return Forecast(head, marks * size / (_PROBES * _PROBE_BYTES), _DOUBT)


def _of_packed(path: Path) -> Forecast | None:
    """The rest is taken to pack as badly as the worst stretch seen, as a flat start packs well."""
    size = path.stat().st_size
    stretch = min(size * _PACKED_SHARE, _MOST_PACKED_BYTES) / _STRETCHES
    head = bytearray()
    marks = 0
    # Bytes read and marks found, at the start of each stretch.
    knots: list[tuple[int, int]] = []
    for block, position in packing.blocks(path, Request()):
        if not knots or position > knots[-1][0] + stretch:
            knots.append((position, marks))
        if len(knots) > _STRETCHES:
            read, found = np.diff(knots, axis=0).T
            rest = (size - position) * float(np.min(found / read))
            return Forecast(bytes(head), marks + rest, _DOUBT_IF_PACKED)
        head += block[: _HEAD_BYTES - len(head)]
        marks += _marks_in(block)
    return Forecast(bytes(head), marks, _DOUBT)
