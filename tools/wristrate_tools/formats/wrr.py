"""The watch's .wrr format, which docs/recorder.md gives. Every version stays readable."""

import json
import mmap
import re
import struct
from array import array
from binascii import crc_hqx
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from datetime import datetime
from typing import Any, NamedTuple

import numpy as np

from wristrate.sampling import LOST, FrontEnd
from wristrate_tools.errors import UserError
from wristrate_tools.signals.recording import Codes

MAGIC = b"\x89WRR\r\n"
VERSION = 1
START = MAGIC + VERSION.to_bytes(2, "little")
START_SIZE = len(START)
LONGEST_CHUNK = 2048

HEADER, SAMPLES, BEAT, READING, COMPUTER, END = b"H", b"S", b"B", b"R", b"C", b"E"
_KIND, _HEADLINE_KIND, _OUTCOME_KIND = b"K", b"L", b"O"

_MARK = b"\xa5"
_HEAD = struct.Struct("<xcHI")
_CRC_SIZE = 2
_READING = struct.Struct("<3H")
_COMPUTER = struct.Struct("<3Ih")
_OUTCOME = struct.Struct("<2B6H")
_HEADLINE = struct.Struct("<2B2H")
_LEAST_BODY = {
    READING: _READING.size,
    COMPUTER: _COMPUTER.size,
    _KIND: 2,
    _HEADLINE_KIND: _HEADLINE.size,
    _OUTCOME_KIND: _OUTCOME.size,
}
_START_TIME = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d", re.ASCII)
_POSSIBLE_HEAD = re.compile(rb"\xa5[A-Z].{6}", re.DOTALL)
_PADDING = b"."
_NO_ST = -32768
_NO_RMSSD = 0xFFFF

Bytes = bytes | mmap.mmap


class Chunk(NamedTuple):
    """`start` and `stop` are offsets into the bytes that were searched."""

    kind: bytes
    sample: int
    body: bytes
    start: int
    stop: int


class Reading(NamedTuple):
    sample: int
    bpm: int
    verdict: int
    samples_per_minute: int

    @classmethod
    def from_chunk(cls, chunk: Chunk) -> "Reading":
        return cls(chunk.sample, *_READING.unpack_from(chunk.body))


class Results(NamedTuple):
    sample: int
    normal: int
    ventricular: int
    unknown: int
    st_uv: int | None

    @classmethod
    def from_chunk(cls, chunk: Chunk) -> "Results":
        normal, ventricular, unknown, st_uv = _COMPUTER.unpack_from(chunk.body)
        return cls(chunk.sample, normal, ventricular, unknown, None if st_uv == _NO_ST else st_uv)


class Outcome(NamedTuple):
    """The whole reading, as the watch judged it. `result` is one of the computer's codes."""

    result: int
    inverted: bool
    bpm: int
    rmssd_ms: int | None
    normal: int
    ventricular: int
    unknown: int
    early: int

    @classmethod
    def from_chunk(cls, chunk: Chunk) -> "Outcome":
        result, flags, bpm, rmssd_ms, *counts = _OUTCOME.unpack_from(chunk.body)
        rmssd_ms = None if rmssd_ms == _NO_RMSSD else rmssd_ms
        return cls(result, bool(flags & 1), bpm, rmssd_ms, *counts)


class Headline(NamedTuple):
    """What the wearer was told. `code` is one of the computer's, and `bpm` what it is about."""

    code: int
    bpm: int | None
    qrs_ms: int | None
    p_wave: bool | None

    @classmethod
    def from_chunk(cls, chunk: Chunk) -> "Headline":
        code, p_wave, bpm, qrs_ms = _HEADLINE.unpack_from(chunk.body)
        return cls(code, bpm or None, qrs_ms or None, {1: False, 2: True}.get(p_wave))


def chunks(data: Bytes, position: int = 0) -> Iterator[Chunk]:
    """Every whole chunk with a right CRC. Whatever lies between them is passed over."""
    while found := _POSSIBLE_HEAD.search(data, position):
        start = found.start()
        position = start + 1
        kind, size, sample = _HEAD.unpack(found.group())
        least = _HEAD.size + _LEAST_BODY.get(kind, 0) + _CRC_SIZE
        if size % 4 or not least <= size <= min(LONGEST_CHUNK, len(data) - start):
            continue
        covered = data[start : start + size - _CRC_SIZE]
        crc = data[start + size - _CRC_SIZE : start + size]
        if crc_hqx(covered, 0xFFFF) == int.from_bytes(crc, "little"):
            position = start + size
            yield Chunk(kind, sample, covered[_HEAD.size :], start, position)


def encode(kind: bytes, sample: int, body: bytes) -> bytes:
    """One chunk. The body's length must be 2 more than a multiple of 4."""
    covered = _MARK + _HEAD.pack(kind, _HEAD.size + len(body) + _CRC_SIZE, sample)[1:] + body
    return covered + crc_hqx(covered, 0xFFFF).to_bytes(_CRC_SIZE, "little")


def check_start(data: Bytes, name: str) -> None:
    if len(data) < START_SIZE or data[: len(MAGIC)] != MAGIC:
        raise UserError(f"{name}: it does not begin as a watch recording does; pull it again")
    version = int.from_bytes(data[len(MAGIC) : START_SIZE], "little")
    if not 1 <= version <= VERSION:
        raise UserError(
            f"{name}: it is in format version {version}, and this wristrate reads only version "
            f"{VERSION}; upgrade wristrate"
        )


class Contents:
    """All that a file holds. Times are sample numbers; `front_end` is None without a header."""

    def __init__(self, data: Bytes, name: str) -> None:
        check_start(data, name)
        self.front_end: FrontEnd | None = None
        self.settings: dict[str, Any] = {}
        self.beats: list[int] = []
        self.readings: list[Reading] = []
        self.results: list[Results] = []
        # By the wearer's clock, with no zone.
        self.start: datetime | None = None
        # For each beat that was judged: its kind, and whether it came early.
        self.kinds: dict[int, tuple[int, bool]] = {}
        self.outcome: Outcome | None = None
        self.headline: Headline | None = None
        self.length = 0
        self.ended = False
        # Samples that the watch itself marked LOST, and stretches that the file no longer holds.
        self.lost = 0
        self.gaps: list[range] = []
        self.damaged_bytes = 0
        self._data = data
        self._firsts, self._counts, self._offsets = array("q"), array("q"), array("q")
        position = START_SIZE
        for chunk in chunks(data, position):
            self.damaged_bytes += len(data[position : chunk.start].strip(_PADDING))
            position = chunk.stop
            self._take(chunk)
            if self.ended:
                break
        self.trailing_bytes = len(data) - position

    def codes(self, start: int, stop: int) -> Codes:
        """Those samples, LOST where the file does not hold them."""
        stop = max(start, min(stop, self.length))
        codes = np.full(stop - start, LOST, np.uint16)
        earliest = max(bisect_right(self._firsts, start) - 1, 0)
        for i in range(earliest, bisect_left(self._firsts, stop)):
            first = self._firsts[i]
            low, high = max(first, start), min(first + self._counts[i], stop)
            if low < high:
                offset = self._offsets[i] + 2 * (low - first)
                codes[low - start : high - start] = np.frombuffer(
                    self._data, "<u2", high - low, offset
                )
        return codes

    def _take(self, chunk: Chunk) -> None:
        if chunk.kind == SAMPLES and chunk.sample < self.length:
            self.damaged_bytes += chunk.stop - chunk.start
        elif chunk.kind == SAMPLES:
            self._advance(chunk.sample)
            codes = np.frombuffer(chunk.body, "<u2")
            self._firsts.append(chunk.sample)
            self._counts.append(len(codes))
            self._offsets.append(chunk.start + _HEAD.size)
            self.length += len(codes)
            self.lost += int(np.count_nonzero(codes == LOST))
        elif chunk.kind == BEAT:
            self.beats.append(chunk.sample)
        elif chunk.kind == READING:
            self.readings.append(Reading.from_chunk(chunk))
        elif chunk.kind == COMPUTER:
            self.results.append(Results.from_chunk(chunk))
        elif chunk.kind == _KIND:
            self.kinds[chunk.sample] = (chunk.body[0], bool(chunk.body[1] & 1))
        elif chunk.kind == _HEADLINE_KIND:
            self.headline = Headline.from_chunk(chunk)
        elif chunk.kind == _OUTCOME_KIND:
            self.outcome = Outcome.from_chunk(chunk)
        elif chunk.kind == HEADER and self.front_end is None:
            self._take_header(chunk.body)
        elif chunk.kind == END:
            self._advance(chunk.sample)
            self.ended = True

    def _advance(self, sample: int) -> None:
        if sample > self.length:
            self.gaps.append(range(self.length, sample))
            self.length = sample

    def _take_header(self, body: bytes) -> None:
        try:
            facts = json.loads(body)
            circuit, self.settings = facts["front_end"], dict(facts["settings"])
            self.front_end = FrontEnd(
                int(circuit["span_uv"]), int(circuit["highpass_mhz"]), bool(circuit["calibrated"])
            )
            self.start = _start_time(facts.get("start"))
        except (ValueError, KeyError, TypeError, OverflowError, RecursionError):
            self.damaged_bytes += len(body)


def _start_time(text: object) -> datetime | None:
    if not isinstance(text, str) or not _START_TIME.fullmatch(text):
        return None
    try:
        return datetime.fromisoformat(text)
    except ValueError:
        return None
