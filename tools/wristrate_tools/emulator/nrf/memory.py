"""How much heap and stack the watch leaves free with every part on."""

from collections.abc import Sequence

from wristrate_tools.emulator.nrf.client import Client
from wristrate_tools.emulator.nrf.watch import NrfWatch, flashed

EVERY_PART = dict.fromkeys(("computer", "guided", "clock", "record", "radio"), True)

# More than the parts can leave.
_MOST_FREE_KB = 64


def started_without(heap_kb: int, codes: Sequence[int]) -> NrfWatch:
    """Once every part has loaded and caught up, or failed to. So much heap was taken before."""
    ballast = {"boot.py": f"ballast = bytearray({heap_kb * 1024})".encode()}
    watch = NrfWatch(flashed("watch", **EVERY_PART) | ballast, codes)
    watch.fit_clock()
    watch.tap()
    watch.run(10, until=lambda: _is_recording(watch) or _has_failed(watch))
    watch.run(2.5, until=lambda: _has_failed(watch))
    return watch


def is_measuring(watch: NrfWatch) -> bool:
    return _is_recording(watch) and watch.bluetooth.advertising and not _has_failed(watch)


def _is_recording(watch: NrfWatch) -> bool:
    return bool(watch.started) and watch.flash_chip is not None and not watch.flash_chip.asleep


def _has_failed(watch: NrfWatch) -> bool:
    return watch.off or any(text == "Err2" for _, text, _ in watch.shown[-1:])


def free_heap_kb(codes: Sequence[int]) -> int:
    """The most that can be taken away. So it allows for the worst moment, and for fragments."""
    enough, too_much = 0, _MOST_FREE_KB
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
