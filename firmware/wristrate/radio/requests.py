"""What a phone may ask during a visit, and the watch's replies. docs/radio.md gives the packets.

A reply is a generator of packets, so that a file is never in memory and the watch can rest between
them. An empty packet is not sent: it asks for a rest in the middle of long work.
"""

import json
import sys
from hashlib import sha256
from struct import calcsize, pack, unpack_from

from wristrate.board.clock import set_time
from wristrate.board.link import LONGEST_PACKET
from wristrate.compat import const
from wristrate.radio.packing import packed
from wristrate.sampling import SAMPLE_HZ
from wristrate.settings import NUMBERS, SWITCHES
from wristrate.settings_editor import change_setting
from wristrate.settings_file import load_settings

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable, Generator, Iterable
    from typing import Any

    from wristrate.board.interface import Board
    from wristrate.recorder.shelf import Shelf

    Packets = Generator[bytes, None, None]

# A tag of the client's choice, then a letter.
_REQUEST_HEAD = const(2)
_DONE = const(0)
_REFUSED = const(1)
_FIRST_YEAR = const(2000)
_NO_START = const((_FIRST_YEAR, 0, 0, 0, 0, 0))
_LONGEST_SECONDS = const(0xFFFF)
# Enough to span the CRC of a chunk of samples.
_READ_SIZE = const(512)
_READS_A_REST = const(32)
_HEADLINE_SIZE = const(6)
# Until this release, all that the nRF52840 imports takes heap.
_RUNS_IN_PLACE = const((1, 28))


class Requests:
    def __init__(self, board: "Board", shelf: "Shelf") -> None:
        self._board = board
        self._shelf = shelf
        self._tag = 0
        self._head_sent = False
        # For each letter, the values that follow it, and what answers.
        self._kinds: dict[bytes, tuple[str, Callable[..., Packets]]] = {
            b"L": ("<", self._list),
            b"H": ("<", self._list_with_headlines),
            b"P": ("<HIH", self._read_packed),
            b"R": ("<HIH", self._read),
            b"D": ("<H", self._digest),
            b"X": ("<H16s", self._remove),
            b"T": ("<H5B", self._set_time),
            b"G": ("<", self._get_settings),
            b"S": ("<Bi", self._change_setting),
        }

    def answer(self, request: bytes, size: int) -> "Packets":
        """`size` is how much the client wrote, which may be more or less than `request` holds."""
        self._tag = request[0]
        self._head_sent = False
        try:
            layout, respond = self._kinds.get(request[1:_REQUEST_HEAD], ("<", None))
            if not respond or size != _REQUEST_HEAD + calcsize(layout):
                raise ValueError("that is not a request")
            yield from respond(*unpack_from(layout, request, _REQUEST_HEAD))
        except ValueError as error:
            yield from self._refuse(str(error))
        except OSError as error:
            yield from self._refuse(f"its storage failed ({error})")

    def _refuse(self, reason: str) -> "Packets":
        # In the middle of a body the words would pass for its bytes. The reply stays short instead.
        if not self._head_sent:
            yield from self._whole(reason.encode(), _REFUSED)

    def _head(self, size: int, status: int = _DONE) -> bytes:
        self._head_sent = True
        return pack("<BBI", self._tag, status, size)

    def _whole(self, body: bytes = b"", status: int = _DONE) -> "Packets":
        yield self._head(len(body), status)
        for start in range(0, len(body), LONGEST_PACKET):
            yield body[start : start + LONGEST_PACKET]

    def _list(self) -> "Packets":
        numbers = self._shelf.numbers()
        yield self._head(len(numbers) * LONGEST_PACKET)
        for number in reversed(numbers):
            yield self._entry(number)

    def _list_with_headlines(self) -> "Packets":
        numbers = self._shelf.numbers()
        yield self._head(len(numbers) * (LONGEST_PACKET + _HEADLINE_SIZE))
        yield from _in_packets(self._entry(each) + self._headline(each) for each in numbers[::-1])

    def _headline(self, number: int) -> bytes:
        try:
            return self._shelf.headline(number)
        except OSError:
            return bytes(_HEADLINE_SIZE)

    def _entry(self, number: int) -> bytes:
        try:
            size, start, result, bpm, samples = self._shelf.summary(number)
            # Numbers are used again, and without a clock two readings can have the same summary.
            with self._shelf.open(number, size // 2) as file:
                mark = sha256(file.read(_READ_SIZE)).digest()[:3]
        except OSError:
            # One that cannot be read must not hide the rest.
            return pack("<H", number) + bytes(LONGEST_PACKET - 2)
        start = start or _NO_START
        seconds = min(samples // SAMPLE_HZ, _LONGEST_SECONDS)
        facts = pack("<HIHHB", number, size, seconds, bpm, result)
        return facts + pack("<6B", start[0] - _FIRST_YEAR, *start[1:]) + mark

    def _read(self, number: int, offset: int, most: int) -> "Packets":
        with self._open(number) as file:
            count = _seek(file, offset, most)
            yield self._head(count)
            for done in range(0, count, LONGEST_PACKET):
                yield file.read(min(LONGEST_PACKET, count - done))

    def _read_packed(self, number: int, offset: int, most: int) -> "Packets":
        with self._open(number) as file:
            count = _seek(file, offset, most)
            # The size once unpacked. To learn the other, the watch would have to pack it twice.
            yield self._head(count)
            yield from _in_packets(packed(file, count))

    def _digest(self, number: int) -> "Packets":
        hasher = sha256()
        yield from self._feed(hasher, number)
        yield from self._whole(hasher.digest())

    def _remove(self, number: int, proof: bytes) -> "Packets":
        hasher = sha256()
        yield from self._feed(hasher, number)
        if not hasher.digest().startswith(proof):
            raise ValueError("the copy differs from the reading")
        self._shelf.remove(number)
        yield from self._whole()

    def _feed(self, hasher: "Any", number: int) -> "Packets":
        with self._open(number) as file:
            while True:
                for _ in range(_READS_A_REST):
                    piece = file.read(_READ_SIZE)
                    if not piece:
                        return
                    hasher.update(piece)
                yield b""

    def _open(self, number: int) -> "Any":
        if number not in self._shelf.numbers():
            raise ValueError("it has no such reading")
        return self._shelf.open(number)

    def _set_time(
        self, year: int, month: int, day: int, hour: int, minute: int, second: int
    ) -> "Packets":
        has_clock = set_time(self._board, (year, month, day, hour, minute, second))
        yield from self._whole(bytes([has_clock]))

    def _get_settings(self) -> "Packets":
        # From the file, which may have changed since the press.
        settings = load_settings()
        rows: list[Any] = [
            (name, getattr(settings, name), low, high) for name, _, low, high in NUMBERS
        ]
        rows += [(name, getattr(settings, name)) for name in SWITCHES]
        yield from self._whole(json.dumps(rows).encode())

    def _change_setting(self, place: int, value: int) -> "Packets":
        """By its place in the list above, as a name can be longer than a packet."""
        switch = place - len(NUMBERS)
        if switch < 0:
            change_setting(NUMBERS[place][0], value)
        elif switch < len(SWITCHES) and value in (0, 1):
            if value:
                _check_room_for(SWITCHES[switch])
            change_setting(SWITCHES[switch], bool(value))
        else:
            raise ValueError("that is not a setting and its value")
        yield from self._whole()


def _check_room_for(part: str) -> None:
    """A watch that ran out of memory at each press could never be reached again."""
    if not sys.platform.startswith("nrf") or sys.implementation.version >= _RUNS_IN_PLACE:
        return
    keeping = part in ("record", "radio", "clock")
    if part in ("guided", "computer") or (keeping and load_settings().computer):
        raise ValueError(f"{part} needs MicroPython 1.28, for its memory")


def _seek(file: "Any", offset: int, most: int) -> int:
    """Gives how many bytes there are to send from there."""
    size: int = file.seek(0, 2)
    if offset > size:
        raise ValueError("that is beyond the reading's end")
    file.seek(offset)
    return min(most, size - offset)


def _in_packets(pieces: "Iterable[bytes]") -> "Packets":
    waiting = b""
    for piece in pieces:
        waiting += piece
        while len(waiting) >= LONGEST_PACKET:
            yield waiting[:LONGEST_PACKET]
            waiting = waiting[LONGEST_PACKET:]
    if waiting:
        yield waiting
