"""The pack of modules where it is not yet in the ROM partition, or cannot be.

`wristrate flash` puts this beside the pack, as `wristrate.pack_file`. It is seldom loaded.
"""

import errno
import gc
import io
from hashlib import sha256

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

_BLOCK_BYTES = const(4096)
_PLAIN_FILE = (0x8000, 0, 0, 0, 0, 0, 0, 0, 0, 0)
_FOLDER = (0x4000, 0, 0, 0, 0, 0, 0, 0, 0, 0)
# An entry of the index: the start of a path's digest, and then where the module is.
_KEY_BYTES = const(4)
_ENTRY_BYTES = const(7)
_MODULES_A_COLLECTION = const(8)
_LITTLE_HEAP = const(48 * 1024)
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
        self._opened = 0
        self._is_nearly_full = False
        size = file.seek(0, 2) - index
        file.seek(index)
        self._index = file.read(size)

    def mount(self, read_only: bool, make: bool) -> None:
        pass

    def stat(self, name: str) -> "tuple[int, ...]":
        return _PLAIN_FILE if self._start_of(name) else _FOLDER

    def open(self, name: str, mode: str) -> object:
        """The importer reads the whole of a module before it runs it, so one file serves all."""
        # Left to itself, the collector waits until the heap is full, and so in small pieces.
        self._opened += 1
        if self._is_nearly_full or self._opened % _MODULES_A_COLLECTION == 0:
            gc.collect()
            # Asking takes about as long as collecting.
            self._is_nearly_full = self._is_nearly_full or gc.mem_free() < _LITTLE_HEAP
        self._file.seek(self._start_of(name))
        return self._module

    def _start_of(self, name: str) -> int:
        """0 for a folder."""
        at = self._index.find(sha256(name.encode()).digest()[:_KEY_BYTES])
        if at < 0 or at % _ENTRY_BYTES:
            raise OSError(errno.ENOENT)
        return int.from_bytes(self._index[at + _KEY_BYTES : at + _ENTRY_BYTES], "little")
