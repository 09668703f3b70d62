"""An RP2040 that is run by the emulated second, with a USB serial port and slow flash."""

import threading
from collections.abc import Callable

from rp2040py.device.bootrom import BOOTROM_B1
from rp2040py.device.load_flash import load_uf2
from rp2040py.execute_batch import execute_batch
from rp2040py.peripherals import adc, ssi
from rp2040py.simulator import Simulator
from rp2040py.usb.cdc import USBCDC
from rp2040py.utils.logging import ConsoleLogger, LogLevel

from wristrate_tools.emulator import storage
from wristrate_tools.emulator.image import find_image

CLOCK_HZ = 125_000_000


class Chip:
    """`output` collects what the board prints. Flash takes its datasheet's typical times."""

    def __init__(self, files: dict[str, bytes], usb: bool = True) -> None:
        self.usb = usb
        self.powered = usb
        self.output = bytearray()
        self.erase_s = 0.045
        self.program_s = 0.0004
        self.stalled_s = 0.0
        self.erases = 0
        self.resets = self.watchdog_resets = 0
        # Held while the chip runs, as a port may be served from another thread.
        self.lock = threading.RLock()
        self._simulator = Simulator()
        self.mcu = self._simulator.rp2040
        self.mcu.logger = ConsoleLogger(LogLevel.ERROR)
        self.mcu.load_bootrom(BOOTROM_B1)
        load_uf2(find_image(), self.mcu)
        self.mcu.flash[storage.REGION] = storage.pack(files)
        self._pio = self.mcu.pio
        self._input = bytearray()
        self._wanted: tuple[int, int] | None = None
        self._end_of_run = self.mcu.clock.create_alarm(self._simulator.stop)
        self.mcu.watchdog.on_watchdog_trigger = self._on_watchdog
        if usb:
            self._plug_in_usb()
        self._slow_the_flash()
        self._keep_adc_pace()
        self._reset_due = False
        self._restart()

    @property
    def now(self) -> float:
        """Emulated seconds."""
        return self.mcu.clock.nanos / 1e9

    @property
    def cycles(self) -> int:
        """Cycles spent awake since the last reset, not counting waits for the flash."""
        return self.mcu.core.cycles

    def files(self) -> dict[str, bytes]:
        with self.lock:
            return storage.unpack(bytes(self.mcu.flash[storage.REGION]))

    def reset(self) -> None:
        """Takes effect before the next instruction: one that waits for the flash must end first."""
        with self.lock:
            self._reset_due = True
            self._simulator.stop()

    def after(self, seconds: float, action: Callable[[], object]) -> None:
        with self.lock:
            self.mcu.clock.create_alarm(action).schedule(seconds * 1e9)

    def run(self, seconds: float, until: Callable[[], object] = lambda: False) -> None:
        """Run for so long, or until the condition holds. It is looked at every few ms."""
        end = self.now + seconds
        while self.now < end - 1e-9 and not until():
            with self.lock:
                self._run_slice(min(end - self.now, 0.01))

    def send(self, data: bytes) -> None:
        """Type at the serial port."""
        with self.lock:
            self._input += data
            self._deliver()

    def cut_power(self) -> None:
        self.powered = False
        self._simulator.stop()

    def _run_slice(self, seconds: float) -> None:
        if self._reset_due:
            self._restart()
        if self.powered:
            self._end_of_run.schedule(seconds * 1e9)
            self._simulator.stopped = False
            execute_batch(self._simulator, 1)
        else:
            self.mcu.watchdog.write_uint32(0, 0)
            self.mcu.clock.tick(seconds * 1e9)

    def _on_watchdog(self) -> None:
        self.watchdog_resets += 1
        self.reset()

    def _restart(self) -> None:
        self._reset_due = False
        self.resets += 1
        self.mcu.pio = self._pio
        self.mcu.enter_reset()
        # rp2040py leaves the watchdog running through a reset.
        self.mcu.watchdog.write_uint32(0, 0)
        self.mcu.leave_reset()
        # Unused, and rp2040py would look at both after every instruction.
        self.mcu.pio = []
        self._input.clear()
        self._wanted = None

    def _plug_in_usb(self) -> None:
        controller = self.mcu.usb_ctrl
        self._cdc = USBCDC(controller)
        self._cdc.on_serial_data = self.output.extend
        control_read = controller.on_endpoint_read

        # rp2040py answers each read at once, with nothing, so the chip would never sleep.
        def on_read(endpoint: int, size: int) -> None:
            if endpoint:
                self._wanted = endpoint, size
                self._deliver()
            else:
                control_read(endpoint, size)

        controller.on_endpoint_read = on_read

    def _deliver(self) -> None:
        if self._wanted and self._input:
            (endpoint, size), self._wanted = self._wanted, None
            self.mcu.usb_ctrl.endpoint_read_done(endpoint, self._input[:size])
            del self._input[:size]

    def _slow_the_flash(self) -> None:
        """rp2040py's flash is instant. Here the processor stands still while the rest goes on."""
        flash = self.mcu.ssi
        apply_command = flash._apply_command

        def apply_slowly() -> None:
            command = flash._tx_buffer[0] if flash._tx_buffer else None
            apply_command()
            erasing = command in (ssi.CMD_SECTOR_ERASE, ssi.CMD_BLOCK_ERASE)
            if erasing or command == ssi.CMD_PAGE_PROGRAM:
                seconds = self.erase_s if erasing else self.program_s
                self.erases += erasing
                self.stalled_s += seconds
                self.mcu.clock.tick(seconds * 1e9)

        flash._apply_command = apply_slowly

    def _keep_adc_pace(self) -> None:
        """rp2040py starts an extra conversion when a free-running ADC is given another input."""
        converter = self.mcu.adc
        write = converter.write_uint32

        def write_in_pace(offset: int, value: int) -> None:
            if offset == adc.CS and value & converter.cs & adc.CS_START_MANY:
                converter.cs = value
            else:
                write(offset, value)

        converter.write_uint32 = write_in_pace
