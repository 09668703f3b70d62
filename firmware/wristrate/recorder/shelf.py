"""The stored readings in both places, by number, for a phone. Any of this may allocate."""

import json
import os
from array import array
from errno import ENOENT
from struct import unpack_from

from wristrate.compat import const
from wristrate.recorder.places import Places, numbers_in, path_of
from wristrate.recorder.wrr import seal

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any, BinaryIO

# In bytes. The header follows the magic number; a whole file ends with these three.
_HEADER_AT = const(8)
_CHUNK_HEAD = const(8)
_LONGEST_CHUNK = const(2048)
_HEADLINE_BYTES = const(16)
_OUTCOME_BYTES = const(24)
_END_BYTES = const(12)


class Shelf:
    """Never formats the chip, which is awake until close(). An unknown number raises OSError."""

    def __init__(self, board: object) -> None:
        self._places = Places(board)
        self._folders: dict[int, str] = {}
        for folder in self._places.to_read():
            try:
                for number in numbers_in(folder):
                    self._folders[number] = folder
            except OSError:
                # Nothing was ever recorded there, or it is damaged. The other place still serves.
                pass

    def numbers(self) -> "list[int]":
        return sorted(self._folders)

    def summary(self, number: int) -> "tuple[int, tuple[int, ...] | None, int, int, int]":
        """Bytes, start, result, bpm and samples, from the file's two ends.

        The start is (year, month, day, hour, minute, second). What is unknown is None or 0.
        """
        with self.open(number) as file:
            start = _read_start(file)
            size = file.seek(0, 2)
            file.seek(max(size - _OUTCOME_BYTES - _END_BYTES, 0))
            tail = file.read()
        outcome, end = tail[:-_END_BYTES], tail[-_END_BYTES:]
        result = bpm = samples = 0
        if is_sound(end, b"E"):
            samples = unpack_from("<I", end, 4)[0]
        if is_sound(outcome, b"O"):
            result, _, bpm = unpack_from("<BBH", outcome, _CHUNK_HEAD)
        return size, start, result, bpm, samples

    def headline(self, number: int) -> bytes:
        """The body of the file's headline, or as many zeros if it has none."""
        with self.open(number) as file:
            file.seek(max(file.seek(0, 2) - _HEADLINE_BYTES - _OUTCOME_BYTES - _END_BYTES, 0))
            chunk = file.read(_HEADLINE_BYTES)
        whole = len(chunk) == _HEADLINE_BYTES and is_sound(chunk, b"L")
        return (chunk if whole else bytes(_HEADLINE_BYTES))[_CHUNK_HEAD:-2]

    def open(self, number: int, offset: int = 0) -> "BinaryIO":
        file: Any = open(self._path(number), "rb")  # noqa: SIM115
        file.seek(offset)
        return file

    def remove(self, number: int) -> None:
        os.remove(self._path(number))
        del self._folders[number]

    def free_bytes(self) -> int:
        """For new readings, in the place that they go to."""
        return self._places.free_bytes()

    def close(self) -> None:
        self._places.close()

    def _path(self, number: int) -> str:
        if number not in self._folders:
            raise OSError(ENOENT)
        return path_of(self._folders[number], number)


def is_sound(chunk: bytes, kind: bytes) -> bool:
    """Whether these bytes are just one chunk of that kind, with the right CRC."""
    if len(chunk) % 4 or chunk[:4] != b"\xa5" + kind + len(chunk).to_bytes(2, "little"):
        return False
    resealed = array("H", chunk)
    seal(resealed, len(resealed) - 1)
    return bytes(resealed) == chunk


def _read_start(file: "BinaryIO") -> "tuple[int, ...] | None":
    file.seek(_HEADER_AT)
    head = file.read(4)
    size = int.from_bytes(head[2:], "little")
    header = head + file.read(size - 4) if _CHUNK_HEAD < size <= _LONGEST_CHUNK else b""
    if not is_sound(header, b"H"):
        return None
    try:
        text = json.loads(header[_CHUNK_HEAD:-2])["start"]
        return (int(text[:4]),) + tuple(int(text[at : at + 2]) for at in range(5, 19, 3))
    except (ValueError, KeyError, TypeError):
        return None
