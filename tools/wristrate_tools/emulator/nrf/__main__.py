"""python -m wristrate_tools.emulator.nrf: what the firmware costs on the emulated nRF52840.

It prints the figures of docs/speed.md, in a few minutes.
"""

import sys
from collections.abc import Callable, Sequence

import numpy as np

from wristrate.radio import EVENTS_UUID, SAMPLES_UUID
from wristrate.sampling import SAMPLE_HZ
from wristrate_tools.emulator.nrf.client import MEASUREMENT, Client
from wristrate_tools.emulator.nrf.memory import EVERY_PART, free_heap_kb, whole_reading
from wristrate_tools.emulator.nrf.waking import pressed, seconds_to_wake, time_on
from wristrate_tools.emulator.nrf.watch import CLOCK_MHZ, CYCLES_AN_INSTRUCTION, NrfWatch, flashed
from wristrate_tools.errors import UserError
from wristrate_tools.signals.builtin import builtin_recording
from wristrate_tools.signals.front_end import digitise

# Once every part has loaded, a whole number of updates of the glass.
_FROM_S, _FOR_S = 9, 4
# Assumed, with the chip's linear regulator.
_RUNNING_MA = 6
# Each row's name, its settings, and what a client subscribes to.
_CASES: list[tuple[str, dict[str, bool], list[int | str]]] = [
    ("Rate monitor", {}, []),
    ("With `computer`", {"computer": True}, []),
    ("With `radio`, and a heart-rate client", {"radio": True}, [MEASUREMENT]),
    ("With `radio`, streaming too", {"radio": True}, [MEASUREMENT, EVENTS_UUID, SAMPLES_UUID]),
    ("Every part on, with no client", EVERY_PART, []),
]
# Each row's name, its settings, and how many readings are stored.
_WAKINGS: list[tuple[str, dict[str, bool], int]] = [
    ("Rate monitor", {}, 0),
    ("Every part on", EVERY_PART, 0),
    ("Every part on, with 80 stored readings", EVERY_PART, 80),
]


def count(
    codes: Sequence[int], settings: dict[str, bool], uuids: list[int | str]
) -> tuple[int, float]:
    """The instructions from the tap to the first sample, and those of each sample after it."""
    watch = NrfWatch(flashed("xiao_nrf52840", **settings), codes)
    watch.tap()
    to_start = _instructions(watch, 5, until=lambda: watch.started)
    began = watch.now
    if uuids:
        watch.run(_FROM_S, until=lambda: watch.bluetooth.advertising)
        Client(watch, *uuids)
    watch.run(began + _FROM_S - watch.now)
    measuring = _instructions(watch, _FOR_S, until=lambda: watch.off)
    if watch.off or watch.watchdog_resets:
        raise UserError("the emulated watch stopped before it was measured; run make test-board")
    return to_start, measuring / _FOR_S / SAMPLE_HZ


def _instructions(watch: NrfWatch, seconds: float, until: Callable[[], object]) -> int:
    before = watch.processor.instructions
    with watch.processor.counting():
        watch.run(seconds, until)
    return watch.processor.instructions - before


def main() -> None:
    codes = np.concatenate(list(digitise(builtin_recording(), "ad8232")[1])).tolist()
    _print_waking(codes)
    print("\n| Build | Instructions a sample | Awake | mA |\n|---|--:|--:|--:|")
    for name, settings, uuids in _CASES:
        _, each = count(codes, settings, uuids)
        awake = each * SAMPLE_HZ * CYCLES_AN_INSTRUCTION / (CLOCK_MHZ * 1e6)
        cells = (
            f"{round(each, -1):,.0f}",
            f"{100 * awake:.1f} %",
            f"{awake * _RUNNING_MA:.2f}",
        )
        print(f"| {name} | {' | '.join(cells)} |", flush=True)
    print("\n| With every part on | Free |\n|---|--:|")
    print(f"| Heap, at the worst moment | {free_heap_kb(codes)} KB |", flush=True)
    stack = whole_reading(0, codes).free_stack
    print(f"| Stack, at its deepest in a whole reading | {stack:,} bytes |")
    print("\n| On a new watch | On for | Awake for |\n|---|--:|--:|")
    for name, signal in (("A look at the time", []), ("A guided reading", codes * 2)):
        on_s, awake_s = time_on(signal)
        print(f"| {name} | {on_s:.1f} s | {awake_s:.2f} s |", flush=True)


def _print_waking(codes: Sequence[int]) -> None:
    print("| From the press | First sign | First sample | First number |\n|---|--:|--:|--:|")
    for name, settings, stored in _WAKINGS:
        waking = seconds_to_wake(pressed(settings, codes, stored))
        cells = ("None" if seconds is None else f"{seconds:.2f} s" for seconds in waking)
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    try:
        main()
    except UserError as error:
        sys.exit(str(error))
