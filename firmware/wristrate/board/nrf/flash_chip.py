"""The XIAO nRF52840's 2 MB flash chip, a P25Q16H, as a block device for littlefs.

All that littlefs calls is viper, which never raises KeyboardInterrupt: a Ctrl-C waits until the
file system is in order again. Every transfer also receives, and uses a bytearray, because the
port's `SPI.write` points the DMA at address 0, and the DMA cannot read a constant in flash.
"""

from time import sleep_us, ticks_diff, ticks_ms

from machine import SPI, Pin, lightsleep

from wristrate.compat import const, micropython, ptr8

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

_SELECT_PIN = const(25)
_CLOCK_PIN = const(21)
_OUT_PIN = const(20)
_IN_PIN = const(24)
_PROTECT_AND_HOLD_PINS = const((22, 23))
# The first two share their registers with I2C.
_CONTROLLER = const(2)

_PROGRAM = const(0x02)
_READ_DATA = const(0x03)
_LOW_STATUS = const(0x05)
_WRITE_ENABLE = const(0x06)
_HIGH_STATUS = const(0x35)
_ERASE_PAGE = const(0x81)
_IDENTIFY = const(0x9F)
_RELEASE = const(0xAB)
_POWER_DOWN = const(0xB9)

_P25Q16H = const(b"\x85\x60\x15")
_WRITING = const(0x01)
_ENABLED = const(0x02)
_PROTECTED_BLOCKS = const(0x7C)
_PROTECT_THE_REST = const(0x40)
# An erase takes 20 ms at most.
_PATIENCE_MS = const(50)
# The chip needs 8, and the port's delay may be 31 short.
_WAKING_US = const(100)

_PAGE_BYTES = const(256)
# A quarter of the chip's sector, so erased by pages. With 4 KB only 83 readings of 36 s would fit,
# and even with 2 KB littlefs would take longer to tidy a folder than the sample buffer lasts.
_BLOCK_BYTES = const(1024)
_BLOCKS = const(2048)
_UNIT_BYTES = const(64)

# MicroPython's block protocol.
_IOCTL_COUNT = const(4)
_IOCTL_SIZE = const(5)
_IOCTL_ERASE = const(6)
_FAILED = const(-5)


class FlashChip:
    """Refuses every read and write except between wake() and sleep()."""

    def __init__(self) -> None:
        # What littlefs writes must be a whole number of these, at a multiple of their size.
        self.unit = bytearray(_UNIT_BYTES)
        # The JEDEC ID that was last read: zeros if nothing answered.
        self.identity = bytes(3)
        self._select = Pin(_SELECT_PIN, Pin.OUT, value=1)
        self._spi: Any = None
        self._command = bytearray(1)
        self._status = bytearray(2)
        self._head = bytearray(4)

    def wake(self) -> bool:
        """Whether the right chip answers. Call sleep() afterwards, either way."""
        for pin in _PROTECT_AND_HOLD_PINS:
            Pin(pin, Pin.OUT, value=1)
        self._spi = SPI(
            _CONTROLLER, 8_000_000, sck=Pin(_CLOCK_PIN), mosi=Pin(_OUT_PIN), miso=Pin(_IN_PIN)
        )
        self._send(_RELEASE)
        sleep_us(_WAKING_US)
        # A reset may have come in the middle of a write.
        self._wait()
        self._begin(_IDENTIFY, 0)
        self._select(1)
        self.identity = bytes(self._head[1:])
        return self.identity == _P25Q16H

    def is_protected(self) -> bool:
        """Whether other firmware has locked any part of it against writing."""
        low, high = self._read_status(_LOW_STATUS), self._read_status(_HIGH_STATUS)
        return bool(low & _PROTECTED_BLOCKS or high & _PROTECT_THE_REST)

    def sleep(self) -> None:
        if self._spi:
            self._select(1)
            self._wait()
            self._send(_POWER_DOWN)
            spi, self._spi = self._spi, None
            spi.deinit()
        # The chip's pins would draw current if they floated. A Ctrl-C may have skipped this before.
        Pin(_CLOCK_PIN, Pin.OUT, value=0)
        Pin(_OUT_PIN, Pin.OUT, value=0)
        Pin(_IN_PIN, Pin.IN, Pin.PULL_DOWN)

    @micropython.viper
    def readblocks(self, block: int, buffer: object, offset: int) -> int:
        if not self._spi:
            return _FAILED
        self._begin(_READ_DATA, block * _BLOCK_BYTES + offset)
        self._spi.readinto(buffer)
        self._select(1)
        return 0

    @micropython.viper
    def writeblocks(self, block: int, buffer: object, offset: int) -> int:
        """One program for each page, as the chip would wrap round at a page's end."""
        source = ptr8(buffer)
        unit = ptr8(self.unit)
        size = int(len(buffer))  # type: ignore[arg-type]  # noqa: RUF046
        address = block * _BLOCK_BYTES + offset
        done = 0
        while done < size:
            if not self._enable_writing():
                return _FAILED
            self._begin(_PROGRAM, address + done)
            page_end = done + _PAGE_BYTES - (address + done) % _PAGE_BYTES
            while done < size and done < page_end:
                for i in range(_UNIT_BYTES):
                    unit[i] = source[done + i]
                self._spi.write_readinto(self.unit, self.unit)
                done += _UNIT_BYTES
            self._select(1)
            if not self._wait():
                return _FAILED
        return 0

    @micropython.viper
    def ioctl(self, operation: int, block: int) -> int:
        if operation == _IOCTL_COUNT:
            return _BLOCKS
        if operation == _IOCTL_SIZE:
            return _BLOCK_BYTES
        if operation == _IOCTL_ERASE:
            for page in range(_BLOCK_BYTES // _PAGE_BYTES):
                if not self._enable_writing():
                    return _FAILED
                self._begin(_ERASE_PAGE, block * _BLOCK_BYTES + page * _PAGE_BYTES)
                self._select(1)
                if not self._wait():
                    return _FAILED
        return 0

    @micropython.viper
    def _enable_writing(self) -> bool:
        if not self._spi:
            return False
        self._send(_WRITE_ENABLE)
        return int(self._read_status(_LOW_STATUS)) & (_WRITING | _ENABLED) == _ENABLED

    @micropython.viper
    def _wait(self) -> bool:
        """False if a write never ends, or was never begun and so leaves writing enabled."""
        began = ticks_ms()
        while int(ticks_diff(ticks_ms(), began)) < _PATIENCE_MS:
            status = int(self._read_status(_LOW_STATUS))
            if status & _WRITING == 0:
                return status & _ENABLED == 0
            # Until the next tick, within 1 ms. sleep_ms would let a Ctrl-C in.
            lightsleep()
        return False

    @micropython.viper
    def _send(self, command: int) -> object:
        ptr8(self._command)[0] = command
        self._select(0)
        self._spi.write_readinto(self._command, self._command)
        self._select(1)
        return None

    @micropython.viper
    def _read_status(self, command: int) -> int:
        status = ptr8(self._status)
        status[0] = command
        self._select(0)
        self._spi.write_readinto(self._status, self._status)
        self._select(1)
        return status[1]

    @micropython.viper
    def _begin(self, command: int, address: int) -> object:
        """Leaves the chip selected."""
        head = ptr8(self._head)
        head[0] = command
        head[1] = address >> 16
        head[2] = address >> 8 & 0xFF
        head[3] = address & 0xFF
        self._select(0)
        self._spi.write_readinto(self._head, self._head)
        return None
