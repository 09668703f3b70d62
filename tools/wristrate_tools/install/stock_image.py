"""MicroPython's own image for a board: where to get it, and where it keeps its files."""

import os
import re
import struct
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from wristrate_tools.download import fetch_once
from wristrate_tools.errors import UserError
from wristrate_tools.install import uf2
from wristrate_tools.install.boards import BoardFacts

RELEASES = "https://micropython.org/resources/firmware"
NRF_ROM_PARTITION = 0x74000

_RELEASE = "20260406-v1.28.0"
# The last release known to load the pinned mpy-cross's files.
_NEWEST_MICROPYTHON = [1, 29]
_MOST_BYTES = 1 << 26


class Storage(NamedTuple):
    """The file system's address and sectors, and how many of those a bootloader will write."""

    start: int
    sectors: int
    writable: int


def _rp2040_storage(program: bytes) -> Storage | None:
    """As the image tells picotool: a block device with the tag MP. ROMFS, if any, lies lower."""
    devices = [
        struct.unpack("<2I", e) for e in re.findall(rb"\x07\0MP...\x10(.{8})", program, re.S)
    ]
    start, size = max(devices, default=(0, 0))
    sectors = size // uf2.SECTOR_BYTES
    return Storage(start, sectors, sectors) if size and start >> 24 == 0x10 else None


def _nrf52840_storage(program: bytes) -> Storage | None:
    """Fixed by the XIAO's linker script. Its bootloader drops whatever lies from 0xEA000 up.

    The port's code holds both ends as whole words. It rounds the start up to a sector, so the
    compiler may have added to that already.
    """
    start, end = 0xB4000, 0xF4000
    words = {word for (word,) in struct.iter_unpack("<I", program)}
    has_ends = end in words and words & {start, start + uf2.SECTOR_BYTES - 1}
    if b"XIAO nRF52840" not in program or not has_ends:
        return None
    return Storage(start, *((to - start) // uf2.SECTOR_BYTES for to in (end, 0xEA000)))


@dataclass(frozen=True)
class Port:
    """`variable` may name a copy of the image. `program_bytes` is its file system's `progsize`."""

    family: int
    variable: str
    program_bytes: int
    storage_of: Callable[[bytes], Storage | None]
    entering_bootloader: str


_PORTS = {
    "RP2040": Port(
        family=0xE48BFF56,
        variable="MICROPYTHON_UF2",
        program_bytes=256,
        storage_of=_rp2040_storage,
        entering_bootloader="Hold BOOT while you plug the board in",
    ),
    "nRF52840": Port(
        family=0xADA52840,
        variable="MICROPYTHON_NRF_UF2",
        program_bytes=32,
        storage_of=_nrf52840_storage,
        entering_bootloader="Plug the board in and press its reset button twice",
    ),
}


class StockImage(NamedTuple):
    port: Port
    version: str
    sectors: dict[int, bytes]
    storage: Storage

    def rom_partition(self) -> int | None:
        """Its address on an nRF52840 that has one, where the port's code holds it as a word."""
        program = b"".join(sector for _, sector in sorted(self.sectors.items()))
        has_one = b"VfsRom" in program and (NRF_ROM_PARTITION,) in struct.iter_unpack("<I", program)
        return NRF_ROM_PARTITION if has_one and max(self.sectors) < NRF_ROM_PARTITION else None


def port_of(board: BoardFacts) -> Port:
    if board.chip not in _PORTS:
        raise UserError(
            f"{board.name}: no image can be made for its {board.chip}; use wristrate flash"
        )
    return _PORTS[board.chip]


def release_name(board: BoardFacts) -> str:
    """MicroPython's name for the board ends the address of its download page."""
    return f"{PurePosixPath(board.download).name}-{_RELEASE}.uf2"


def find(board: BoardFacts) -> Path:
    """The file that the port's variable names, or else the release, downloaded once."""
    if named := os.environ.get(port_of(board).variable):
        return Path(named)
    path = Path.home() / ".cache" / "wristrate" / release_name(board)
    is_new = not path.exists()
    remedy = f"download MicroPython from {board.download} and give it with --micropython"
    fetch_once(f"{RELEASES}/{path.name}", path, remedy)
    if is_new:
        try:
            load(path, board)
        except UserError:
            # A network's login page must not stay in the cache.
            path.unlink()
            raise UserError(f"{RELEASES}/{path.name}: it is not the image; {remedy}") from None
    return path


def load(path: Path, board: BoardFacts) -> StockImage:
    """A UserError unless it is a MicroPython that can run this board's firmware."""
    with path.open("rb") as file:
        content = file.read(_MOST_BYTES)
    try:
        return _checked(uf2.decode(content), board)
    except ValueError as error:
        oldest, newest = map(_dotted, (board.oldest_micropython, _NEWEST_MICROPYTHON))
        raise UserError(
            f"{path}: {error}; use a .uf2 of MicroPython {oldest} to {newest} from {board.download}"
        ) from None


def _checked(contents: uf2.Contents, board: BoardFacts) -> StockImage:
    port = port_of(board)
    if contents.families != {port.family}:
        raise ValueError(f"it is not for the {board.chip} of {board.name}")
    program = b"".join(sector for _, sector in sorted(contents.sectors.items()))
    if not (banner := re.search(rb"MicroPython v(\d+)\.(\d+)\.(\d+)", program)):
        raise ValueError("it is not MicroPython")
    version = [int(part) for part in banner.groups()]
    if version < board.oldest_micropython or version[:2] > _NEWEST_MICROPYTHON:
        raise ValueError(f"MicroPython {_dotted(version)} cannot run this firmware")
    if not (storage := port.storage_of(program)):
        raise ValueError("it is for another board, or keeps its files in an unknown place")
    if max(contents.sectors) >= storage.start:
        raise ValueError("it already holds a file system")
    return StockImage(port, _dotted(version), contents.sectors, storage)


def _dotted(version: list[int]) -> str:
    return ".".join(map(str, version))
