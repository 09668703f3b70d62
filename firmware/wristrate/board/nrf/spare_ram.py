"""Moves the forests, 30 KB of them, from the heap to RAM that MicroPython does not use.

Only so does the computer fit where there is no ROM partition for them to stay in.
"""

import sys

from uctypes import bytearray_at

from wristrate.board.nrf.adc import BELOW_THE_RING, BEYOND_A_SHORT_RING
from wristrate.compat import const
from wristrate.detector.forest import Forest

_BLANK = const("wristrate.board.nrf.blank")
_COMPUTERS_FOLDER = const("/wristrate/computer")
_COMPUTERS_MODELS = ("ectopic_models", "rhythm_models", "wave_models")

# Where each free stretch starts and ends.
_free = [list(BEYOND_A_SHORT_RING), list(BELOW_THE_RING)]


def move_forests() -> None:
    """Call it once. The converter's ring must be short."""
    for name in _COMPUTERS_MODELS:
        _import_before_its_package(name)
    for name in [name for name in sys.modules if name.endswith("models")]:
        forests = [each for each in sys.modules[name].__dict__.values() if isinstance(each, Forest)]
        if sum(map(_move_tables, forests)):
            _drop_constants(name)
    # Nothing here is needed again, and it takes 1 KB.
    del sys.modules[__name__]
    delattr(sys.modules["wristrate.board.nrf"], "spare_ram")


def _import_before_its_package(name: str) -> None:
    """The package would bring in the whole computer, for which there is no room yet."""
    whole_name = "wristrate.computer." + name
    if whole_name not in sys.modules:
        sys.path.insert(0, _COMPUTERS_FOLDER)
        try:
            __import__(name)
        finally:
            sys.path.pop(0)
        sys.modules[whole_name] = sys.modules.pop(name)


def _move_tables(forest: Forest) -> int:
    """Gives how many were moved. One that finds no room stays in the heap."""
    moved = 0
    for name, table in forest.__dict__.items():
        if isinstance(table, bytes) and (place := _take(len(table))):
            place[:] = table
            setattr(forest, name, place)
            moved += 1
    return moved


def _take(size: int) -> "bytearray | None":
    for stretch in _free:
        start, end = stretch
        if start + size <= end:
            # The next begins at a whole word.
            stretch[0] = (start + size + 3) & ~3
            return bytearray_at(start, size)
    return None


def _drop_constants(whole_name: str) -> None:
    """A module keeps its constants for ever, so one with only its names takes its place."""
    __import__(_BLANK)
    module, copy = sys.modules[whole_name], sys.modules.pop(_BLANK)
    copy.__dict__.update(module.__dict__)
    sys.modules[whole_name] = copy
    for user in sys.modules.values():
        for name, value in user.__dict__.items():
            if value is module:
                setattr(user, name, copy)
