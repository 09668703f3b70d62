"""What the real boards share: an HT1621, an AD8232 and a button, all on ordinary pins."""

from time import ticks_diff, ticks_ms

from machine import Pin

from wristrate.compat import const
from wristrate.sampling import SAMPLES_PER_MINUTE, FrontEnd

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from wristrate.board.pcf8563 import Pcf8563

# No multiple of a mains cycle, since LO+ can follow the mains while contact is good.
POLL_MS = const(28)
_OPEN_POLLS = const(4)
# Half a second for the AD8232 to come out of saturation.
_SETTLING_POLLS = const(20)
_LONGEST_START_MS = const(2000)


class PinBoard:
    """A subclass adds sampling, the battery, the power and `nap`."""

    # SCL and SDA, on a board that may have a PCF8563.
    clock_pins: "tuple[int, int] | None" = None

    def __init__(self, button: int, lead: int, enable: int, lcd: "tuple[int, int, int]") -> None:
        """The pins of the button, the AD8232's LO+ and SDN, and the HT1621's CS, WR and DATA."""
        # The SparkFun breakout: 3.3 V over a gain of 1100, and its high-pass corner.
        self.front_end = FrontEnd(3000, 426)
        self.button_pin = Pin(button, Pin.IN, Pin.PULL_UP)
        self.lead_pin = Pin(lead, Pin.IN)
        self._enable = Pin(enable, Pin.OUT, value=0)
        self._select, self._clock, self._data = (Pin(line, Pin.OUT, value=1) for line in lcd)
        # A button that is down already is the press that woke the board.
        self.pressed = self.held = self._was_down = not self.button_pin()
        self._open_for = self._settling_for = 0
        # The ticks count from the processor's start, but a soft reset does not set them back.
        now = self.ticks_ms()
        self.pressed_at = 0 if now < _LONGEST_START_MS else now

    def nap(self) -> None:
        """Sleep for about POLL_MS."""
        raise NotImplementedError

    def poll(self) -> None:
        """Nap, then look at the button and the lead-off line."""
        self.nap()
        down = not self.button_pin()
        if down == self._was_down and down != self.held:
            self.note_button(down)
        self._was_down = down
        self._open_for = self._open_for + 1 if self.lead_pin() else 0
        if self._open_for >= _OPEN_POLLS:
            self._settling_for = _SETTLING_POLLS
        elif self._settling_for:
            self._settling_for -= 1

    def note_button(self, down: bool) -> None:
        """The button has stopped bouncing, in its other position."""
        self.held = down
        if down:
            self.pressed = True
            self.pressed_at = self.ticks_ms()

    def pause(self, ms: int) -> None:
        began = ticks_ms()
        while ticks_diff(ticks_ms(), began) < ms:
            self.poll()

    def power_front_end(self, on: bool) -> None:
        self._enable(on)
        self._settling_for = _SETTLING_POLLS
        self.pressed = False

    def ticks_ms(self) -> int:
        # Newer stubs give ticks a type of their own.
        return ticks_ms()  # type: ignore[return-value, unused-ignore]

    def samples_per_minute(self) -> int:
        return SAMPLES_PER_MINUTE

    def lead_off(self) -> bool:
        return self._settling_for > 0

    def button_pressed(self) -> bool:
        pressed = self.pressed
        self.pressed = False
        return pressed

    def button_held(self) -> bool:
        return self.held

    @classmethod
    def open_clock(cls) -> "Pcf8563 | None":
        if not cls.clock_pins:
            return None
        # Imported here so that they take no RAM unless the time is wanted.
        from wristrate.board.i2c_pins import I2CPins
        from wristrate.board.pcf8563 import Pcf8563

        return Pcf8563(I2CPins(*cls.clock_pins).set_lines)

    def set_lcd_lines(self, select: int, clock: int, data: int) -> object:
        # No delay is needed: the interpreter takes longer than 4 µs to come back here.
        self._select(select)
        self._data(data)
        self._clock(clock)
        return None
