"""Finds the MicroPython image that the emulator boots."""

import os
from pathlib import Path

from wristrate_tools.download import fetch_once
from wristrate_tools.errors import UserError

_OFFICIAL = "https://micropython.org/resources/firmware/RPI_PICO-20250415-v1.25.0.uf2"


def find_image() -> Path:
    """The file that MICROPYTHON_UF2 names, else the official one, downloaded once."""
    if named := os.environ.get("MICROPYTHON_UF2"):
        if not Path(named).is_file():
            raise UserError(f"MICROPYTHON_UF2={named}: no such file; correct it or unset it")
        return Path(named)
    path = Path.home() / ".cache" / "wristrate" / _OFFICIAL.rpartition("/")[2]
    return fetch_once(_OFFICIAL, path, "download it and set MICROPYTHON_UF2 to the file")
