"""A XIAO nRF52840 under MicroPython 1.26, as strict as that port, on which firmware can be run.

It follows ports/nrf/modules/machine/{timer,adc,pin}.c. What the port would refuse, or the chip
would fault on, is refused here. So is any register that is not known to be meant.
"""

import builtins
import heapq
import itertools
import sys
import traceback
import types
from types import SimpleNamespace

from wristrate.sampling import LEAD_OFF
from wristrate_simulator.lcd import Lcd

BUTTON, LEAD, SHUTDOWN, LCD = 3, 29, 4, (46, 45, 47)
BUTTON_CONFIG, LATCH = 0x5000070C, 0x50000520
TICKS = 1 << 30
FIRST_MS = TICKS - 3000
FIRST_US = TICKS - 2_000_000


class Refused(BaseException):
    """Not an Exception, so that the firmware cannot show it as an error code and carry on."""


class Stopped(BaseException):
    """System OFF, a reset, or the end of the test."""


class Xiao:
    """`rc_error` is how fast the timers run; `codes` is the signal, by true time, at 250 Hz."""

    def __init__(self, codes=(), usb=False, rc_error=0.0, battery_mv=3900):
        self.codes, self.usb, self.rc_error, self.battery_mv = codes, usb, rc_error, battery_mv
        self.us = 0.0
        self.ending = None
        self.softdevice = True
        self.lcd = Lcd()
        self.shown = []
        self.sampled_at = []
        self.flash_bits = []
        self.button_down = False
        self.lead_chatter_hz = 0
        # As the port's start-up leaves them.
        self.outputs = {17: 1, 26: 1, 30: 1, 6: 1, 40: 1}
        self.pulled_up = set()
        self.registers = {BUTTON_CONFIG: 2, LATCH: 0}
        self.watchdog_due = None
        self.started = None
        self._channel = None
        self._adc_config = {}
        self._callback = None
        self._timer_zero = None
        self._in_interrupt = False
        self._viper = set()
        self._agenda = []
        self._order = itertools.count()

    def at(self, seconds, action):
        heapq.heappush(self._agenda, (seconds * 1e6, next(self._order), action))

    def set_at(self, seconds, **values):
        self.at(seconds, lambda: vars(self).update(values))

    def press_at(self, seconds, length=0.2):
        self.set_at(seconds, button_down=True)
        self.set_at(seconds + length, button_down=False)

    def wake_by(self, sense):
        """The button's pin met this sense setting during System OFF."""
        self.registers |= {BUTTON_CONFIG: sense, LATCH: 1 << BUTTON}

    def stall(self, seconds):
        """The processor halts, as while flash is erased. The timer's events merge into one."""
        self.us += seconds * 1e6

    def run(self, modules, seconds=60):
        """Run `main`, with the other sources importable. Returns how it ended."""
        self.at(seconds, lambda: self._stop("still running"))
        try:
            self._importer(modules)("main")
        except Stopped:
            pass
        except KeyboardInterrupt:
            self.ending = "REPL"
        return self.ending

    def _stop(self, ending):
        self.ending = ending
        raise Stopped

    def _alive(self):
        if self.ending:
            raise Stopped

    def _sleep_ms(self, ms):
        self._alive()
        end = self.us + ms * 1000
        while True:
            events = [(end, None)]
            if self._agenda:
                events.append((self._agenda[0][0], lambda: heapq.heappop(self._agenda)[2]()))
            if self._timer_zero is not None:
                due = self._timer_zero + self._compare / (1 + self.rc_error)
                events.append((due, self._interrupt))
            if self.watchdog_due:
                events.append((self.watchdog_due, lambda: self._stop("watchdog reset")))
            when, action = min(events, key=lambda event: event[0])
            self.us = max(self.us, when)
            if not action:
                return
            action()

    def _interrupt(self):
        self._timer_zero = self.us
        # The time that it takes to get into the callback.
        self.us += 25
        self._in_interrupt = True
        previous = sys.getprofile()
        sys.setprofile(self._refuse_bytecode)
        try:
            self._callback(None)
        except Exception as error:
            raise Refused("an exception in the timer's interrupt") from error
        finally:
            sys.setprofile(previous)
            self._in_interrupt = False

    def _refuse_bytecode(self, frame, event, _):
        code = frame.f_code
        if event == "call" and code.co_filename.startswith("<board") and code not in self._viper:
            raise Refused(f"{code.co_name} is bytecode, where Ctrl-C can strike in the interrupt")

    def _code(self):
        index = round((self.us - self.started) / 4000) - 1 if self.started is not None else 0
        return int(self.codes[max(index, 0)]) if index < len(self.codes) else LEAD_OFF

    def _read_pin(self, number):
        if number == BUTTON and number in self.pulled_up:
            return int(not self.button_down)
        if number == LEAD:
            chatter = self.lead_chatter_hz * self.us / 1e6 % 1 > 0.5
            return int(self._code() == LEAD_OFF or chatter)
        raise Refused(f"pin {number} is floating or an output")

    def _write_pin(self, number, level):
        if number == 14 and level:
            raise Refused("P0.14 high puts the cell's voltage on P0.31")
        if number == 21 and level and not self.outputs.get(25, 1):
            self.flash_bits.append(self.outputs[20])
        self.outputs[number] = level
        if number in LCD:
            self.lcd.set_lines(*(self.outputs.get(line, 1) for line in LCD))
            glass = (self.lcd.text(), self.lcd.colon())
            if self.shown and self.shown[-1][0] == self.us / 1e6:
                self.shown.pop()
            if glass != (self.shown[-1][1:] if self.shown else ("    ", False)):
                self.shown.append((self.us / 1e6, *glass))

    def _convert(self, channel):
        if self._timer_zero is not None and not self._in_interrupt:
            raise Refused("the ADC was used while the interrupt may be using it")
        if channel != self._channel:
            raise Refused("setting up another ADC channel has undone this one")
        if channel == 0:
            self.sampled_at.append(self.us)
            return min((self._code() + 128) >> 8, 255) * 257
        if self.outputs.get(14) != 0 or self._adc_config[channel] != 0x50300:
            raise Refused("the battery needs P0.14 low, 40 µs, and the 1.8 V span")
        return round(self.battery_mv * 510 / 1510 / 1800 * 256) * 257

    def __getitem__(self, address):
        self._alive()
        if address == 0x40000438:
            return 3 * self.usb
        if address == 0x40010400:
            return int(self.watchdog_due is not None)
        if address in self.registers:
            return self.registers[address]
        raise Refused(f"read of {address:#x}")

    def __setitem__(self, address, value):
        self._alive()
        if self.softdevice and address >> 12 == 0x40000:
            raise Refused("a write to POWER or CLOCK under the SoftDevice faults")
        if (address, value) == (0x40000500, 1):
            self._stop("off")
        elif (address, value) == (0x4000A00C, 1):
            self._timer_zero = self.us
        elif address == 0x4000A540 and self.us - self._timer_zero < value < 1 << 24:
            self._compare = value
        elif address == 0x40010504 and self.watchdog_due is None:
            self._watchdog_us = value * 1e6 / 32768
        elif (address, value) in ((0x40010000, 1), (0x40010600, 0x6E524635)):
            self.watchdog_due = self.us + self._watchdog_us
        elif address == 0x40007588:
            self._adc_config[7] = value
        elif address == LATCH:
            self.registers[LATCH] &= ~value
        elif address == BUTTON_CONFIG:
            self.registers[address] = value
        else:
            raise Refused(f"write of {value:#x} to {address:#x}")

    def _machine(self):
        chip = self

        class Pin:
            IN, OUT, PULL_UP = 0, 1, 3

            def __init__(self, number, mode, pull=None, *, value=None):
                if number not in range(48) or mode not in (Pin.IN, Pin.OUT):
                    raise ValueError("not a valid pin identifier")
                self.number = number
                chip.outputs.pop(number, None)
                if mode == Pin.OUT:
                    chip._write_pin(number, int(bool(value)))
                if pull == Pin.PULL_UP:
                    chip.pulled_up.add(number)
                if number == BUTTON:
                    chip.registers[BUTTON_CONFIG] = 0xC

            def __call__(self, *level):
                chip._alive()
                if not level:
                    return chip._read_pin(self.number)
                if self.number not in chip.outputs:
                    raise Refused(f"pin {self.number} is not an output")
                return chip._write_pin(self.number, int(bool(*level)))

        class ADC:
            def __init__(self, channel):
                if channel not in range(8):
                    raise ValueError("ADC doesn't exist")
                self.channel = chip._channel = channel
                chip._adc_config[channel] = 0x1200

            def read_u16(self):
                return chip._convert(self.channel)

        class Timer:
            ONESHOT, PERIODIC = 0, 1

            def __init__(self, number, *, period, mode, callback):
                if number not in range(1, 5):
                    raise ValueError("Timer reserved by Bluetooth LE stack")
                if type(callback) is not types.FunctionType or callback.__closure__:
                    raise ValueError("callback must be a function")
                if (number, mode) != (2, Timer.PERIODIC):
                    raise Refused("only TIMER2's registers are modelled")
                chip._callback, chip._compare = callback, period

            def start(self):
                chip._timer_zero = chip.started = chip.us

            def stop(self):
                chip._timer_zero = None

            deinit = stop

        return SimpleNamespace(Pin=Pin, ADC=ADC, Timer=Timer, mem32=self)

    def _importer(self, sources):
        def viper(function):
            self._viper.add(function.__code__)
            return function

        def ticks(per_second):
            return int(self.us * 32768e-6) * per_second // 32768

        compiler = {
            "micropython": SimpleNamespace(viper=viper),
            **dict.fromkeys(("const", "ptr8", "ptr16", "ptr32"), lambda value: value),
        }
        loaded = {
            "wristrate.compat": SimpleNamespace(**compiler),
            "machine": self._machine(),
            "sys": SimpleNamespace(print_exception=traceback.print_exception, stdin=None),
            "select": SimpleNamespace(select=lambda *_: ([], [], [])),
            "ble": SimpleNamespace(
                enabled=lambda: int(self.softdevice),
                disable=lambda: setattr(self, "softdevice", False),
            ),
            "time": SimpleNamespace(
                sleep_ms=self._sleep_ms,
                ticks_ms=lambda: (FIRST_MS + ticks(1000)) % TICKS,
                ticks_us=lambda: (FIRST_US + ticks(1_000_000)) % TICKS,
                ticks_add=lambda start, delta: (start + delta) % TICKS,
                ticks_diff=lambda end, start: (end - start + TICKS // 2) % TICKS - TICKS // 2,
            ),
        }

        loaded["sys"].modules = loaded

        def load(name, _globals=None, _locals=None, wanted=(), _level=0):
            if name not in loaded and name not in sources:
                return __import__(name, fromlist=wanted)
            if name not in loaded:
                loaded[name] = types.ModuleType(name)
                vars(loaded[name])["__builtins__"] = own_builtins
                exec(compile(sources[name], f"<board {name}>", "exec"), vars(loaded[name]))
                if "." in name:
                    package, _, inner = name.partition(".")
                    setattr(load(package), inner, loaded[name])
            for inner in wanted or ():
                if f"{name}.{inner}" in sources:
                    setattr(loaded[name], inner, load(f"{name}.{inner}"))
            return loaded[name]

        own_builtins = {**vars(builtins), **compiler, "__import__": load}
        return load
