"""How much heap and stack the watch leaves free with every part on."""

from collections.abc import Sequence

from wristrate_tools.emulator.nrf.client import Client
from wristrate_tools.emulator.nrf.watch import NrfWatch, flashed

EVERY_PART = dict.fromkeys(("computer", "guided", "clock", "record", "radio"), True)

_HEAP_KB = 188


def started_without(heap_kb: int, codes: Sequence[int]) -> NrfWatch:
    """A second after sampling began, or failed to. So much of the heap was taken beforehand."""
    ballast = {"boot.py": f"ballast = bytearray({heap_kb * 1024})".encode()}
    watch = NrfWatch(flashed("watch", **EVERY_PART) | ballast, codes)
    watch.fit_clock()
    watch.tap()
    watch.run(5, until=lambda: watch.started or watch.off)
    watch.run(1, until=lambda: watch.off)
    return watch


def is_measuring(watch: NrfWatch) -> bool:
    chip = watch.flash_chip
    recording = chip is not None and not chip.asleep
    return bool(watch.started) and not watch.off and watch.bluetooth.advertising and recording


def free_heap_kb(codes: Sequence[int]) -> int:
    """The most that can be taken away. So it allows for the worst moment, and for fragments."""
    enough, too_much = 0, _HEAP_KB
    while too_much - enough > 1:
        tried = (enough + too_much) // 2
        if is_measuring(started_without(tried, codes)):
            enough = tried
        else:
            too_much = tried
    return enough


def whole_reading(heap_kb: int, codes: Sequence[int]) -> NrfWatch:
    """From the tap until it is off, with a client that takes all that it sends."""
    watch = started_without(heap_kb, codes)
    if is_measuring(watch):
        Client(watch, *(c.uuid for c in watch.bluetooth.characteristics.values() if c.subscribable))
    watch.run(60, until=lambda: watch.off)
    return watch
