"""The two ports. Pins are numbered as MicroPython does: P1.00 is 32."""

from collections.abc import Callable

from wristrate_tools.emulator.nrf.registers import Fault

PINS = 48
OUTPUT, INPUT_DISCONNECTED, PULL_UP, SENSE_HIGH, SENSE_LOW = 1, 2, 0xC, 0x20000, 0x30000

_PULL_DOWN = 0x4
_PORT_BYTES = 0x300
_OUT, _OUT_SET, _OUT_CLEAR, _IN, _LATCH, _CONFIG = 0x504, 0x508, 0x50C, 0x510, 0x520, 0x700
_PORT_1 = _OUT + _PORT_BYTES


class Gpio:
    """`outside` gives the level that the circuit drives a pin to, or None if it does not.

    `on_output` is told each level that the chip drives, and `on_input` of each pin that it lets go.
    """

    def __init__(
        self,
        outside: Callable[[int], int | None],
        on_output: Callable[[int, int], None],
        on_input: Callable[[int], None] = lambda pin: None,
    ) -> None:
        self._outside, self._on_output, self._on_input = outside, on_output, on_input
        self.config = [INPUT_DISCONNECTED] * PINS
        self.latch = 0
        self._out = 0

    def driven(self, pin: int) -> int | None:
        return self._out >> pin & 1 if self.config[pin] & OUTPUT else None

    def level(self, pin: int) -> int | None:
        """As the input buffer has it; None if the pin floats."""
        return 0 if self.config[pin] & INPUT_DISCONNECTED else self.on_wire(pin)

    def on_wire(self, pin: int) -> int | None:
        """As another chip has it; None if the pin floats."""
        pulled = {PULL_UP: 1, _PULL_DOWN: 0}.get(self.config[pin] & PULL_UP)
        levels = (self.driven(pin), self._outside(pin), pulled)
        return next((level for level in levels if level is not None), None)

    def floating_inputs(self) -> list[int]:
        """Those whose buffers are connected, and so draw current."""
        return [pin for pin in range(PINS) if self.level(pin) is None]

    def configure(self, pin: int, config: int) -> None:
        self.config[pin] = config
        self._announce(pin)
        self.sense()

    def set(self, pin: int, level: int) -> None:
        self._out = self._out & ~(1 << pin) | level << pin
        self._announce(pin)

    def sense(self) -> bool:
        """Latch each pin that is at the level it is set to sense. True if one is."""
        sensed = sum(
            1 << pin
            for pin, config in enumerate(self.config)
            if config & SENSE_HIGH and self.level(pin) == (config & SENSE_LOW == SENSE_HIGH)
        )
        self.latch |= sensed
        return bool(sensed)

    def read(self, offset: int) -> int:
        first, offset = _split(offset)
        if offset >= _CONFIG:
            return self.config[first + (offset - _CONFIG) // 4]
        if offset == _IN:
            pins = range(first, min(first + 32, PINS))
            return sum(1 << pin - first for pin in pins if self.level(pin))
        if offset in (_OUT, _LATCH):
            return (self._out if offset == _OUT else self.latch) >> first & 0xFFFFFFFF
        raise Fault(f"GPIO register {offset:#x} is not modelled")

    def write(self, offset: int, value: int) -> None:
        first, offset = _split(offset)
        if offset >= _CONFIG:
            self.configure(first + (offset - _CONFIG) // 4, value)
        elif offset == _LATCH:
            self.latch &= ~(value << first)
            self.sense()
        elif offset in (_OUT_SET, _OUT_CLEAR):
            for bit in range(value.bit_length()):
                if value >> bit & 1:
                    self.set(first + bit, offset == _OUT_SET)
        else:
            raise Fault(f"GPIO register {offset:#x} is not modelled")

    def _announce(self, pin: int) -> None:
        if (level := self.driven(pin)) is not None:
            self._on_output(pin, level)
        else:
            self._on_input(pin)


def _split(offset: int) -> tuple[int, int]:
    """A port's first pin, and the offset within that port."""
    return (32, offset - _PORT_BYTES) if offset >= _PORT_1 else (0, offset)
