"""A XIAO nRF52840 under MicroPython 1.26, as strict as that port, on which firmware can be run.

It follows ports/nrf: main.c, mphalport.c, the board's board.c, and modules/machine/pin.c. The pins,
the peripherals that sample, the SoftDevice and the bootloader are the emulator's. What the port
would refuse, or the chip would fault on, is refused here. So is any register that is not modelled.
Code takes no time.
"""

import builtins
import heapq
import traceback
import types
from types import SimpleNamespace

from fake_nrf_ble import Driver
from fake_nrf_memory import VARIABLES, HalfWords, Memory, Pointer
from wristrate_tools.emulator.nrf.circuit import Circuit
from wristrate_tools.emulator.nrf.gpio import INPUT_DISCONNECTED, OUTPUT, PINS
from wristrate_tools.emulator.nrf.registers import Fault, Peripheral
from wristrate_tools.emulator.nrf.sampling import GPIOTE, Sampling
from wristrate_tools.emulator.nrf.softdevice import SoftDevice

TICKS = 1 << 30
FIRST_MS = TICKS - 3000
FIRST_US = TICKS - 2_000_000
# RTC1's counter, 4 s before it wraps.
FIRST_COUNT = (1 << 24) - 4 * 32768
TICK_US = 1e6 / 32768
# The port's own interrupt comes at every so many counts.
MILLISECOND = 33
GPIO_PAGE, PERIPHERAL_PAGES, SPIM_2 = 0x50000, 0x40000, 0x23


class Stopped(BaseException):
    """System OFF, a reset, or the end of the test."""


def _board_frames():
    codes = reversed([frame.f_code for frame, _ in traceback.walk_stack(None)])
    return [
        code.co_filename[len("<board ") : -1] if code.co_name == "<module>" else f"{code.co_name}()"
        for code in codes
        if code.co_filename.startswith("<board ")
    ]


class Xiao(Circuit):
    """It begins as when the cell is first connected. `wakes` counts the ends of its sleeps.

    `import_chains` has, for each module loaded, the modules and the calls() that led to it.
    """

    def __init__(self, codes=(), usb=False, battery_mv=3900, wiring=None):
        super().__init__(codes, usb, wiring)
        self.battery_mv = battery_mv
        self.retained = self.wakes = 0
        self.import_chains = []
        self.memory = Memory()
        self.softdevice = SoftDevice(self.memory, lambda us: self.stall(us / 1e6))
        self.bluetooth = self.softdevice.bluetooth
        self._reset()

    def wake(self, button_down):
        """Move the button during System OFF. True if that wakes the chip; time then starts anew."""
        assert self.ending == "off"
        self.button_down = button_down
        if not self.gpio.sense():
            return False
        self.us, self.started = 0.0, None
        for history in (self.shown, self.sampled_at, self.spare_flash_bits, self.agenda):
            history.clear()
        self._reset()
        return True

    def tap(self, modules):
        """Let the firmware turn off, then tap: the button is up before the bootloader starts."""
        self.run(modules)
        assert self.wake(button_down=True)
        self.button_down = False
        return self

    def stall(self, seconds):
        """The processor halts, as while flash is erased."""
        self.us += seconds * 1e6

    def run(self, modules, seconds=60):
        """Boot, and run `main` with the other sources importable. Returns how it ended."""
        self.pass_through_bootloader()
        self._driver.enable()
        return self._run_main(modules, seconds)

    def soft_reset(self, modules, seconds=60):
        """As `run`, but the peripherals go on as they were, and the SoftDevice stays stopped."""
        self.softdevice.disable()
        self.ending = None
        return self._run_main(modules, seconds)

    def _run_main(self, modules, seconds):
        # The port's four LEDs, and the Sense's supply for its sensors.
        for pin in (17, 26, 30, 6, 40):
            self.gpio.set(pin, 1)
            self.gpio.configure(pin, OUTPUT | INPUT_DISCONNECTED)
        self.at(seconds, lambda: self._stop("still running"))
        try:
            self._importer(modules)("main")
        except Stopped:
            pass
        except KeyboardInterrupt:
            self.ending = "REPL"
        return self.ending

    def _reset(self):
        self.ending = self.watchdog_due = None
        self.softdevice.disable()
        self._driver = Driver(self.softdevice, self.memory)
        self._interrupt_at = self._count() + MILLISECOND
        self.sampling = Sampling(self, self.memory.write)
        pages = self.sampling.pages | {SPIM_2: Peripheral()}
        self._pages = {PERIPHERAL_PAGES + n: page for n, page in pages.items()}
        self._pages[GPIO_PAGE] = self.gpio

    def _stop(self, ending):
        self.ending = ending
        raise Stopped

    def _alive(self):
        if self.ending:
            raise Stopped

    def _count(self):
        return int(self.us / TICK_US + 1e-6)

    def _sleep_ms(self, ms):
        end = self.us + ms * 1000
        while self.us < end:
            self._wait_for_interrupt()

    def _wait_for_interrupt(self):
        """The port's handlers are run too."""
        self._alive()
        gpiote = self.sampling.gpiote
        while not (gpiote.interrupting() or self.bluetooth.events):
            events = [(self._interrupt_at * TICK_US, None)]
            if self.agenda:
                events.append((self.agenda[0][0], lambda: heapq.heappop(self.agenda)[2]()))
            if self.watchdog_due:
                events.append((self.watchdog_due, lambda: self._stop("watchdog reset")))
            when, action = min(events, key=lambda event: event[0])
            self.us = max(self.us, when)
            self.sampling.catch_up()
            if not action:
                self._interrupt_at = self._count() + MILLISECOND
                break
            action()
            self.sampling.catch_up()
        self.wakes += 1
        gpiote.write(0x100, 0)
        self._driver.take_events()

    def _assemble(self, function):
        """The decorator asm_thumb, for a function of one instruction."""

        def run(*arguments):
            self._alive()
            registers = [a if isinstance(a, int) else self.memory.address_of(a) for a in arguments]
            answers = []

            def data(size, code):
                assert (size, code >> 8) == (2, 0xDF)
                answers.append(self.softdevice.call(code & 0xFF, *registers))

            instructions = {"wfi": self._wait_for_interrupt, "data": data}
            types.FunctionType(function.__code__, instructions)(*registers)
            return answers[0] if answers else 0

        return run

    def _pointer(self, memory, size):
        return lambda to: Pointer(memory, to, size) if isinstance(to, int) else to

    def _id(self, thing):
        return self.memory.address_of(thing.fields) if hasattr(thing, "fields") else VARIABLES

    def __getitem__(self, address):
        self._alive()
        self.sampling.catch_up()
        if page := self._pages.get(address >> 12):
            return page.read(address & 0xFFF)
        if address == 0x40011504:
            return FIRST_COUNT + self._count() & 0xFFFFFF
        if address == 0x40000438:
            return 3 * self.usb
        if address == 0x40000520:
            return self.retained
        if address == 0x40010400:
            return int(self.watchdog_due is not None)
        raise Fault(f"read of {address:#x}")

    def __setitem__(self, address, value):
        self._alive()
        self.sampling.catch_up()
        if self.softdevice.enabled and address >> 12 == 0x40000:
            raise Fault("a write to POWER or CLOCK under the SoftDevice faults")
        if page := self._pages.get(address >> 12):
            page.write(address & 0xFFF, value)
        elif (address, value) == (0x40000500, 1):
            self._stop("woken at once" if self.gpio.sense() else "off")
        elif address == 0x40000520:
            self.retained = value & 0xFF
        elif address == 0x40011540 and value < 1 << 24:
            self._interrupt_at = self._count() + (value - self[0x40011504] - 2 & 0xFFFFFF) + 2
        elif address == 0x40010504 and self.watchdog_due is None:
            self._watchdog_us = value * 1e6 / 32768
        elif (address, value) in ((0x40010000, 1), (0x40010600, 0x6E524635)):
            self.watchdog_due = self.us + self._watchdog_us
        else:
            raise Fault(f"write of {value:#x} to {address:#x}")

    def _machine(self):
        chip = self

        class Pin:
            IN, OUT, PULL_DOWN, PULL_UP = 0, 1, 1, 3

            def __init__(self, number, *arguments, **named):
                if number not in range(PINS):
                    raise ValueError("not a valid pin identifier")
                self.number = number
                if arguments:
                    self.init(*arguments, **named)

            def init(self, mode, pull=None, *, value=None):
                number = self.number
                if mode not in (Pin.IN, Pin.OUT):
                    raise ValueError("invalid pin mode")
                if value is not None:
                    chip.gpio.set(number, bool(value))
                direction = OUTPUT | INPUT_DISCONNECTED if mode == Pin.OUT else 0
                chip.gpio.configure(number, direction | (pull or 0) << 2)

            def __call__(self, *level):
                chip._alive()
                is_output = chip.gpio.driven(self.number) is not None
                if level and is_output:
                    return chip.gpio.set(self.number, bool(*level))
                if level or is_output or chip.gpio.level(self.number) is None:
                    raise Fault(f"pin {self.number} floats, or is not set up for that")
                return int(chip.gpio.level(self.number))

            def irq(self, handler):
                if handler != chip._id:
                    raise Fault("Ctrl-C can strike in a handler that is written in Python")
                gpiote = chip.sampling.pages[GPIOTE]
                gpiote.write(0x510, 0x30001 | self.number << 8)
                gpiote.write(0x304, 1)

        class SPI:
            """Nothing answers on it, as there is no littlefs here. chip_rig.py has both."""

            def __init__(self, controller, baudrate, *, sck, mosi, miso):
                self.miso = miso

            def write_readinto(self, sent, received):
                received[:] = bytes(len(sent))

            def deinit(self):
                """As nrfx_spim_uninit does."""
                chip.gpio.configure(self.miso.number, INPUT_DISCONNECTED)

        return SimpleNamespace(
            Pin=Pin,
            SPI=SPI,
            lightsleep=self._wait_for_interrupt,
            mem32=self,
            mem16=HalfWords(self.memory),
        )

    def _importer(self, sources):
        def ticks(per_second):
            return int(self.us * 32768e-6) * per_second // 32768

        machine = self._machine()
        compiler = {
            "micropython": SimpleNamespace(viper=lambda f: f, asm_thumb=self._assemble),
            **dict.fromkeys(("const", "ptr8"), lambda value: value),
            "ptr16": self._pointer(machine.mem16, 2),
            "ptr32": self._pointer(machine.mem32, 4),
        }
        loaded = {
            **self._driver.modules(),
            "machine": machine,
            "vfs": SimpleNamespace(),
            "uctypes": SimpleNamespace(addressof=self.memory.address_of),
            "sys": SimpleNamespace(print_exception=traceback.print_exception, stdin=None),
            "select": SimpleNamespace(select=lambda *_: ([], [], [])),
            "time": SimpleNamespace(
                sleep_ms=self._sleep_ms,
                sleep_us=lambda us: self.stall(us / 1e6),
                ticks_ms=lambda: (FIRST_MS + ticks(1000)) % TICKS,
                ticks_us=lambda: (FIRST_US + ticks(1_000_000)) % TICKS,
                ticks_add=lambda start, delta: (start + delta) % TICKS,
                ticks_diff=lambda end, start: (end - start + TICKS // 2) % TICKS - TICKS // 2,
            ),
        }

        loaded["sys"].modules = loaded
        loaded["sys"].implementation = SimpleNamespace(name="micropython")

        def load(name, _globals=None, _locals=None, wanted=(), _level=0):
            if name not in loaded and name not in sources:
                return __import__(name, fromlist=wanted)
            if "." in name and name not in loaded:
                load(name.rpartition(".")[0])
            if name not in loaded:
                loaded[name] = types.ModuleType(name)
                vars(loaded[name])["__builtins__"] = own_builtins
                self.import_chains.append([*_board_frames(), name])
                exec(compile(sources[name], f"<board {name}>", "exec"), vars(loaded[name]))
                if name == "wristrate.compat":
                    vars(loaded[name]).update(compiler)
                if "." in name:
                    package, _, inner = name.rpartition(".")
                    setattr(load(package), inner, loaded[name])
            for inner in wanted or ():
                if f"{name}.{inner}" in sources:
                    setattr(loaded[name], inner, load(f"{name}.{inner}"))
            return loaded[name]

        own_builtins = {**vars(builtins), **compiler, "__import__": load, "id": self._id}
        return load
