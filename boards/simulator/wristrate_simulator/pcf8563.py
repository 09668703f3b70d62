"""A PCF8563, seen from its two wires. Written from NXP's data sheet; it has no alarm or timer."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_WRITE_ADDRESS, _READ_ADDRESS = 0xA2, 0xA3
_CONTROL_1, _SECONDS, _MINUTES, _HOURS, _DAYS, _WEEKDAYS, _MONTHS, _YEARS = 0, 2, 3, 4, 5, 6, 7, 8
_CLKOUT_CONTROL = 0x0D
_STOP = 0x20
_VL = _CENTURY = _CLKOUT_ENABLED = 0x80
# The time is undefined after a reset. This one looks real, as it well may.
_AFTER_RESET = b"\x08\x00\x97\x42\x13\x25\x03\x06\x31\x80\x80\x80\x80\x80\x03\x00"
# The bits that each register implements. The others may read as anything, and here read as 1.
_IMPLEMENTED = b"\xa8\x1f\xff\x7f\x3f\x3f\x07\x9f\xff\xff\xbf\xbf\x87\x83\x83\xff"
_FIRST_TICK_MS = 508

_IDLE, _ADDRESS, _POINTER, _WRITING, _READING = range(5)


class Pcf8563:
    """`ticks_ms` gives the time that has passed, and must not wrap."""

    def __init__(self, ticks_ms: "Callable[[], int]") -> None:
        self._ticks_ms = ticks_ms
        self._scl = self._master_sda = 1
        self.lose_power()

    @property
    def sda(self) -> int:
        """The level on the line, which either end may pull low."""
        return self._master_sda & self._own_sda

    @property
    def clkout_enabled(self) -> bool:
        return bool(self.registers[_CLKOUT_CONTROL] & _CLKOUT_ENABLED)

    def lose_power(self) -> None:
        self.registers = bytearray(_AFTER_RESET)
        self._tick_at = self._ticks_ms() + 1000
        self._state = _IDLE
        self._own_sda = 1
        self._pointer = self._pulses = self._byte = 0

    def sag(self) -> None:
        """The supply falls under V-low, but not so far that the oscillator stops."""
        self.registers[_SECONDS] |= _VL

    def set_lines(self, scl: int, sda: int) -> int:
        """The master pulls each line low or lets it go. Returns the level of SDA."""
        if self._scl and not scl:
            self._scl = 0
            self._on_falling_clock()
        before, self._master_sda = self.sda, sda
        if self._scl and self.sda != before:
            self._on_start_or_stop()
        elif scl and not self._scl:
            self._scl = 1
            self._on_rising_clock()
        return self.sda

    def _on_start_or_stop(self) -> None:
        # The counters are held still for the whole of an access.
        if self._state == _IDLE:
            self._catch_up()
        self._state = _IDLE if self.sda else _ADDRESS
        self._pulses = 0

    def _on_rising_clock(self) -> None:
        self._pulses += 1
        if self._state != _READING and self._pulses <= 8:
            self._byte = (self._byte << 1 | self.sda) & 0xFF
        elif self._state == _READING and self._pulses == 9 and self.sda:
            self._state = _IDLE

    def _on_falling_clock(self) -> None:
        self._own_sda = 1
        if self._pulses == 9:
            self._pulses = 0
        if self._state == _READING and self._pulses < 8:
            if self._pulses == 0:
                self._byte = self.registers[self._pointer] | ~_IMPLEMENTED[self._pointer] & 0xFF
                self._pointer = (self._pointer + 1) % len(self.registers)
            self._own_sda = self._byte >> 7 - self._pulses & 1
        elif self._state not in (_IDLE, _READING) and self._pulses == 8:
            self._take(self._byte)
            self._own_sda = int(self._state == _IDLE)

    def _take(self, byte: int) -> None:
        if self._state == _ADDRESS:
            self._state = {_WRITE_ADDRESS: _POINTER, _READ_ADDRESS: _READING}.get(byte, _IDLE)
        elif self._state == _POINTER:
            self._pointer = byte & 0x0F
            self._state = _WRITING
        else:
            if self._pointer == _CONTROL_1 and self.registers[_CONTROL_1] & _STOP:
                self._tick_at = self._ticks_ms() + _FIRST_TICK_MS
            self.registers[self._pointer] = byte & _IMPLEMENTED[self._pointer]
            self._pointer = (self._pointer + 1) % len(self.registers)

    def _catch_up(self) -> None:
        while self._tick_at <= self._ticks_ms() and not self.registers[_CONTROL_1] & _STOP:
            self._tick_at += 1000
            if self._count(_SECONDS, 0, 59) and self._count(_MINUTES, 0, 59):
                self._next_hour()

    def _next_hour(self) -> None:
        if not self._count(_HOURS, 0, 23):
            return
        self._count(_WEEKDAYS, 0, 6)
        month = self._value(_MONTHS)
        days = 30 if month in (4, 6, 9, 11) else 31
        if month == 2:
            days = 28 if self._value(_YEARS) % 4 else 29
        if self._count(_DAYS, 1, days) and self._count(_MONTHS, 1, 12):
            self.registers[_MONTHS] ^= _CENTURY if self._count(_YEARS, 0, 99) else 0

    def _value(self, register: int) -> int:
        pair = self.registers[register] & ~self._flag(register)
        return 10 * (pair >> 4) + (pair & 0x0F)

    def _count(self, register: int, first: int, last: int) -> bool:
        """Add one. True if that carries into the next counter."""
        carry = self._value(register) >= last
        value = first if carry else self._value(register) + 1
        self.registers[register] = self._flag(register) | value // 10 << 4 | value % 10
        return carry

    def _flag(self, register: int) -> int:
        """VL and the century share their registers with a counter."""
        return self.registers[register] & 0x80 if register in (_SECONDS, _MONTHS) else 0
