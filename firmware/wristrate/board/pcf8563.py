"""NXP's PCF8563 clock and calendar, which runs while the watch is off."""

from wristrate.board.i2c import I2C
from wristrate.compat import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable

    from wristrate.board.interface import Time

_ADDRESS = const(0x51)
# Registers.
_CONTROL = const(0x00)
_SECONDS = const(0x02)
_MONTHS = const(0x07)
_CLKOUT = const(0x0D)
# Year, month, day, hour, minute and second: each one's register, and the bits that hold it.
_FIELDS = const(((8, 0xFF), (7, 0x1F), (5, 0x3F), (4, 0x3F), (3, 0x7F), (2, 0x7F)))
_REGISTERS = const(9)

_TEST_MODE = const(0x80)
_STOPPED = const(0x20)
_VOLTAGE_WAS_LOW = const(0x80)
_NEXT_CENTURY = const(0x80)
_FIRST_YEAR = const(2000)


class Pcf8563:
    """Every method raises OSError if the chip does not answer."""

    def __init__(self, set_lines: "Callable[[int, int], int]") -> None:
        self._bus = I2C(set_lines)

    def read(self) -> "Time | None":
        """None if it has lost the time, or was never given it."""
        # In one access, during which the chip holds its counters still.
        registers = self._bus.read(_ADDRESS, _CONTROL, _REGISTERS)
        if registers[_SECONDS] & _VOLTAGE_WAS_LOW:
            self._silence_clkout()
            return None
        if registers[_CONTROL] & (_TEST_MODE | _STOPPED) or registers[_MONTHS] & _NEXT_CENTURY:
            return None
        digits = [registers[register] & bits for register, bits in _FIELDS]
        if any(pair & 0x0F > 9 for pair in digits):
            return None
        year, month, day, hour, minute, second = map(_from_bcd, digits)
        return _FIRST_YEAR + year, month, day, hour, minute, second

    def set(self, time: "Time") -> None:
        registers = bytearray(_REGISTERS)
        # Stopped until all is written, so that a write that is cut short reads as no time.
        registers[_CONTROL] = _STOPPED
        for field, (register, _) in enumerate(_FIELDS):
            value = time[field] % 100
            registers[register] = value // 10 << 4 | value % 10
        self._bus.write(_ADDRESS, _CONTROL, bytes(registers))
        self._silence_clkout()
        self._bus.write(_ADDRESS, _CONTROL, b"\0")

    def seconds(self) -> int:
        """They count even when the time is not set, which shows that the crystal runs."""
        return _from_bcd(self._bus.read(_ADDRESS, _SECONDS, 1)[0] & ~_VOLTAGE_WAS_LOW)

    def _silence_clkout(self) -> None:
        """That output is on after each loss of power, and doubles the chip's current."""
        self._bus.write(_ADDRESS, _CLKOUT, b"\0")


def _from_bcd(pair: int) -> int:
    return 10 * (pair >> 4) + (pair & 0x0F)
