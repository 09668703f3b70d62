"""EDF, EDF+ and BDF, through edfio.

edfio maps or loads a whole file, so it is handed a few data records at a time.
"""

import re
import warnings
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cached_property
from itertools import accumulate, islice, pairwise
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from wristrate_tools.readers import choice, dates, labels, limits, sample_rate
from wristrate_tools.readers.source import Request, Source, Unreadable
from wristrate_tools.readers.spool import Spool
from wristrate_tools.signals.likeness import Look

EDF_MAGIC = b"0       "
BDF_MAGIC = b"\xffBIOSEMI"
# EDF has no missing value and only whole data records, so annotations mark both.
GAP_ANNOTATION = "No signal"
END_ANNOTATION = "Recording ends"

_BLOCK = 256
_RECORDING = slice(88, 168)
_START_DATE = slice(168, 176)
_START_TIME = slice(176, 184)
_HEADER_SIZE = slice(184, 192)
_RECORD_COUNT = slice(236, 244)
_RECORD_SECONDS = slice(244, 252)
_SIGNAL_COUNT = slice(252, 256)
_LABEL_BYTES = 16
_BYTES_BEFORE_RANGES = 104
_BYTES_BEFORE_SAMPLE_COUNTS = 216
_BYTES_READ = 1 << 21
_RUNS_JUDGED = 8
_ANNOTATION = re.compile(rb"([+-]\d+(?:\.\d*)?)(?:\x15(\d+(?:\.\d*)?))?\x14([^\x00]*)")


def is_edf(start: bytes) -> bool:
    """A table's first line may also be a 0 and spaces, but not for a whole header's length."""
    return start.startswith(BDF_MAGIC) or (
        start.startswith(EDF_MAGIC) and not re.search(rb"[\r\n]", start[:_BLOCK])
    )


def _plain_header(header: bytes, signals: int) -> bytes:
    """With its size as it must be, and its numbers as edfio wants them."""
    plain = bytearray(header)
    plain[_HEADER_SIZE] = b"%-8d" % len(header)
    numbers = [_RECORD_COUNT.start, _RECORD_SECONDS.start]
    for before, count in ((_BYTES_BEFORE_RANGES, 4), (_BYTES_BEFORE_SAMPLE_COUNTS, 1)):
        numbers += [_BLOCK + before * signals + 8 * n for n in range(count * signals)]
    for at in numbers:
        number = header[at : at + 8].replace(b",", b".").strip()
        plain[at : at + 8] = re.sub(rb"(?<=\d)\.0*$", b"", number).ljust(8)
    return bytes(plain)


class _Records:
    """The file as a header and a row of equal data records."""

    def __init__(self, file: BinaryIO, size: int) -> None:
        self._file = file
        header = file.read(_BLOCK).replace(b"\0", b" ")
        signals = int(header[_SIGNAL_COUNT]) if size >= _BLOCK else 0
        if size < _BLOCK * (signals + 1):
            raise Unreadable("it is truncated within its EDF header; copy it again")
        fields = file.read(_BLOCK * max(signals, 0)).replace(b"\0", b" ")
        self._header = _plain_header(header + fields, signals)
        self._is_bdf = header.startswith(BDF_MAGIC)
        counts = self._header[_BLOCK + _BYTES_BEFORE_SAMPLE_COUNTS * signals :]
        sizes = [int(counts[8 * n : 8 * n + 8]) * (2 + self._is_bdf) for n in range(signals)]
        self.size = sum(sizes)
        self.annotations = [
            slice(*span)
            for n, span in enumerate(pairwise(accumulate(sizes, initial=0)))
            if fields[_LABEL_BYTES * n + 1 :].startswith(b"DF Annotations")
        ]
        self.count = (size - len(self._header)) // self.size
        if self.count < 1:
            raise Unreadable("it is truncated within its first data record; copy it again")
        # A recorder that was cut off leaves -1, 0 or nothing as the count.
        stated = self._header[_RECORD_COUNT].strip()
        self.stated = int(stated) if stated.isdigit() else 0
        self.count = min(self.count, self.stated or self.count)

    def start(self) -> datetime | None:
        """EDF+ marks a hidden date with an X, and leaves any date in the old field."""
        if self._header[_RECORDING].upper().startswith(b"STARTDATE X"):
            return None
        date, time = (self._header[field].decode("latin-1") for field in (_START_DATE, _START_TIME))
        return dates.day_first(date, time.replace(".", ":"))

    def look(self, index: int) -> Look:
        signals = [edf.signals[index] for edf in self._first_runs]
        values = np.concatenate([signal.data for signal in signals])
        return choice.look_of_values(values, signals[0].sampling_frequency)

    @cached_property
    def _first_runs(self) -> list[Any]:
        return [edf for _, edf in islice(self.runs(), _RUNS_JUDGED)]

    def runs(self) -> Iterator[tuple[bytes, Any]]:
        """The bytes of some records, and edfio's reading of them."""
        import edfio

        parse = edfio.read_bdf if self._is_bdf else edfio.read_edf
        run = max(1, _BYTES_READ // self.size)
        header = bytearray(self._header)
        self._file.seek(len(header))
        for first in range(0, self.count, run):
            count = min(run, self.count - first)
            header[_RECORD_COUNT] = b"%-8d" % count
            data = self._file.read(count * self.size)
            yield data, parse(bytes(header) + data, header_encoding="latin-1")


def open_edf(path: Path, request: Request) -> Source:
    with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
        try:
            return _read(_Records(file, path.stat().st_size), request)
        except (ValueError, ArithmeticError, LookupError, UnboundLocalError):
            # The error's own text may quote the header.
            raise Unreadable("its EDF header is damaged; export or copy it again") from None


def _read(records: _Records, request: Request) -> Source:
    _, edf = next(records.runs())
    index = choice.choose(edf.labels, records.look, request)
    signal = edf.signals[index]
    request.notes.append(f"signal {labels.describe(index, signal.label)}")
    stored_fs, per_record = signal.sampling_frequency, signal.samples_per_data_record
    fs = sample_rate.settle(request, header=stored_fs)
    limits.check_length(records.count * per_record, fs)
    if records.count < records.stated:
        request.warn_of_cut(records.count, records.stated, "data records")
    is_interrupted = edf.reserved[3:5] == "+D"

    spool = Spool()
    origin: float | None = None
    gaps: list[tuple[int, int]] = []
    end = None
    has_pauses = False
    for data, edf in records.runs():
        written = 0
        values = edf.signals[index].data
        for n in range(len(data) // records.size if records.annotations else 0):
            record = data[n * records.size : (n + 1) * records.size]
            notes = _ANNOTATION.findall(b"\0".join(record[span] for span in records.annotations))
            for order, (onset, duration, text) in enumerate(notes):
                origin = float(onset) if origin is None else origin
                at = round((float(onset) - origin) * stored_fs)
                texts = text.decode(errors="replace").split("\x14")
                # A record's first annotation is its own time.
                if not order and is_interrupted and at > spool.length + n * per_record - written:
                    limits.check_length(at, fs)
                    spool.append(values[written : n * per_record])
                    spool.append_gap(at - spool.length)
                    written = n * per_record
                    has_pauses = True
                if GAP_ANNOTATION in texts:
                    gaps.append((max(at, 0), at + round(float(duration or 0) * stored_fs)))
                if END_ANNOTATION in texts:
                    end = at
        spool.append(values[written:])
    if end is not None and 0 < spool.length - end < per_record:
        spool.length = end
    for start, stop in gaps:
        for first in range(start, min(stop, spool.length), _BYTES_READ):
            spool.write(first, np.full(min(_BYTES_READ, min(stop, spool.length) - first), np.nan))
    # EDF+ gives the fraction of a second as the first record's own time.
    if (start_time := records.start()) and abs(origin or 0) < dates.DAY_S:
        request.recorded = start_time + timedelta(seconds=origin or 0)
    source = Source(fs, spool.length, spool.read, _units(signal))
    return replace(source, gap_cause="pauses between its data records") if has_pauses else source


def _units(signal: Any) -> str | None:
    if signal.physical_min == signal.physical_max or signal.digital_min == signal.digital_max:
        return "counts"
    return labels.unit_named(signal.physical_dimension)
