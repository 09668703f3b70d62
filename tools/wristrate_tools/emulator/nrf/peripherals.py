"""The clocks, the power registers and the serial port. Each is given the true time in µs."""

import math
from collections.abc import Callable

from wristrate_tools.emulator.nrf.registers import Fault, Peripheral

Clock = Callable[[], float]
_START, _STOP = 0x000, 0x004
_COMPARED, _COMPARE = 0x140, 0x540
_CRYSTAL_HZ = 32768


class Counter(Peripheral):
    """A 24-bit counter with one comparator. `due` is when that next matches."""

    _MASK = 0xFFFFFF
    _CLEAR: int

    def __init__(self, clock: Clock, hz: float) -> None:
        super().__init__()
        self.due = math.inf
        self._clock, self._tick_us = clock, 1e6 / hz
        self._zero: float | None = None
        self._held = 0

    def write(self, offset: int, value: int) -> None:
        super().write(offset, value)
        if offset == _START and self._zero is None:
            self._zero = self._clock() - self._held * self._tick_us
        elif offset == _STOP:
            self._held, self._zero = self._count(), None
        elif offset == self._CLEAR:
            self._held, self._zero = 0, None if self._zero is None else self._clock()
        elif offset != _COMPARE:
            return
        self._plan()

    def match(self) -> None:
        self.values[_COMPARED] = 1
        self.due += (self._MASK + 1) * self._tick_us

    def _count(self) -> int:
        if self._zero is None:
            return self._held
        return int((self._clock() - self._zero) / self._tick_us + 1e-6)

    def _plan(self) -> None:
        count = self._count()
        ahead = (self.values[_COMPARE] - count - 1 & self._MASK) + 1
        self.due = math.inf if self._zero is None else self._zero + (count + ahead) * self._tick_us


class Rtc(Counter):
    """On the crystal. Its overflow, after 512 s, is not modelled."""

    _CLEAR, _COUNTER = 0x008, 0x504

    def __init__(self, clock: Clock) -> None:
        super().__init__(clock, _CRYSTAL_HZ)

    def read(self, offset: int) -> int:
        if offset != self._COUNTER:
            return super().read(offset)
        if self._count() > self._MASK:
            raise Fault("the RTC's overflow is not modelled")
        return self._count()


class Timer(Counter):
    """At 1 MHz and clearing at each match, as MicroPython sets it up."""

    _CLEAR, _SHUT_DOWN = 0x00C, 0x010

    def __init__(self, clock: Clock, rc_error: float, on_start: Callable[[], None]) -> None:
        super().__init__(clock, 1e6 * (1 + rc_error))
        self._on_start = on_start

    def write(self, offset: int, value: int) -> None:
        if offset == self._SHUT_DOWN:
            super().write(_STOP, 1)
            offset = self._CLEAR
        elif offset == _START:
            self._on_start()
        super().write(offset, value)

    def match(self) -> None:
        self.values[_COMPARED] = 1
        self._zero = self.due
        self._plan()


class Watchdog(Peripheral):
    _RUNNING, _COUNT, _FEED, _FOOD = 0x400, 0x504, 0x600, 0x6E524635

    def __init__(self, clock: Clock) -> None:
        super().__init__()
        self.due = math.inf
        self._clock = clock

    def write(self, offset: int, value: int) -> None:
        running = self.values[self._RUNNING]
        if offset == _START or (running and (offset, value) == (self._FEED, self._FOOD)):
            self.values[self._RUNNING] = 1
            self.due = self._clock() + (self.values[self._COUNT] + 1) * 1e6 / _CRYSTAL_HZ
        elif not running:
            super().write(offset, value)


class Power(Peripheral):
    """`off` is System OFF. `retained` outlasts it. `guarded` tells whether the SoftDevice runs."""

    _USB_STATUS, _SYSTEM_OFF, _RETAINED = 0x438, 0x500, 0x520

    def __init__(self, usb: Callable[[], bool], guarded: Callable[[], bool], retained: int) -> None:
        super().__init__()
        self.off, self.retained = False, retained
        self._usb, self._guarded = usb, guarded

    def read(self, offset: int) -> int:
        if offset == self._USB_STATUS:
            return 3 * self._usb()
        return self.retained if offset == self._RETAINED else super().read(offset)

    def write(self, offset: int, value: int) -> None:
        if self._guarded():
            raise Fault("a write to POWER or CLOCK under the SoftDevice faults")
        if offset == self._RETAINED:
            self.retained = value & 0xFF
        self.off |= (offset, value) == (self._SYSTEM_OFF, 1)
        super().write(offset, value)


class Uart(Peripheral):
    """UARTE0, which sends at once, and receives a byte from `typed` at each `deliver`."""

    _START_RX, _START_TX, _STOP_TX = 0x000, 0x008, 0x00C
    _RECEIVED, _SENT, _RX_STOPPED, _TX_STOPPED = 0x110, 0x120, 0x144, 0x158
    _RX_ADDRESS, _RX_AMOUNT, _TX_ADDRESS, _TX_COUNT, _TX_AMOUNT = 0x534, 0x53C, 0x544, 0x548, 0x54C

    def __init__(
        self,
        load: Callable[[int, int], bytes],
        store: Callable[[int, bytes], None],
        output: bytearray,
    ) -> None:
        super().__init__()
        self.typed = bytearray()
        self._load, self._store, self._output = load, store, output
        self._listening = False

    def write(self, offset: int, value: int) -> None:
        super().write(offset, value)
        values = self.values
        if offset == self._START_TX:
            self._output += self._load(values[self._TX_ADDRESS], values[self._TX_COUNT])
            values[self._SENT], values[self._TX_AMOUNT] = 1, values[self._TX_COUNT]
        elif offset == self._STOP_TX:
            values[self._TX_STOPPED] = 1
        elif offset in (self._START_RX, _STOP):
            self._listening = offset == self._START_RX
            values[self._RX_STOPPED] = not self._listening

    def deliver(self) -> None:
        if self._listening and self.typed:
            self._store(self.values[self._RX_ADDRESS], bytes([self.typed.pop(0)]))
            self.values[self._RECEIVED] = self.values[self._RX_AMOUNT] = 1
            self._listening = False
