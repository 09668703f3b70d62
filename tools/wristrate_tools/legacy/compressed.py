"""A file packed with gzip, bzip2 or xz, unpacked to a folder that the caller looks after."""

from pathlib import Path

from wristrate_tools.readers import packing
from wristrate_tools.readers.source import Request


def unpacked(path: Path, folder: Path, request: Request) -> Path:
    """The file itself if it is not packed, or else its content, in `folder`."""
    return packing.unpack(path, folder / path.stem, request) if packing.is_packed(path) else path
