"""The whole watch: the circuit, and the chip that runs a real MicroPython image."""

import heapq
import json
import threading
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from wristrate_tools.emulator.nrf import flash, softdevice
from wristrate_tools.emulator.nrf.circuit import Circuit, Wiring
from wristrate_tools.emulator.nrf.peripherals import Power, Rtc, Timer, Uart, Watchdog
from wristrate_tools.emulator.nrf.processor import Processor
from wristrate_tools.emulator.nrf.registers import Peripheral
from wristrate_tools.emulator.nrf.sampling import GPIOTE, Sampling
from wristrate_tools.emulator.nrf.spim import Spim
from wristrate_tools.install import file_system, pack
from wristrate_tools.install.boards import board_facts
from wristrate_tools.install.build import build
from wristrate_tools.install.ram_stage import with_header_only
from wristrate_tools.install.stock_image import NRF_ROM_PARTITION

BOARD = "xiao_nrf52840"
CLOCK_MHZ = 64
# Assumed: loads, branches and misses of the flash's cache each take more than one.
CYCLES_AN_INSTRUCTION = 2
# The REPL on the serial pins, since USB is not modelled. One of them is the clock chip's SDA.
CONSOLE = {"boot.py": b"import machine, os\nos.dupterm(machine.UART(0, 115200))\n"}

_INSTRUCTIONS_A_MICROSECOND = CLOCK_MHZ / CYCLES_AN_INSTRUCTION
_SLICE = 2000
_BOOTLOADER_US = 500_000
_BYTE_US = 87
# A peripheral's page of registers has the number of its interrupt.
_POWER, _UART, _TIMER_2, _WATCHDOG, _RTC_1, _FLASH_CONTROLLER = 0, 2, 10, 16, 17, 30
_SPIM_2 = 35
_FLASH_READY = 0x400
# The stack grows down to here, where the heap ends.
_STACK_LIMIT, _STACK_BYTES, _UNTOUCHED = 0x2003E000, 8192, b"\xa5"
_INTERRUPTING = (_UART, GPIOTE, _TIMER_2, _RTC_1)


@cache
def _firmware(board: str) -> dict[str, bytes]:
    return build(board_facts(board))


def flashed(board: str = BOARD, **settings: Any) -> dict[str, bytes]:
    """The files that wristrate flash would leave on a board."""
    chosen = {"settings.json": json.dumps(settings).encode()} if settings else {}
    return _firmware(board) | chosen


class NrfWatch(Circuit):
    """NrfWatch(flashed(radio=True), codes) begins as when the cell is first connected.

    `image` is a .uf2 file's contents; with no `files`, the file system is whatever that holds.
    With them, the pack is in the ROM partition already, as `wristrate flash` leaves it.
    With `pack_as_file` it is whole in the file system too.
    With CONSOLE among the files, `output` collects what the board prints, and `send` types.
    """

    def __init__(
        self,
        files: dict[str, bytes] | None,
        codes: Sequence[int] = (),
        usb: bool = False,
        wiring: Wiring | None = None,
        image: bytes | None = None,
        rc_error: float = 0.0,
        pack_as_file: bool = False,
    ) -> None:
        super().__init__(codes, usb, wiring)
        self.output = bytearray()
        self.resets = self.watchdog_resets = 0
        # Held while the chip runs, as a port may be served from another thread.
        self.lock = threading.RLock()
        self._rc_error = rc_error
        self.processor = processor = Processor(self._call)
        self.softdevice = softdevice.SoftDevice(processor, self._spend)
        self.bluetooth = self.softdevice.bluetooth
        for address, data in flash.uf2_pieces(image or flash.find_image().read_bytes()):
            processor.write(address, data)
        if files is not None:
            in_rom = pack.PATH in files and not pack_as_file
            kept = with_header_only(files) if in_rom else files
            system = file_system.pack(kept, flash.BLOCKS, flash.PROGRAM_BYTES)
            processor.write(flash.FILES_START, bytes(system))
            processor.write(NRF_ROM_PARTITION, files.get(pack.PATH, b""))
        processor.write(_STACK_LIMIT, _UNTOUCHED * _STACK_BYTES)
        processor.map(0x40000000, 0x30000, self._read, self._write)
        processor.map(0x50000000, 0x1000, self.gpio.read, self.gpio.write)
        self._counted = 0
        self._reset(retained=0)

    @property
    def off(self) -> bool:
        return self._power.off

    @property
    def free_stack(self) -> int:
        """The bytes that nothing has yet reached. The SoftDevice's stub takes none."""
        stack = self.processor.read(_STACK_LIMIT, _STACK_BYTES)
        return _STACK_BYTES - len(stack.lstrip(_UNTOUCHED))

    def files(self) -> dict[str, bytes]:
        with self.lock:
            system = self.processor.read(flash.FILES_START, flash.BLOCKS * file_system.BLOCK_BYTES)
        return file_system.unpack(system, flash.PROGRAM_BYTES)

    def send(self, data: bytes) -> None:
        with self.lock:
            self._uart.typed += data

    def tap(self) -> None:
        """Let the watch turn off, then tap: the button is up long before MicroPython starts."""
        self.run(10, until=lambda: self.off)
        self.press_at(self.now, 0.08)
        self.run(0.1)

    def run(self, seconds: float, until: Callable[[], object] = lambda: False) -> None:
        """Run for so long, or until the condition holds."""
        end = self.us + seconds * 1e6
        while self.us < end and not until():
            with self.lock:
                self._step(end)

    def _reset(self, retained: int) -> None:
        processor, stack = self.processor, self.softdevice
        self.resets += 1
        stack.disable()
        processor.reset()
        self._booting_until: float | None = self.us + _BOOTLOADER_US
        self._next_byte = self.us
        self._power = Power(lambda: self.usb, lambda: stack.enabled, retained)
        self._uart = Uart(processor.read, processor.write, self.output)
        self._timer = Timer(self._clock, self._rc_error, self._note_start)
        self._watchdog = Watchdog(self._clock)
        self._rtc = Rtc(self._clock)
        self._spim = Spim(lambda: self.flash_chip, processor.read, processor.write, self._spend)
        self.sampling = Sampling(self, processor.write)
        self._pages: defaultdict[int, Peripheral] = defaultdict(Peripheral)
        self._pages |= {
            _POWER: self._power,
            _UART: self._uart,
            **self.sampling.pages,
            _TIMER_2: self._timer,
            _WATCHDOG: self._watchdog,
            _RTC_1: self._rtc,
            _SPIM_2: self._spim,
        }
        self._pages[_FLASH_CONTROLLER].write(_FLASH_READY, 1)

    def _step(self, end: float) -> None:
        processor = self.processor
        while self.agenda and self.agenda[0][0] <= self.us:
            self._catch_up()
            heapq.heappop(self.agenda)[2]()
        self._catch_up()
        end = min(end, self.agenda[0][0]) if self.agenda else end
        if self.off and self.gpio.sense():
            self._reset(self._power.retained)
        elif self.off:
            self.us = end
        elif self._booting_until is not None:
            self._wait_in_bootloader(self._booting_until, end)
        elif processor.wants_reset:
            self._reset(self._power.retained)
        elif self._watchdog.due <= self.us:
            self.watchdog_resets += 1
            self._reset(retained=0)
        else:
            processor.interrupt(self._raised_lines())
            end = min(end, self._rtc.due, self._timer.due, self._watchdog.due)
            if processor.asleep:
                self.us = max(self.us, min(end, self._next_byte) if self._uart.typed else end)
            else:
                processor.run(min(_SLICE, 64 + int((end - self.us) * _INSTRUCTIONS_A_MICROSECOND)))
                self._clock()

    def _wait_in_bootloader(self, until: float, end: float) -> None:
        self.us = min(until, end)
        if self.us == until:
            self.pass_through_bootloader()
            self._booting_until = None

    def _raised_lines(self) -> list[int]:
        for counter in (self._rtc, self._timer):
            if counter.due <= self.us:
                counter.match()
        if self.us >= self._next_byte:
            self._next_byte = self.us + _BYTE_US
            self._uart.deliver()
        lines = [line for line in _INTERRUPTING if self._pages[line].interrupting()]
        return [*lines, softdevice.IRQ] if self.softdevice.interrupting() else lines

    def _clock(self) -> float:
        """Bring the time up to the last instruction."""
        self.us += (self.processor.instructions - self._counted) / _INSTRUCTIONS_A_MICROSECOND
        self._counted = self.processor.instructions
        return self.us

    def _catch_up(self) -> None:
        if not self.off:
            self.sampling.catch_up()

    def _spend(self, us: float) -> None:
        self.us += us

    def _clock_flash_by_hand(self, bit: int | None) -> None:
        if not self._spim.enabled:
            super()._clock_flash_by_hand(bit)

    def _note_start(self) -> None:
        self.started = self._clock()

    def _call(self, number: int, *arguments: int) -> int:
        return self.softdevice.call(number, *arguments)

    def _read(self, offset: int) -> int:
        self._clock()
        self._catch_up()
        return self._pages[offset >> 12].read(offset & 0xFFF)

    def _write(self, offset: int, value: int) -> None:
        self._clock()
        self._catch_up()
        self._pages[offset >> 12].write(offset & 0xFFF, value)
        if self.off:
            self.processor.stop()
