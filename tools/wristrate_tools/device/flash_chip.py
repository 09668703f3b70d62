"""The computer's end of firmware/wristrate/recorder/chip.py."""

import hashlib
from collections.abc import Callable

from mpremote.transport_serial import SerialTransport

from wristrate_tools.errors import UserError

# An earlier release, or no firmware at all, still has the old place to pull from.
_OPEN = """
if 'chip' not in globals():
    chip = None
    try:
        from wristrate_board import Hardware
        from wristrate.recorder.places import Places
    except Exception:
        pass
    else:
        if hasattr(Hardware, 'open_flash'):
            chip = Places(Hardware()).chip
"""
_READER = """
import hashlib
total = hashlib.sha256()
piece = bytearray(chip.device.ioctl(5, 0))
def read_block(block):
    chip.device.readblocks(block, piece, 0)
    total.update(piece)
    return bytes(piece).rstrip(b'\\xff')
"""
_INSTEAD = "so new readings go to the small flash beside the settings"
WARNINGS = {
    "silent": f"the watch's flash chip does not answer, {_INSTEAD}; any that it holds are kept",
    "protected": f"other firmware has locked the watch's flash chip, {_INSTEAD}",
    "foreign": (
        f"the watch's flash chip holds other data or a damaged file system, {_INSTEAD}; "
        "wristrate pull --reformat saves a copy of the chip and then empties it"
    ),
}


def open_chip(board: SerialTransport) -> str | None:
    """Mounts it if it can, until the board restarts. Its state, or None if there is no chip."""
    board.exec(_OPEN)
    return board.eval("chip and chip.state")


def read_chip(board: SerialTransport, progress: Callable[[int, int], object]) -> bytes:
    """Every byte, checked against the watch's SHA-256."""
    board.exec(_READER)
    size, block_bytes = board.eval("(chip.size, len(piece))")
    image = bytearray()
    for block in range(size // block_bytes):
        image += board.eval(f"read_block({block})").ljust(block_bytes, b"\xff")
        progress(len(image), size)
    # A chip that has stopped answering reads as zeros, which would hash as well as any.
    if hashlib.sha256(image).digest() != board.eval("chip.device.wake() and total.digest()"):
        raise UserError("the copy of the flash chip differs from it, so it is kept; try again")
    return bytes(image)


def format_chip(board: SerialTransport) -> None:
    board.exec("chip.format()")
