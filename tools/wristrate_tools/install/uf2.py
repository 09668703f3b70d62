"""UF2, the format of the file that is dragged onto a board: blocks of 256 bytes with addresses."""

import struct
from collections.abc import Mapping
from typing import NamedTuple

SECTOR_BYTES = 4096

_PAGE_BYTES = 256
_ERASED = b"\xff"
_START, _END = b"UF2\nWQ]\x9e", b"0o\xb1\n"
_NOT_FOR_FLASH, _HAS_FAMILY = 0x1, 0x2000
# Start, flags, address, size, number, total, family, data and end.
_BLOCK = struct.Struct("<8s6I476s4s")


class Contents(NamedTuple):
    """`sectors` are by address, and whole: what the file leaves out of one is as if erased."""

    families: set[int]
    sectors: dict[int, bytes]


def decode(file: bytes) -> Contents:
    """ValueError, with the cause, if it is not one whole UF2 file."""
    if not file.startswith(_START):
        raise ValueError("it is not a UF2 file")
    blocks = list(_BLOCK.iter_unpack(file[: len(file) - len(file) % _BLOCK.size]))
    families: set[int] = set()
    sectors: dict[int, bytearray] = {}
    totals = set()
    for start, flags, address, size, _, total, family, data, end in blocks:
        if (start, size, end) != (_START, _PAGE_BYTES, _END) or address % _PAGE_BYTES:
            raise ValueError("it is damaged")
        totals.add(total)
        families.add(family if flags & _HAS_FAMILY else 0)
        if not flags & _NOT_FOR_FLASH:
            offset = address % SECTOR_BYTES
            sector = sectors.setdefault(address - offset, bytearray(_ERASED * SECTOR_BYTES))
            sector[offset : offset + size] = data[:size]
    if len(families) < 2 and totals != {len(blocks)}:
        raise ValueError("it is truncated, or several files joined")
    return Contents(families, {address: bytes(sector) for address, sector in sectors.items()})


def encode(sectors: Mapping[int, bytes], family: int) -> bytes:
    """Whole sectors in order, numbered from 0 under one total.

    The RP2040's boot ROM erases once for each 16 block numbers, whatever their addresses
    (erratum E14), and a bootloader restarts as soon as it has the total.
    """
    pages = [
        (address + offset, sectors[address][offset : offset + _PAGE_BYTES])
        for address in sorted(sectors)
        for offset in range(0, SECTOR_BYTES, _PAGE_BYTES)
    ]
    return b"".join(
        _BLOCK.pack(_START, _HAS_FAMILY, address, _PAGE_BYTES, n, len(pages), family, data, _END)
        for n, (address, data) in enumerate(pages)
    )
