"""The whole firmware on the simulated board, from the press until it is off."""

from wristrate.display import segment_map
from wristrate.listener import Listener, Tally
from wristrate.meter import Beat
from wristrate.sampling import BLOCK, LEAD_OFF, SAMPLE_MS, FrontEnd
from wristrate.settings import Settings
from wristrate.watch import Watch
from wristrate_simulator.board import SimulatedBoard

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array
    from collections.abc import Iterator
    from io import BufferedReader
    from typing import Any


class _Observer(Listener):
    """Collects events. What is shown comes from the glass, never from the firmware's variables."""

    def __init__(self, board: SimulatedBoard, parts: "list[Any]") -> None:
        self._board = board
        self._parts = parts
        self.colon = False
        self._digits = board.lcd.digits()
        self.events: list[tuple[Any, ...]] = []

    def on_beat(self, beat: Beat) -> None:
        self.events.append(("beat", self._board.elapsed_ms, beat.at * SAMPLE_MS))

    def on_reading(self, bpm: int, verdict: int) -> None:
        self._add_display("display", verdict)

    def on_conclusion(self, result: int) -> None:
        [judge] = [part.judge for part in self._parts if isinstance(part, Tally)]
        self.events.append(("result", self._board.elapsed_ms, result, judge.headline()))

    def look(self) -> None:
        lcd = self._board.lcd
        if lcd.digits() != self._digits:
            self._add_display("page", None)
        if lcd.colon() != self.colon:
            self.colon = lcd.colon()
            self.events.append(("colon", self._board.elapsed_ms, self.colon))

    def _add_display(self, name: str, verdict: "int | None") -> None:
        lcd = self._board.lcd
        self._digits = lcd.digits()
        self.events.append((name, self._board.elapsed_ms, lcd.text(), verdict))


def run(codes: "BufferedReader", options: "dict[str, Any]") -> "Iterator[tuple[Any, ...]]":
    """Yields (event, ms since the press, ...). The finger leaves when the codes run out."""
    settings = Settings(**options["settings"])
    ended = False

    def fill_block(block: "array[int]") -> None:
        nonlocal ended
        if codes.readinto(block) != 2 * BLOCK:
            ended = True
            for i in range(BLOCK):
                block[i] = LEAD_OFF

    board = SimulatedBoard(
        FrontEnd(**options["front_end"]),
        fill_block,
        options["millivolts"],
        options["first_tick"],
        segment_map.BENCH_MODULE if settings.bench_lcd else segment_map.LUMEX,
    )
    if options.get("time"):
        board.fit_clock(tuple(options["time"]))
    watch = Watch(board, settings)
    observer = _Observer(board, watch.listeners)
    watch.listeners.append(observer)
    presses_ms = sorted(options["presses_ms"])
    watch.start()
    yield ("on", 0)
    # A continuous watch never turns itself off, so there the end of the recording does.
    while watch.step() and not (ended and settings.continuous):
        observer.look()
        yield from observer.events
        observer.events.clear()
        if presses_ms and presses_ms[0] <= board.elapsed_ms + BLOCK * SAMPLE_MS:
            presses_ms.pop(0)
            board.press()
    watch.stop()
    if board.lcd.colon() != observer.colon:
        yield ("colon", board.elapsed_ms, False)
    yield ("off", board.elapsed_ms)
