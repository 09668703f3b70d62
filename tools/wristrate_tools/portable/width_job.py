"""The two measures from which the firmware works out the usual beat's width, for `make fit`."""

from wristrate.computer import Computer
from wristrate.meter import Meter
from wristrate.sampling import BLOCK, SAMPLE_MS, FrontEnd, words

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from io import BufferedReader
    from typing import Any


def run(codes: "BufferedReader", options: "dict[str, Any]") -> "Iterator[list[int]]":
    """Yields the span in ms and the spread at the end, if there is a usual beat."""
    front_end = FrontEnd(**options["front_end"])
    meter = Meter(front_end, lambda beat: computer.on_beat(beat))
    computer = Computer(meter.history, front_end)
    block = words(BLOCK)
    while codes.readinto(block) == 2 * BLOCK:
        meter.process(block)
    usual = computer.judge.usual_beat
    if usual.latest_ms:
        yield [SAMPLE_MS * (usual.end - usual.start), usual.spread]
