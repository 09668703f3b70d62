"""An I2C master on any two pins. The nRF port's SoftI2C cannot pull a line low."""

from wristrate.compat import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable

_READ = const(1)
_ENODEV = const(19)
# A byte, and its acknowledgement.
_PULSES = const(9)


class I2C:
    """set_lines(scl, sda) pulls each line low or lets it go, and returns the level of SDA.

    It never waits for SCL, so no fault on the bus can hang it. OSError if no chip answers.
    """

    def __init__(self, set_lines: "Callable[[int, int], int]") -> None:
        self._set_lines = set_lines

    def write(self, address: int, register: int, data: bytes) -> None:
        try:
            self._send(bytes((address << 1, register)) + data)
        finally:
            self._stop()

    def read(self, address: int, register: int, count: int) -> bytes:
        try:
            self._send(bytes((address << 1, register)))
            self._send(bytes((address << 1 | _READ,)))
            # The last byte is not acknowledged, so that the chip lets go of SDA.
            return bytes(self._exchange(0xFF << 1 | (n == count - 1)) >> 1 for n in range(count))
        finally:
            self._stop()

    def _send(self, data: bytes) -> None:
        self._start()
        for byte in data:
            if self._exchange(byte << 1 | 1) & 1:
                raise OSError(_ENODEV)

    def _start(self) -> None:
        set_lines = self._set_lines
        # A chip that a reset left in the middle of a byte holds SDA until it is clocked out.
        for _ in range(_PULSES + 1):
            if set_lines(1, 1):
                set_lines(1, 0)
                set_lines(0, 0)
                return
            set_lines(0, 1)
        raise OSError(_ENODEV)

    def _exchange(self, bits: int) -> int:
        """Send nine bits, and return what was on the line. A 1 leaves the line to the chip."""
        set_lines = self._set_lines
        heard = 0
        for place in range(_PULSES - 1, -1, -1):
            bit = bits >> place & 1
            set_lines(0, bit)
            heard = heard << 1 | set_lines(1, bit)
            set_lines(0, bit)
        return heard

    def _stop(self) -> None:
        self._set_lines(0, 0)
        self._set_lines(1, 0)
        self._set_lines(1, 1)
