"""The pack of modules where it is not yet in the ROM partition, or cannot be.

`wristrate flash` puts this beside the pack, as `wristrate.pack_file`. It is seldom loaded.
"""

import errno
import gc
import io
import json

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_BLOCK_BYTES = 4096
_PLAIN_FILE = (0x8000, 0, 0, 0, 0, 0, 0, 0, 0, 0)
_FOLDER = (0x4000, 0, 0, 0, 0, 0, 0, 0, 0, 0)
_OLD_PATHS = "old paths"
_MODULES_A_COLLECTION = 8
# A stream's answers to the importer's requests. It asks how much to read at a time, and closes.
_ANSWERS = {11: 255, 4: 0}


def copy_to(partition: "Any", file: "Any", header: bytes) -> None:
    """It takes about 5 s. The header goes last, so a copy that is cut short is made again."""
    rom, block = memoryview(partition), bytearray(_BLOCK_BYTES)
    for start in range(0, file.seek(0, 2), _BLOCK_BYTES):
        file.seek(start)
        file.readinto(block)
        if start == 0:
            block[: len(header)] = b"\xff" * len(header)
        partition.writeblocks(start // _BLOCK_BYTES, block)
        if rom[start : start + _BLOCK_BYTES] != block:
            return
    partition.writeblocks(0, header, 0)


class _Module(io.IOBase):
    """The file as the importer sees it, which it cannot close."""

    def __init__(self, file: "Any") -> None:
        self.readinto = file.readinto

    def ioctl(self, request: int, argument: int) -> int:
        return _ANSWERS.get(request, -errno.EINVAL)


class PackAsFile:
    """As much of a file system as `import` uses."""

    def __init__(self, file: "Any", index: int) -> None:
        self._file = file
        self._module = _Module(file)
        self._starts: dict[str, int] = {}
        self._opened = 0
        self._add_index(index)

    def mount(self, read_only: bool, make: bool) -> None:
        pass

    def stat(self, name: str) -> "tuple[int, ...]":
        """A folder's index is read when it is imported, and that of the old paths at a miss."""
        starts = self._starts
        if name.endswith(".mpy"):
            if name not in starts:
                self._add_index(starts[_OLD_PATHS])
            if name in starts:
                return _PLAIN_FILE
        elif name in starts:
            self._add_index(starts[name])
            return _FOLDER
        raise OSError(errno.ENOENT)

    def open(self, name: str, mode: str) -> object:
        """The importer reads the whole of a module before it runs it, so one file serves all."""
        # Left to itself, the collector waits until the heap is full, and so in small pieces.
        self._opened += 1
        if self._opened % _MODULES_A_COLLECTION == 0:
            gc.collect()
        self._file.seek(self._starts[name])
        return self._module

    def _add_index(self, start: int) -> None:
        self._file.seek(start)
        size = int.from_bytes(self._file.read(4), "little")
        self._starts.update(json.loads(self._file.read(size)))
