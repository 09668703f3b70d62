"""Replaces the firmware's files on a board, and nothing else.

New files are written under other names and verified first, so an interrupted copy leaves the old
firmware whole. Where the flash cannot hold both, as on the nRF52840, they wait in the board's RAM
instead, and the board makes the exchange by itself. Only if the RAM is too small as well is the old
firmware removed beforehand.
"""

import hashlib
import math
from collections.abc import Iterable
from functools import partial
from pathlib import PurePosixPath
from typing import NoReturn

from mpremote.transport_serial import SerialTransport
from tqdm import tqdm

from wristrate_tools.errors import UserError
from wristrate_tools.install import pack
from wristrate_tools.install.ram_stage import RamStage, with_header_only

_STAGE = "wristrate.new"
_RETIRED = "wristrate.old"
_BOARD_FILE = "wristrate_board.mpy"
# A source file would be imported in place of its compiled twin.
_OURS = ("main.py", "wristrate", "wristrate_board.py", _BOARD_FILE)
# The board's file stays to the last, to say which board this is should the copy be interrupted.
_EXPENDABLE = tuple(path for path in _OURS if path != _BOARD_FILE)
# The root's pair counts as the file system's own working room.
_BLOCKS_A_FOLDER = 2
_CHUNK_BYTES = 1024
_DIGESTS_A_CALL = 12

_ON_BOARD = """
import hashlib, os
def walk(path):
    try:
        mode = os.stat(path)[0]
    except OSError:
        return []
    inner = os.listdir(path) if mode & 0x4000 else ()
    return [p for name in inner for p in walk(path + '/' + name)] + [(path, mode & 0x4000)]
def remove(path):
    for name, folder in walk(path):
        (os.rmdir if folder else os.remove)(name)
def digest(path):
    with open(path, 'rb') as file:
        total = hashlib.sha256()
        while piece := file.read(1024):
            total.update(piece)
    return total.digest()
"""
_EXCHANGE = f"""
os.mkdir('{_RETIRED}')
for name in {_OURS!r}:
    if name in os.listdir(): os.rename(name, '{_RETIRED}/' + name)
for name in sorted(os.listdir('{_STAGE}'), reverse=True):
    os.rename('{_STAGE}/' + name, name)
"""


def replace_firmware(board: SerialTransport, files: dict[str, bytes]) -> bool:
    """False if the board had exactly these files already."""
    board.exec(_ON_BOARD)
    board.exec(_removing([_STAGE, _RETIRED]))
    ram = RamStage(board)
    # The pack would leave the file system no room for a recording.
    to_partition = pack.PATH in files and ram.has_partition()
    in_place = not to_partition or ram.partition_holds(files[pack.PATH])
    kept = with_header_only(files) if to_partition else files
    wanted = {name: hashlib.sha256(data).digest() for name, data in kept.items()}
    if in_place and _digests(board, _OURS) == wanted:
        return False
    folders = {str(folder) for name in files for folder in PurePosixPath(_STAGE, name).parents}
    making_folders = "".join(f"os.mkdir({folder!r})\n" for folder in sorted(folders - {"."}))
    room = _Room(board, len(folders))
    fits = room.blocks_for(files) <= room.free
    if to_partition:
        ram.add_to_partition(files[pack.PATH])
    if (to_partition or not fits) and room.holds_alone(kept) and _hold_in_ram(ram, kept):
        board.exec(_removing(_EXPENDABLE) + making_folders + ram.unloading + _EXCHANGE)
    elif fits or room.holds_alone(files):
        board.exec(_removing(() if fits else _EXPENDABLE) + making_folders)
        _copy_to_stage(board, files)
        board.exec(_EXCHANGE)
    else:
        free, needed = (n * room.block_bytes // 1024 for n in (room.free, room.blocks_for(files)))
        raise UserError(
            f"the board's flash has {free} KB free and the firmware needs {needed} KB; "
            "make room with wristrate pull or mpremote rm"
        )
    board.exec(_removing([_STAGE, _RETIRED]))
    return True


def installed_board_file(board: SerialTransport) -> bytes:
    """Empty if there is none. A power cut in the last step of a copy may have left it staged."""
    for path in (_BOARD_FILE, f"{_STAGE}/{_BOARD_FILE}"):
        if board.fs_exists(path):
            return bytes(board.fs_readfile(path))
    return b""


class _Room:
    """The blocks of the board's file system: those that are free, and those of the old firmware."""

    def __init__(self, board: SerialTransport, new_folders: int) -> None:
        self.block_bytes, _, _, self.free = board.eval("os.statvfs('.')[:4]")
        self._new_folders = new_folders
        found = board.eval(f"[(os.stat(p)[6], d) for at in {_EXPENDABLE!r} for p, d in walk(at)]")
        sizes = [size for size, is_folder in found if not is_folder]
        self._old = _blocks(sizes, self.block_bytes) + _BLOCKS_A_FOLDER * (len(found) - len(sizes))

    def blocks_for(self, files: dict[str, bytes]) -> int:
        sizes = map(len, files.values())
        return _blocks(sizes, self.block_bytes) + _BLOCKS_A_FOLDER * self._new_folders

    def holds_alone(self, files: dict[str, bytes]) -> bool:
        return bool(self.blocks_for(files) <= self.free + self._old)


def _hold_in_ram(ram: RamStage, files: dict[str, bytes]) -> bool:
    """False if they do not fit there."""
    for name, data in files.items():
        ram.add_file(f"{_STAGE}/{name}", data)
    return ram.send()


def _copy_to_stage(board: SerialTransport, files: dict[str, bytes]) -> None:
    total = sum(map(len, files.values()))
    with tqdm(total=total, desc="copying", unit="B", unit_scale=True, leave=False) as progress:
        for name, data in files.items():
            advance = partial(_advance, progress, progress.n)
            board.fs_writefile(f"{_STAGE}/{name}", data, _CHUNK_BYTES, advance)
    copied = _digests(board, [_STAGE])
    for name, data in files.items():
        if copied.get(f"{_STAGE}/{name}") != hashlib.sha256(data).digest():
            raise UserError(f"{name} was damaged on its way to the board; try another cable")


def _advance(progress: "tqdm[NoReturn]", before: float, written: int, _size: int) -> None:
    progress.update(before + written - progress.n)


def _blocks(sizes: Iterable[int], block_bytes: int) -> int:
    """The smallest files live inside their folder's blocks, which are kept in half-empty pairs."""
    small = block_bytes // 8
    return math.ceil(sum(size // (block_bytes - 8) + 1 if size > small else 0.5 for size in sizes))


def _digests(board: SerialTransport, paths: Iterable[str]) -> dict[str, bytes]:
    """A few at a time, so that a slow board is never silent for long."""
    names = board.eval(f"[p for at in {list(paths)!r} for p, d in walk(at) if not d]")
    found: dict[str, bytes] = {}
    for first in range(0, len(names), _DIGESTS_A_CALL):
        found |= board.eval(f"{{p: digest(p) for p in {names[first : first + _DIGESTS_A_CALL]!r}}}")
    return found


def _removing(paths: Iterable[str]) -> str:
    return "".join(f"remove({path!r})\n" for path in paths)
