"""The recordings on a board, in either place. A name is in only one of them."""

import contextlib
import itertools
import os
import re
import stat
from collections.abc import Callable, Iterator
from pathlib import Path

from mpremote.transport import TransportExecError
from mpremote.transport_serial import SerialTransport

from wristrate.recorder.places import CHIP_FOLDER, FOLDER
from wristrate_tools.device.flash_chip import open_chip
from wristrate_tools.errors import UserError
from wristrate_tools.formats.wrr import LONGEST_CHUNK, Contents

# Nothing that could lead out of the user's folder.
_NAME = re.compile(r"[\w-]+\.wrr", re.ASCII)
# The header is at one end, and the outcome within so many bytes of the other.
_TAIL_BYTES = 64
_READ_ENDS = """
with open({path!r}, 'rb') as file:
    ends = file.read({head})
    file.seek(max(len(ends), file.seek(0, 2) - {tail}))
    ends += file.read()
"""


def sizes(board: SerialTransport, on_fault: Callable[[UserError], object]) -> dict[str, int]:
    """By name, oldest first in each place."""
    found = {}
    for folder in (FOLDER, CHIP_FOLDER) if open_chip(board) else (FOLDER,):
        try:
            with reading(folder):
                entries = sorted(board.fs_listdir(folder)) if board.fs_isdir(folder) else []
        except UserError as error:
            on_fault(error)
            continue
        for entry in entries:
            if _NAME.fullmatch(entry.name) and not stat.S_ISDIR(entry.st_mode):
                found[entry.name] = entry.st_size
    return found


def path_of(board: SerialTransport, name: str) -> str:
    on_chip = f"{CHIP_FOLDER}/{name}"
    with reading(name):
        return on_chip if board.fs_exists(on_chip) else f"{FOLDER}/{name}"


def read_ends(board: SerialTransport, name: str) -> Contents | None:
    """The start, the outcome and the length, without the middle. None if it is no .wrr file."""
    path = path_of(board, name)
    with reading(name):
        board.exec(_READ_ENDS.format(path=path, head=LONGEST_CHUNK // 2, tail=_TAIL_BYTES))
    try:
        return Contents(board.eval("ends"), name)
    except UserError:
        return None


def remove(board: SerialTransport, name: str) -> None:
    board.fs_rmfile(path_of(board, name))


@contextlib.contextmanager
def reading(name: str) -> Iterator[None]:
    """Turns an error of the board's file system, but not of the link, into a UserError."""
    damaged = UserError(
        f"{name}: the watch cannot read it, as its flash is damaged; it is kept, "
        "and wristrate pull --reformat saves and then empties a damaged flash chip"
    )
    try:
        yield
    except TransportExecError as error:
        if "OSError" not in error.error_output:
            raise
        raise damaged from None
    except OSError as error:
        # mpremote gives the path in place of the message, which a failing port never does.
        if str(error.strerror).endswith(name):
            raise damaged from None
        raise


def write_new(wanted: Path, data: bytes) -> Path:
    """An emptied watch numbers from the start again, so a name that is taken gets -2, -3..."""
    others = (wanted.with_stem(f"{wanted.stem}-{number}") for number in itertools.count(2))
    path = next(each for each in itertools.chain([wanted], others) if not os.path.lexists(each))
    with path.open("xb") as file:
        try:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        except BaseException:
            with contextlib.suppress(OSError):
                file.close()
            path.unlink()
            raise
    return path
