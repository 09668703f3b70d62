"""The HT1621 LCD controller's three-wire protocol."""

from wristrate.compat import const, micropython

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable

_COMMAND = const(0b100)
_WRITE = const(0b101)
_OSCILLATOR_OFF = const(0x00)
_OSCILLATOR_ON = const(0x01)
_DISPLAY_OFF = const(0x02)
_DISPLAY_ON = const(0x03)
_RC_CLOCK = const(0x18)
_THIRD_BIAS_FOUR_COMMONS = const(0x29)
_ADDRESSES = const(32)


class HT1621:
    def __init__(self, set_lines: "Callable[[int, int, int], object]") -> None:
        self._set_lines = set_lines

    def start(self) -> None:
        """Set everything up, since the chip's own power-on reset can fail."""
        self._set_lines(1, 1, 1)
        self._command(_OSCILLATOR_ON)
        self._command(_RC_CLOCK)
        self._command(_THIRD_BIAS_FOUR_COMMONS)
        # From address 0 on, in one frame: the address advances by itself.
        self._send(_WRITE << 6, 9, 4 * _ADDRESSES)
        self._command(_DISPLAY_ON)

    def stop(self) -> None:
        self._command(_DISPLAY_OFF)
        self._command(_OSCILLATOR_OFF)

    def write(self, address: int, commons: int) -> None:
        """Set one address. COM0 is bit 3 of `commons`, as it goes out first."""
        self._send(_WRITE << 10 | address << 4 | commons, 13, 0)

    def _command(self, code: int) -> None:
        self._send(_COMMAND << 9 | code << 1, 12, 0)

    @micropython.viper
    def _send(self, bits: int, count: int, zeros: int) -> object:
        """One frame: `count` bits, and then some zeros. Viper saves 240 cycles a sample."""
        set_lines = self._set_lines
        set_lines(0, 1, 1)
        while count:
            count -= 1
            bit = bits >> count & 1
            set_lines(0, 0, bit)
            set_lines(0, 1, bit)
        for _ in range(zeros):
            set_lines(0, 0, 0)
            set_lines(0, 1, 0)
        # Parked high: a low line wastes 40 µA in the chip's pull-up.
        set_lines(1, 1, 1)
        return None
