"""An SPI controller with EasyDMA, and the flash chip that the XIAO has on it."""

from collections.abc import Callable

from wristrate_tools.emulator.nrf.gpio import Gpio
from wristrate_tools.emulator.nrf.p25q16h import P25Q16H
from wristrate_tools.emulator.nrf.registers import Fault, Peripheral

SELECT_PIN, CLOCK_PIN, OUT_PIN, IN_PIN = 25, 21, 20, 24
PROTECT_PIN, HOLD_PIN = 22, 23

_START, _STOP, _STOPPED, _ENDED = 0x010, 0x014, 0x104, 0x118
_ENABLE, _ENABLED = 0x500, 7
_PINS = {0x508: CLOCK_PIN, 0x50C: OUT_PIN, 0x510: IN_PIN}
_FREQUENCY, _ONE_MHZ = 0x524, 0x10000000
_RX_ADDRESS, _RX_COUNT, _TX_ADDRESS, _TX_COUNT = 0x534, 0x538, 0x544, 0x548
_MODE, _FILLER = 0x554, 0x5C0
_RAM = range(0x20000000, 0x20040000)


def wired_flash_chip(clock: Callable[[], float], gpio: Gpio) -> P25Q16H:
    """The XIAO has no resistor on WP# or HOLD#, so they are at whatever the processor gives."""
    return P25Q16H(clock, lambda: gpio.on_wire(PROTECT_PIN), lambda: gpio.on_wire(HOLD_PIN))


class Spim(Peripheral):
    """A transfer is over when its start returns, and `spend` is told how many µs it took."""

    def __init__(
        self,
        chip: Callable[[], P25Q16H | None],
        load: Callable[[int, int], bytes],
        store: Callable[[int, bytes], None],
        spend: Callable[[float], None],
    ) -> None:
        super().__init__()
        self._chip, self._load, self._store, self._spend = chip, load, store, spend

    @property
    def enabled(self) -> bool:
        """While it is, the clock and data pins do not follow the GPIO registers."""
        return self.values[_ENABLE] == _ENABLED

    def write(self, offset: int, value: int) -> None:
        super().write(offset, value)
        if offset == _START:
            self._transfer()
        elif offset == _STOP:
            self.values[_STOPPED] = 1

    def _transfer(self) -> None:
        values = self.values
        if not self.enabled:
            raise Fault("a transfer on a disabled SPIM never ends")
        for address, count in ((_RX_ADDRESS, _RX_COUNT), (_TX_ADDRESS, _TX_COUNT)):
            if values[count] and values[address] not in _RAM:
                raise Fault("EasyDMA reaches only RAM")
        sent = bytes(self._load(values[_TX_ADDRESS], values[_TX_COUNT]))
        sent = sent.ljust(values[_RX_COUNT], bytes([values[_FILLER]]))
        wired = all(values[register] == pin for register, pin in _PINS.items())
        chip = self._chip() if wired and values[_MODE] == 0 else None
        answer = chip.exchange(sent) if chip else bytes(len(sent))
        self._store(values[_RX_ADDRESS], answer[: values[_RX_COUNT]])
        self._spend(8 * len(sent) * _ONE_MHZ / values[_FREQUENCY])
        values[_ENDED] = 1
