"""What the flash holds: a MicroPython image, and the file system."""

import os
import struct
from collections.abc import Iterator
from pathlib import Path

from wristrate_tools.errors import UserError

VARIABLE = "MICROPYTHON_NRF_UF2"
FILES_START, BLOCKS, PROGRAM_BYTES = 0xB4000, 64, 32

_FAMILY = 0xADA52840
_UF2_BLOCK = struct.Struct("<4s8xII8xI476s4x")


def find_image() -> Path:
    """The SEEED_XIAO_NRF52 image that the environment names."""
    named = os.environ.get(VARIABLE)
    if not named:
        raise UserError(
            f"{VARIABLE} is not set; set it to a .uf2 file from "
            "https://micropython.org/download/SEEED_XIAO_NRF52/"
        )
    if not Path(named).is_file():
        raise UserError(f"{VARIABLE}={named}: no such file; correct it")
    return Path(named)


def uf2_pieces(image: bytes) -> Iterator[tuple[int, bytes]]:
    """Each block's address and data."""
    if not image or len(image) % _UF2_BLOCK.size:
        raise UserError(f"the image is not a whole .uf2 file; correct {VARIABLE}")
    for magic, address, size, family, data in _UF2_BLOCK.iter_unpack(image):
        if (magic, family) != (b"UF2\n", _FAMILY):
            raise UserError(f"the image is not a .uf2 file for the nRF52840; correct {VARIABLE}")
        yield address, data[:size]
