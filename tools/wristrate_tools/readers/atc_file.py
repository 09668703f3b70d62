"""AliveCor Kardia's .atc: tagged blocks, each with a length before it and a checksum after."""

import struct
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from wristrate_tools.readers import dates, labels, sample_rate
from wristrate_tools.readers.leads import in_label
from wristrate_tools.readers.source import Request, Source, Unreadable

MAGIC = b"ALIVE\0\0\0"

_FIRST_BLOCK = len(MAGIC) + 4
_BLOCK_HEAD = struct.Struct("<4sI")
_CHECKSUM_BYTES = 4
# The kind of sample, samples a second, and nanovolts a count.
_FORMAT = struct.Struct("<BHH")
# The block of facts begins with the date of the recording, as in ISO 8601.
_DATE_BYTES = 32
_SIGNED_16_BITS = 1
_NO_SAMPLE = 32767
_LEAD_NAMES = ("I", "II", "III", "aVR", "aVL", "aVF", "V1", "V2", "V3", "V4", "V5", "V6")
_LEADS = {
    f"ecg{mark}".encode(): name for mark, name in zip(" 23456789abc", _LEAD_NAMES, strict=True)
}


class _Block(NamedTuple):
    data: bytes
    stated_bytes: int


def open_atc(path: Path, request: Request) -> Source:
    blocks = dict(_blocks(path))
    leads = {name: blocks[tag] for tag, name in _LEADS.items() if tag in blocks}
    if not leads or b"fmt " not in blocks or len(blocks[b"fmt "].data) < _FORMAT.size:
        raise Unreadable("it is a Kardia file, truncated or with no ECG in it; export it again")
    kind, stated_fs, nanovolts = _FORMAT.unpack_from(blocks[b"fmt "].data)
    if kind != _SIGNED_16_BITS:
        raise Unreadable(f"its Kardia sample format, {kind}, is unknown; export it as EDF")
    index = labels.choose(list(leads), request.signal)
    request.recorded = dates.in_text(
        blocks.get(b"info", _Block(b"", 0)).data[:_DATE_BYTES].decode("latin-1")
    )
    name, (data, stated_bytes) = list(leads.items())[index]
    request.notes.append(f"signal {labels.describe(index, name)}")
    request.lead = in_label(name)
    fs = sample_rate.settle(request, header=stated_fs)
    counts = np.frombuffer(data, "<i2", len(data) // 2)
    if len(data) < stated_bytes:
        request.warn_of_cut(len(counts), stated_bytes // 2, "samples")
    values = np.where(counts == _NO_SAMPLE, np.nan, counts * (nanovolts / 1000 or 1.0))
    units = "uV" if nanovolts else "counts"
    return Source(fs, len(values), lambda start, stop: values[start:stop], units)


def _blocks(path: Path) -> Iterator[tuple[bytes, _Block]]:
    content = path.read_bytes()
    at = _FIRST_BLOCK
    while at + _BLOCK_HEAD.size <= len(content):
        tag, size = _BLOCK_HEAD.unpack_from(content, at)
        at += _BLOCK_HEAD.size
        yield tag, _Block(content[at : at + size], size)
        at += size + _CHECKSUM_BYTES
