"""Copies recordings from a board, never over another file."""

import hashlib
import itertools
import os
import re
import stat
from collections.abc import Callable
from pathlib import Path

from mpremote.transport_serial import SerialTransport

from wristrate_tools.errors import UserError

FOLDER = "recordings"

# Nothing that could lead out of the user's folder.
_NAME = re.compile(r"[\w-]+\.wrr", re.ASCII)
_CHUNK_BYTES = 2048


def list_recordings(board: SerialTransport) -> dict[str, int]:
    """Their sizes by name, oldest first."""
    if not board.fs_isdir(FOLDER):
        return {}
    return {
        entry.name: entry.st_size
        for entry in sorted(board.fs_listdir(FOLDER))
        if _NAME.fullmatch(entry.name) and not stat.S_ISDIR(entry.st_mode)
    }


def copy_recording(
    board: SerialTransport, name: str, folder: Path, progress: Callable[[int, int], object]
) -> tuple[Path, bool]:
    """A local file whose SHA-256 is the board's, and whether it had to be copied."""
    source = f"{FOLDER}/{name}"
    digest = board.fs_hashfile(source, "sha256")
    for path in sorted(folder.glob(f"{Path(name).stem}*.wrr")):
        if path.is_file() and _digest(path) == digest:
            return path, False
    path = _write_new(folder / name, board.fs_readfile(source, _CHUNK_BYTES, progress))
    if _digest(path) != digest:
        path.unlink()
        raise UserError(f"{name}: the copy differs from the watch's, which is kept; pull again")
    return path, True


def _digest(path: Path) -> bytes:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").digest()


def _write_new(wanted: Path, data: bytes) -> Path:
    """An emptied watch numbers from 1 again, so a name that is taken gets -2, -3 and so on."""
    others = (wanted.with_stem(f"{wanted.stem}-{number}") for number in itertools.count(2))
    path = next(each for each in itertools.chain([wanted], others) if not os.path.lexists(each))
    with path.open("xb", buffering=0) as file:
        try:
            file.write(data)
            os.fsync(file.fileno())
        except BaseException:
            file.close()
            path.unlink()
            raise
    return path
