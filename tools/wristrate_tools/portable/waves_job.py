"""The features of each window of a signal, by which the firmware knows a fast, wide rhythm."""

from wristrate.computer.waves import HOP, WINDOW, Waves
from wristrate.meter import Meter
from wristrate.sampling import BLOCK, FrontEnd, words

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from io import BufferedReader
    from typing import Any


def run(codes: "BufferedReader", options: "dict[str, Any]") -> "Iterator[list[int]]":
    """Yields a row for each window. It is empty where the firmware would not ask its trees."""
    meter = Meter(FrontEnd(**options["front_end"]), lambda beat: None)
    waves = Waves(meter.history)
    block = words(BLOCK)
    while codes.readinto(block) == 2 * BLOCK:
        meter.process(block)
        now = meter.history.count
        if now % HOP == 0:
            measured = waves.take() and waves.measure()
            if now >= WINDOW:
                yield list(waves.features) if measured else []
