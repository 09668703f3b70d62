"""The peripherals that work while the processor sleeps or stands still, and what joins them.

Offsets and fields are from Nordic's SVD. The emulator and the tests' fake of the port share these.
"""

import math
from collections.abc import Callable

from wristrate_tools.emulator.nrf.circuit import Circuit
from wristrate_tools.emulator.nrf.registers import Fault, Peripheral
from wristrate_tools.emulator.nrf.saadc import Saadc

# A peripheral's page of registers has the number of its interrupt.
GPIOTE, SAADC, PPI, RTC_2 = 6, 7, 31, 36

_PERIPHERALS = 0x40000000
_CRYSTAL_HZ = 32768
# MicroPython tells the SoftDevice that its RAM ends here.
_APPLICATION_RAM = range(0x200039C0, 0x20040000)


class TickingRtc(Peripheral):
    """An RTC's prescaler, counter and TICK event. `due` is when it next counts."""

    TICKED = 0x100
    _START, _STOP, _CLEAR = 0x000, 0x004, 0x008
    _ROUTE, _UNROUTE, _COUNTER, _PRESCALER = 0x344, 0x348, 0x504, 0x508

    def __init__(self, circuit: Circuit) -> None:
        super().__init__()
        self.due = math.inf
        self._circuit = circuit
        self._routed = 0

    def write(self, offset: int, value: int) -> None:
        running = self.due < math.inf
        if offset == self._START and not running:
            self.due = self._circuit.us + self._period_us()
            self._circuit.start_signal(self._period_us())
        elif offset == self._STOP:
            self.due = math.inf
        elif offset == self._CLEAR:
            self.values[self._COUNTER] = 0
        elif offset in (self._ROUTE, self._UNROUTE):
            self._routed = self._routed | value if offset == self._ROUTE else self._routed & ~value
        elif offset == self._PRESCALER and not running:
            self.values[offset] = value & 0xFFF
        elif offset != self._START:
            raise Fault(f"RTC2's register {offset:#x} is not modelled, or needs it stopped")

    def tick(self) -> bool:
        """True if PPI is to hear of it."""
        self.due += self._period_us()
        self.values[self._COUNTER] = self.values[self._COUNTER] + 1 & 0xFFFFFF
        return bool(self._routed & 1)

    def _period_us(self) -> float:
        return (self.values[self._PRESCALER] + 1) * 1e6 / _CRYSTAL_HZ


class Ppi(Peripheral):
    """Its twenty channels that can be set, without forks or groups."""

    _ENABLED, _ENABLE, _DISABLE, _ENDS = 0x500, 0x504, 0x508, 0x510
    _CHANNELS, _FIRST_RESERVED = 20, 17

    def write(self, offset: int, value: int) -> None:
        if offset in (self._ENABLE, self._DISABLE):
            last, was = value.bit_length() - 1, self.values[self._ENABLED]
            self.values[self._ENABLED] = was | value if offset == self._ENABLE else was & ~value
        elif self._ENDS <= offset < self._ENDS + 8 * self._CHANNELS:
            last = (offset - self._ENDS) // 8
            self.values[offset] = value
        else:
            raise Fault(f"PPI's register {offset:#x} is not modelled")
        if last >= self._FIRST_RESERVED:
            raise Fault(f"PPI's channel {last} is the SoftDevice's")

    def tasks_of(self, event: int) -> list[int]:
        """Both are addresses."""
        enabled, values = self.values[self._ENABLED], self.values
        ends = (self._ENDS + 8 * n for n in range(enabled.bit_length()) if enabled >> n & 1)
        return [values[end + 4] for end in ends if values[end] == event]


class Gpiote(Peripheral):
    """Its channels in event mode. They see only the edges that `look` is called between."""

    _IN, _CONFIG, _CHANNELS = 0x100, 0x510, 8
    _EVENT_MODE, _RISING, _FALLING = 1, 1 << 16, 2 << 16

    def __init__(self, level: Callable[[int], int | None]) -> None:
        super().__init__()
        self._level = level
        self._seen: dict[int, int | None] = {}

    def write(self, offset: int, value: int) -> None:
        super().write(offset, value)
        if (channel := (offset - self._CONFIG) // 4) in range(self._CHANNELS):
            self._seen.pop(channel, None)
            if value & 3 == self._EVENT_MODE:
                self._seen[channel] = self._level(value >> 8 & 0x3F)

    def look(self) -> None:
        for channel, was in self._seen.items():
            config = self.values[self._CONFIG + 4 * channel]
            now = self._seen[channel] = self._level(config >> 8 & 0x3F)
            if now != was and config & (self._RISING if now else self._FALLING):
                self.values[self._IN + 4 * channel] = 1


class Sampling:
    """`pages` are those of the four peripherals. `stored` has each address that DMA wrote to."""

    def __init__(self, circuit: Circuit, store: Callable[[int, bytes], None]) -> None:
        self.stored: set[int] = set()
        self.rtc, self.gpiote = TickingRtc(circuit), Gpiote(circuit.gpio.level)
        self._circuit, self._store = circuit, store
        self._ppi = Ppi()
        self._saadc = Saadc(circuit.volts, self._transfer, self._spend, self._on_converter_event)
        self.pages = {GPIOTE: self.gpiote, SAADC: self._saadc, PPI: self._ppi, RTC_2: self.rtc}
        self._converted_at = math.inf

    def catch_up(self) -> None:
        """Do all that has fallen due, each thing at its own time."""
        circuit, now = self._circuit, self._circuit.us
        while (due := min(self.rtc.due, self._converted_at)) <= now:
            circuit.us = due
            if due == self._converted_at:
                self._converted_at = math.inf
                self._saadc.write(Saadc.SAMPLE, 1)
            elif self.rtc.tick():
                self._signal(RTC_2, TickingRtc.TICKED)
            self.gpiote.look()
        circuit.us = now
        self.gpiote.look()

    def _signal(self, page: int, event: int) -> None:
        for task in self._ppi.tasks_of(_PERIPHERALS + (page << 12) + event):
            target, offset = divmod(task - _PERIPHERALS, 0x1000)
            if (target, offset) == (SAADC, Saadc.SAMPLE):
                # So that code which reads the results too soon finds the old ones.
                self._converted_at = self._circuit.us + self._saadc.scan_us()
            elif target in self.pages:
                self.pages[target].write(offset, 1)
            else:
                raise Fault(f"the task at {task:#x} is not modelled")

    def _on_converter_event(self, event: int) -> None:
        self._signal(SAADC, event)

    def _transfer(self, address: int, data: bytes) -> None:
        if address not in _APPLICATION_RAM:
            raise Fault(f"EasyDMA may not write to {address:#x}")
        self.stored.add(address)
        self._store(address, data)

    def _spend(self, us: float) -> None:
        self._circuit.us += us
