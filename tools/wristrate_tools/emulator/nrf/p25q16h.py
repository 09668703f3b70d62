"""The XIAO's flash chip, Puya's P25Q16H, as its SPI pins show it. It also runs on MicroPython.

Like the chip, it ignores a command that it cannot take: while it is asleep, waking or busy, without
a write enable, or not ended on a whole byte. It hears no clock while HOLD# is low. Dual, quad,
suspend and security commands are left out, and any block protection covers the whole chip.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

SIZE = 2 * 1024 * 1024
PAGE = 256
JEDEC_ID = b"\x85\x60\x15"

_PROGRAM, _READ, _WRITE_DISABLE, _STATUS, _WRITE_ENABLE = 0x02, 0x03, 0x04, 0x05, 0x06
_WRITE_STATUS, _HIGH_STATUS, _IDENTIFY, _RELEASE, _POWER_DOWN = 0x01, 0x35, 0x9F, 0xAB, 0xB9
_ERASED_BYTES = {0x81: PAGE, 0x20: 4096, 0x52: 32768, 0xD8: 65536}
_BUSY, _ENABLED = 1, 2
# BP0 to BP4, and CMP, which protects all that they do not.
_PROTECTION = 0x407C
# SRP0, with which WP# locks the status register.
_LOCKED_BY_PIN = 0x80
_HEAD = 4

# Each at its longest.
_PROGRAM_US, _ERASE_US, _STATUS_US, _POWER_DOWN_US, _RELEASE_US = 3000, 20_000, 12_000, 3, 8


class P25Q16H:
    """`clock` gives the time in µs. `on_write` is called as each program or erase begins.

    `protect` and `hold` give the levels of WP# and HOLD#. One that floats, as None, counts as low.
    """

    def __init__(
        self,
        clock: "Callable[[], float]",
        protect: "Callable[[], int | None]" = lambda: 1,
        hold: "Callable[[], int | None]" = lambda: 1,
    ) -> None:
        self.memory = bytearray(b"\xff" * SIZE)
        # The status register's lasting bits, as other firmware may have left them.
        self.status = 0
        self.on_write: Callable[[], object] = lambda: None
        self._clock, self._protect, self._hold = clock, protect, hold
        self._changing = (0, b"", False)
        self._selected = False
        self._power_up()

    @property
    def busy(self) -> bool:
        return self._clock() < self._busy_until

    def select(self, level: int) -> None:
        """The level of CS#. Writes and changes of power take effect as it rises."""
        if not level and not self._selected:
            self._heard = bytearray()
            self._bits = self._bit_count = 0
            self._deaf = self._clock() < self._deaf_until
            self._was_busy = self.busy
        elif level and self._selected and self._heard and not self._bit_count and self._takes():
            self._act(self._heard[0], len(self._heard))
        self._selected = not level

    def clock_in(self, bit: int) -> None:
        """A rising edge of the clock, for a command that is sent by hand."""
        if self._selected and self._hold():
            self._bits = (self._bits << 1 | bit) & 0xFF
            self._bit_count = (self._bit_count + 1) % 8
            if not self._bit_count:
                self._heard.append(self._bits)

    def exchange(self, sent: bytes) -> bytes:
        """What comes back meanwhile. An undriven line reads 0, as MicroPython pulls it down."""
        if not (self._selected and self._hold() and sent):
            return bytes(len(sent))
        first = len(self._heard)
        self._heard += sent
        answer = self._answer(len(self._heard)) if self._takes() else b""
        return (answer + bytes(len(self._heard)))[first : len(self._heard)]

    def torn(self, noise: "Callable[[], int]") -> "tuple[int, bytes]":
        """Where the last write began, and what a power cut during it would leave there.

        `noise` gives random bytes. A program has cleared only some of its bits. An erase may leave
        anything.
        """
        start, before, erasing = self._changing
        pairs = zip(before, self.memory[start : start + len(before)])  # noqa: B905
        return start, bytes(noise() if erasing else new | old & noise() for old, new in pairs)

    def power_cut(self, noise: "Callable[[], int]" = lambda: 0x5A) -> None:
        if self.busy:
            start, left = self.torn(noise)
            self.memory[start : start + len(left)] = left
        self._power_up()

    def _power_up(self) -> None:
        self.asleep = self._enabled = self._selected = self._deaf = self._was_busy = False
        self._busy_until: float = 0
        self._deaf_until: float = 0
        self._heard = bytearray()
        self._bits = self._bit_count = 0

    def _takes(self) -> bool:
        command = self._heard[0]
        if self._deaf:
            return False
        if self.asleep:
            return command == _RELEASE
        return not self._was_busy or command in (_STATUS, _HIGH_STATUS)

    def _answer(self, length: int) -> bytes:
        """From the command's first byte."""
        command = self._heard[0]
        if command == _IDENTIFY:
            return b"\0" + JEDEC_ID
        if command == _STATUS:
            passing = _BUSY | _ENABLED if self.busy else _ENABLED * self._enabled
            return b"\0" + bytes([self.status & 0xFF | passing]) * length
        if command == _HIGH_STATUS:
            return b"\0" + bytes([self.status >> 8]) * length
        if command == _READ and length > _HEAD:
            start, count = self._address(), length - _HEAD
            data = self.memory[start : start + count]
            return bytes(_HEAD) + data + self.memory[: count - len(data)]
        return b""

    def _act(self, command: int, length: int) -> None:
        if command == _RELEASE and self.asleep:
            self.asleep = False
            self._deaf_until = self._clock() + _RELEASE_US
        elif command == _POWER_DOWN and length == 1:
            self.asleep = True
            self._deaf_until = self._clock() + _POWER_DOWN_US
        elif command in (_WRITE_ENABLE, _WRITE_DISABLE) and length == 1:
            self._enabled = command == _WRITE_ENABLE
        elif command == _WRITE_STATUS and length in (2, 3) and self._enabled:
            self._write_status(int.from_bytes(self._heard[1:], "little"))
        elif command == _PROGRAM and length > _HEAD and self._enabled:
            self._program(self._address(), self._heard[_HEAD:])
        elif command in _ERASED_BYTES and length == _HEAD and self._enabled:
            size = _ERASED_BYTES[command]
            self._change(self._address() // size * size, b"\xff" * size, erasing=True)

    def _write_status(self, status: int) -> None:
        self._enabled = False
        if self._protect() or not self.status & _LOCKED_BY_PIN:
            self.status = status & ~(_BUSY | _ENABLED)
            self._changing = (0, b"", False)
            self._busy_until = self._clock() + _STATUS_US

    def _program(self, address: int, data: bytearray) -> None:
        """Data wraps within its page, where later bytes replace earlier ones. Bits only clear."""
        start, offset = address - address % PAGE, address % PAGE
        latch = bytearray(b"\xff" * PAGE)
        while data:
            piece, data = data[: PAGE - offset], data[PAGE - offset :]
            latch[offset : offset + len(piece)] = piece
            offset = 0
        page = self.memory[start : start + PAGE]
        bits = int.from_bytes(latch, "big") & int.from_bytes(page, "big")
        self._change(start, bits.to_bytes(PAGE, "big"), erasing=False)

    def _change(self, start: int, after: bytes, erasing: bool) -> None:
        self._enabled = False
        if self.status & _PROTECTION:
            return
        self._changing = (start, bytes(self.memory[start : start + len(after)]), erasing)
        self.memory[start : start + len(after)] = after
        self._busy_until = self._clock() + (_ERASE_US if erasing else _PROGRAM_US)
        self.on_write()

    def _address(self) -> int:
        return int.from_bytes(self._heard[1:_HEAD], "big") % SIZE
