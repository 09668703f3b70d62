"""Where recordings are kept: beside the settings, and on the flash chip of a board that has one."""

import os

from wristrate.compat import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from wristrate.recorder.chip import Chip

FOLDER = const("recordings")
CHIP_FOLDER = const("/chip/recordings")
_MOUNT_POINT = const("/chip")
# The two places number apart, so that names cannot clash even while the chip is out of reach.
_FIRST_ON_CHIP = const(10_001)
# Left free, so that a full watch can still take new firmware and settings, and remove a file.
_SPARE_BLOCKS = const(8)
# The nRF52840's own flash is small, and its upgrades wait in RAM, so half will do.
_NRF_BLOCKS = const(64)


class Places:
    """The chip, if there is one, is awake until close()."""

    def __init__(self, board: object) -> None:
        self.chip: Chip | None = None
        open_flash = getattr(board, "open_flash", None)
        if open_flash:
            # Imported here so that it takes no RAM on a board without one.
            from wristrate.recorder import chip

            self.chip = chip.Chip(open_flash(), _MOUNT_POINT)

    def to_read(self) -> "tuple[str, ...]":
        return (FOLDER, CHIP_FOLDER) if self.chip and self.chip.mounted else (FOLDER,)

    def to_write(self) -> "tuple[str, ...]":
        """The best first. A blank chip is formatted now."""
        chip = self.chip
        if chip and chip.state == "blank":
            try:
                chip.format()
            except OSError:
                pass
        return (CHIP_FOLDER, FOLDER) if chip and chip.state == "ready" else (FOLDER,)

    def free_bytes(self) -> int:
        """For new readings, in the place that they go to."""
        chip = self.chip
        if chip and chip.state == "blank":
            return chip.size
        block_bytes, blocks = room_in(_MOUNT_POINT if chip and chip.state == "ready" else ".")
        return block_bytes * blocks

    def close(self) -> None:
        if self.chip:
            self.chip.close()


def flash_state(board: object) -> str:
    """For `wristrate selftest`: one of the states of chip.py."""
    places = Places(board)
    places.close()
    return places.chip.state if places.chip else "silent"


def numbers_in(folder: str) -> "list[int]":
    stems = [name[:-4] for name in os.listdir(folder) if name.endswith(".wrr")]
    return [int(stem) for stem in stems if len(stem) >= 5 and stem.isdigit()]


def room_in(folder: str) -> "tuple[int, int]":
    """The bytes in a block, and how many more blocks recordings may take."""
    facts = os.statvfs(folder)
    spare = _SPARE_BLOCKS // 2 if facts[2] == _NRF_BLOCKS else _SPARE_BLOCKS
    return facts[0], max(facts[3] - spare, 0)


def path_of(folder: str, number: int) -> str:
    return f"{folder}/{number:05}.wrr"


def next_path(folder: str) -> str:
    """Makes the folder if need be."""
    try:
        os.stat(folder)
    except OSError:
        os.mkdir(folder)
    before_first = _FIRST_ON_CHIP - 1 if folder == CHIP_FOLDER else 0
    return path_of(folder, max(numbers_in(folder) + [before_first]) + 1)
