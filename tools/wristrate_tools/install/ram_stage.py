"""Files that wait in a board's RAM, deflated, until the board has made room for them."""

import hashlib
import zlib

from mpremote.transport_serial import SerialTransport
from tqdm import tqdm

from wristrate_tools.errors import UserError
from wristrate_tools.install.pack import HEADER_BYTES
from wristrate_tools.install.pack import PATH as PACK_PATH

# Each piece inflates to a block of flash, 4 KB.
_PIECE_BITS = 12
_WORKING_BYTES = 32 * 1024

# It follows copy.py's code, whose `digest` it uses.
_ON_BOARD = """
held = []
def can_hold(size):
    try:
        import deflate, gc
    except ImportError:
        return False
    gc.collect()
    return gc.mem_free() > size
def partition(users_mark):
    try:
        from vfs import rom_ioctl
    except ImportError:
        return None
    found = rom_ioctl(2, 0)
    return None if isinstance(found, int) or memoryview(found)[:3] == users_mark else found
def held_digest():
    total = hashlib.sha256()
    for piece in held:
        total.update(piece)
    return total.digest()
def next_piece():
    import deflate, io
    # The host gives up on a silent board.
    print(end='.')
    return deflate.DeflateIO(io.BytesIO(held.pop(0)), deflate.ZLIB).read()
def unload(path, pieces, wanted):
    with open(path, 'wb') as file:
        for _ in range(pieces):
            file.write(next_piece())
    if digest(path) != wanted:
        raise OSError('the flash did not keep ' + path)
def unload_to_rom(pieces, size, wanted, header):
    for block in range(pieces):
        rom.writeblocks(block, next_piece())
    if hashlib.sha256(memoryview(rom)[:size]).digest() != wanted:
        raise OSError('the ROM partition did not keep the firmware')
    rom.writeblocks(0, header, 0)
"""
_USERS_FILE_SYSTEM = b"\xd2\xcd\x31"


def with_header_only(files: dict[str, bytes]) -> dict[str, bytes]:
    """What the file system holds where the rest of the pack is only in the ROM partition."""
    return files | {PACK_PATH: files[PACK_PATH][:HEADER_BYTES]}


class RamStage:
    def __init__(self, board: SerialTransport) -> None:
        self._board = board
        self._pieces: list[bytes] = []
        self.unloading = ""
        board.exec(_ON_BOARD)

    def add_file(self, path: str, data: bytes) -> None:
        self.unloading += f"unload({path!r}, {self._add(data)}, {_digest(data)!r})\n"

    def has_partition(self) -> bool:
        """False if the board has no ROM partition, or its owner uses it."""
        self._board.exec(f"rom = partition({_USERS_FILE_SYSTEM!r})")
        return not self._board.eval("rom is None")

    def partition_holds(self, pack: bytes) -> bool:
        held = self._board.eval(f"hashlib.sha256(memoryview(rom)[:{len(pack)}]).digest()")
        return bool(held == _digest(pack))

    def add_to_partition(self, pack: bytes) -> bool:
        """False if has_partition is. The header goes last."""
        if not self.has_partition():
            return False
        header = pack[:HEADER_BYTES]
        data = b"\xff" * len(header) + pack[len(header) :]
        arguments = (self._add(data), len(data), _digest(data), header)
        self.unloading += f"unload_to_rom{arguments!r}\n"
        return True

    def send(self) -> bool:
        """False if they do not fit. Otherwise `unloading` is the code that writes them out."""
        board, total = self._board, sum(map(len, self._pieces))
        if not board.eval(f"can_hold({total + _WORKING_BYTES})"):
            return False
        with tqdm(total=total, desc="copying", unit="B", unit_scale=True, leave=False) as progress:
            for piece in self._pieces:
                board.exec(f"held.append({piece!r})")
                progress.update(len(piece))
        if board.eval("held_digest()") != _digest(b"".join(self._pieces)):
            raise UserError("the firmware was damaged on its way to the board; try another cable")
        return True

    def _add(self, data: bytes) -> int:
        size = 1 << _PIECE_BITS
        starts = range(0, len(data), size)
        self._pieces += [zlib.compress(data[at : at + size], 9, _PIECE_BITS) for at in starts]
        return len(starts)


def _digest(data: bytes) -> bytes:
    return hashlib.sha256(data).digest()
