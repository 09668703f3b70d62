"""Copies recordings from a board, never over another file."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import NoReturn

from mpremote.transport_serial import SerialTransport

from wristrate.recorder.places import FOLDER
from wristrate_tools.device import stored
from wristrate_tools.errors import UserError

__all__ = ["FOLDER", "copy_recording", "list_recordings"]

_CHUNK_BYTES = 2048


def list_recordings(board: SerialTransport) -> dict[str, int]:
    """Their sizes by name: oldest first beside the settings, and then on the flash chip."""

    def give_up(error: UserError) -> NoReturn:
        raise error

    return stored.sizes(board, give_up)


def copy_recording(
    board: SerialTransport, name: str, folder: Path, progress: Callable[[int, int], object]
) -> tuple[Path, bool]:
    """A local file whose SHA-256 is the board's, and whether it had to be copied."""
    source = stored.path_of(board, name)
    with stored.reading(name):
        digest = board.fs_hashfile(source, "sha256")
    for path in sorted(folder.glob(f"{Path(name).stem}*.wrr")):
        if path.is_file() and _digest(path) == digest:
            return path, False
    with stored.reading(name):
        data = board.fs_readfile(source, _CHUNK_BYTES, progress)
    path = stored.write_new(folder / name, data)
    if _digest(path) != digest:
        path.unlink()
        raise UserError(f"{name}: the copy differs from the watch's, which is kept; pull again")
    return path, True


def _digest(path: Path) -> bytes:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").digest()
