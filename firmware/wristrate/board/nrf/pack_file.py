"""The pack of modules where it is not yet in the ROM partition, or cannot be.

`wristrate flash` puts this beside the pack, as `wristrate.pack_file`. It is seldom loaded.
"""

import errno
import gc
import io
import sys

import vfs
from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

_BLOCK_BYTES = const(4096)
# How a ROM file system begins, if the user has put one there.
_USERS_FILE_SYSTEM = const(b"\xd2\xcd\x31")
_PLAIN_FILE = (0x8000, 0, 0, 0, 0, 0, 0, 0, 0, 0)
_FOLDER = (0x4000, 0, 0, 0, 0, 0, 0, 0, 0, 0)
_OLD_PATHS = const("/old paths")
_MOST_DIGITS = const(7)
_MODULES_A_COLLECTION = const(8)
_LITTLE_HEAP = const(64 * 1024)
# A stream's answers to the importer's requests. It asks how much to read at a time, and closes.
_ANSWERS = {11: 255, 4: 0}


def load(file: "Any", header: bytes, partition: "Any") -> object:
    """Gives the file system to mount. `partition` is a number if there is none."""
    if not isinstance(partition, int):
        rom = memoryview(partition)
        # `wristrate flash` fills a partition that it finds, and puts only the header in the file.
        is_whole = file.read(1)
        if is_whole and rom[:3] != _USERS_FILE_SYSTEM:
            _copy_to(partition, file, header)
        if rom[: len(header)] == header:
            file.close()
            return vfs.VfsRom(rom[len(header) :])
    sys.modules["wristrate"].IS_READ_AS_FILE = True  # type: ignore[attr-defined]
    return PackAsFile(file, int.from_bytes(header[-4:], "little"))


def _copy_to(partition: "Any", file: "Any", header: bytes) -> None:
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
        self._opened = self._start = 0
        self._is_nearly_full = False
        self._top_index = index
        self._folder: list[str] | None = None
        self._index = b""

    def mount(self, read_only: bool, make: bool) -> None:
        pass

    def stat(self, path: str) -> "tuple[int, ...]":
        """This notes where a module starts. It reads the file itself, to spare the stack."""
        names = path.split("/")[1:]
        if path.endswith(".py"):
            raise OSError(errno.ENOENT)
        if names[:-1] == self._folder:
            self._start = self._find(names[-1])
        else:
            self._start = self._top_index
            for depth, name in enumerate(names):
                self._file.seek(self._start)
                size = int.from_bytes(self._file.read(4), "little")
                # Only the last index is kept, and as text. Parsed, they would take 6 KB.
                self._folder, self._index = names[:depth], self._file.read(size)
                self._start = self._find(name)
                if not self._start:
                    break
        if self._start:
            return _PLAIN_FILE if path.endswith(".mpy") else _FOLDER
        if path.endswith(".mpy") and not path.startswith(_OLD_PATHS):
            return self.stat(_OLD_PATHS + path)
        raise OSError(errno.ENOENT)

    def open(self, name: str, mode: str) -> object:
        """The importer has just called stat, and reads the whole module before it runs it."""
        # Left to itself, the collector waits until the heap is full, and so in small pieces.
        self._opened += 1
        if self._is_nearly_full or self._opened % _MODULES_A_COLLECTION == 0:
            gc.collect()
            # Asking takes about as long as collecting.
            self._is_nearly_full = self._is_nearly_full or gc.mem_free() < _LITTLE_HEAP
        self._file.seek(self._start)
        return self._module

    def _find(self, name: str) -> int:
        """Where a module or a further index starts, or 0 if this index has no such name."""
        key = f'"{name}":'.encode()
        at = self._index.find(key)
        if at < 0:
            return 0
        entry = self._index[at + len(key) : at + len(key) + _MOST_DIGITS]
        return int(entry.split(b",")[0].rstrip(b"}"))
