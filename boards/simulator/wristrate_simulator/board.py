"""A board whose ADC reads from a function and whose clock moves only when the watch sleeps."""

from wristrate.display.segment_map import LUMEX
from wristrate.ring import Ring
from wristrate.sampling import (
    BLOCK,
    LEAD_OFF,
    LOST,
    SAMPLE_MS,
    SAMPLES_PER_MINUTE,
    FrontEnd,
    words,
)
from wristrate_simulator.lcd import Lcd

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array
    from collections.abc import Callable

    from wristrate.board.interface import Time
    from wristrate.board.pcf8563 import Pcf8563
    from wristrate_simulator.pcf8563 import Pcf8563 as Pcf8563Model

_TICKS_MASK = (1 << 30) - 1


class SimulatedBoard:
    """`fill_block` supplies each 100 ms of ADC codes. A LEAD_OFF code raises the lead-off line.

    Set `held` while the button stays down after press(). There is no clock until fit_clock().
    """

    def __init__(
        self,
        front_end: FrontEnd,
        fill_block: "Callable[[array[int]], None]",
        millivolts: int = 3900,
        first_tick: int = 0,
        segment_map: bytes = LUMEX,
    ) -> None:
        self.front_end = front_end
        self.millivolts = millivolts
        self.lcd = Lcd(segment_map)
        self.powered = self.held = False
        self.clock_chip: Pcf8563Model | None = None
        self.elapsed_ms = 0
        self._fill_block = fill_block
        self._first_tick = first_tick
        self._codes = words(BLOCK)
        self._lead_off = False
        self._pressed = False

    def press(self) -> None:
        self._pressed = True

    def fit_clock(self, time: "Time | None" = None) -> None:
        """A new chip. It is given the time, if there is one, by the firmware's own driver."""
        from wristrate.board.clock import set_time
        from wristrate_simulator import pcf8563

        self.clock_chip = pcf8563.Pcf8563(lambda: self.elapsed_ms)
        if time:
            set_time(self, time)

    def open_clock(self) -> "Pcf8563 | None":
        from wristrate.board.pcf8563 import Pcf8563

        return Pcf8563(self.clock_chip.set_lines) if self.clock_chip else None

    def start(self, ring: Ring) -> None:
        self._ring = ring
        self.powered = True

    def wait(self) -> None:
        self._fill_block(self._codes)
        self._lead_off = False
        for code in self._codes:
            if code == LEAD_OFF:
                self._lead_off = True
            if code == LOST:
                self._ring.put_lost()
            else:
                self._ring.put(code)
        self.elapsed_ms += BLOCK * SAMPLE_MS

    def ticks_ms(self) -> int:
        return (self._first_tick + self.elapsed_ms) & _TICKS_MASK

    def samples_per_minute(self) -> int:
        return SAMPLES_PER_MINUTE

    def lead_off(self) -> bool:
        return self._lead_off

    def button_pressed(self) -> bool:
        pressed, self._pressed = self._pressed, False
        return pressed

    def button_held(self) -> bool:
        return self.held

    def battery_mv(self) -> int:
        return self.millivolts

    def set_lcd_lines(self, select: int, clock: int, data: int) -> None:
        self.lcd.set_lines(select, clock, data)

    def power_off(self) -> None:
        self.powered = False
