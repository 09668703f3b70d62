"""The watch around the chip: the button, the AD8232, the glass and the cell, and true time."""

import heapq
import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from wristrate.sampling import LEAD_OFF, SAMPLE_HZ
from wristrate_simulator.lcd import Lcd
from wristrate_simulator.pcf8563 import Pcf8563
from wristrate_tools.emulator.nrf.gpio import INPUT_DISCONNECTED, PINS, PULL_UP, SENSE_LOW, Gpio
from wristrate_tools.emulator.nrf.p25q16h import P25Q16H
from wristrate_tools.emulator.nrf.registers import Fault
from wristrate_tools.emulator.nrf.saadc import SUPPLY_V
from wristrate_tools.emulator.nrf.spim import CLOCK_PIN, OUT_PIN, SELECT_PIN, wired_flash_chip

_ANALOG_PINS = (2, 3, 4, 5, 28, 29, 30, 31)
_DIVIDER_TAP, _DIVIDER_FOOT = 31, 14
_DIVIDER = 510 / 1510
# Nordic asks for this much above 400 kΩ, and 20 µs only just covers the divider's 338 kΩ.
_DIVIDER_SETTLES_US = 20
_CLOCK_SCL, _CLOCK_SDA = 5, 43
_BOOTLOADER_BUTTON = 3
# One update of the glass is several frames; only what it ends on is kept.
_UPDATE_S = 0.005


@dataclass(frozen=True)
class Wiring:
    """The pins of boards/xiao_nrf52840, unless others are given."""

    ecg: int = 2
    button: int = 3
    lead: int = 29
    enable: int = 4
    lcd: tuple[int, int, int] = (46, 45, 47)


class Circuit:
    """`codes` is the signal, one for each period of the sampling clock, from `started`.

    The finger leaves at their end. `shown` lists each change of the glass as (seconds, text,
    colon), and `sampled_at` the µs of each conversion of the ECG.
    """

    def __init__(self, codes: Sequence[int], usb: bool, wiring: Wiring | None = None) -> None:
        self.codes, self.usb, self.wiring = codes, usb, wiring or Wiring()
        self.battery_mv = 3900
        self.button_down = False
        self.lead_chatter_hz = 0.0
        self.us = 0.0
        self.started: float | None = None
        self.sample_us = 1e6 / SAMPLE_HZ
        self.gpio = Gpio(self._level, self._on_output, self._tell_clock)
        self.clock_chip: Pcf8563 | None = None
        self.lcd = Lcd()
        self.shown: list[tuple[float, str, bool]] = []
        self.sampled_at: list[float] = []
        self.spare_flash_bits: list[int | None] = []
        # None stands for one that does not answer.
        self.flash_chip: P25Q16H | None = wired_flash_chip(lambda: self.us, self.gpio)
        self.agenda: list[tuple[float, int, Callable[[], object]]] = []
        self._order = itertools.count()

    @property
    def now(self) -> float:
        return self.us / 1e6

    def at(self, seconds: float, action: Callable[[], object]) -> None:
        heapq.heappush(self.agenda, (seconds * 1e6, next(self._order), action))

    def set_at(self, seconds: float, **values: object) -> None:
        self.at(seconds, lambda: vars(self).update(values))

    def press_at(self, seconds: float, length: float = 0.2) -> None:
        self.set_at(seconds, button_down=True)
        self.set_at(seconds + length, button_down=False)

    def fit_clock(self) -> Pcf8563:
        """As on the watch's second revision, with its pull-ups. Its time is not yet set."""
        self.clock_chip = Pcf8563(lambda: int(self.us / 1000))
        return self.clock_chip

    def start_signal(self, sample_us: float) -> None:
        self.started, self.sample_us = self.us, sample_us

    def pass_through_bootloader(self) -> None:
        """What Adafruit's does to the pins at every start (`board_init` and `board_teardown`)."""
        self.gpio.configure(_BOOTLOADER_BUTTON, PULL_UP | SENSE_LOW)
        for pin in range(PINS):
            self.gpio.configure(pin, INPUT_DISCONNECTED)

    def volts(self, analog_input: int, acquisition_us: int) -> float:
        pin = _ANALOG_PINS[analog_input]
        if pin == self.wiring.ecg:
            self.sampled_at.append(self.us)
            # With no finger the output rests at a rail, where the converter's offset shows.
            return (self._code() or -40) / 65536 * SUPPLY_V
        if pin != _DIVIDER_TAP:
            raise Fault(f"pin {pin} has no signal")
        if self.gpio.driven(_DIVIDER_FOOT) != 0 or acquisition_us <= _DIVIDER_SETTLES_US:
            raise Fault("the battery's divider needs P0.14 low, and time to charge the converter")
        return self.battery_mv / 1000 * _DIVIDER

    def _code(self) -> int:
        if self.started is None or not self.gpio.driven(self.wiring.enable):
            return LEAD_OFF
        index = max(round((self.us - self.started) / self.sample_us) - 1, 0)
        return int(self.codes[index]) if index < len(self.codes) else LEAD_OFF

    def _level(self, pin: int) -> int | None:
        if pin == self.wiring.lead and self.gpio.driven(self.wiring.enable):
            return self._code() == LEAD_OFF or self.lead_chatter_hz * self.now % 1 > 0.5
        if self.clock_chip and pin in (_CLOCK_SCL, _CLOCK_SDA):
            return self.clock_chip.sda if pin == _CLOCK_SDA else 1
        return 0 if pin == self.wiring.button and self.button_down else None

    def _tell_clock(self, pin: int) -> None:
        if self.clock_chip and pin in (_CLOCK_SCL, _CLOCK_SDA):
            levels = [self.gpio.driven(line) for line in (_CLOCK_SCL, _CLOCK_SDA)]
            if 1 in levels:
                raise Fault("an I2C line may only be pulled low")
            self.clock_chip.set_lines(*(int(level is None) for level in levels))

    def _on_output(self, pin: int, level: int) -> None:
        self._tell_clock(pin)
        if pin == _DIVIDER_FOOT and level:
            raise Fault("P0.14 high puts the cell's voltage on P0.31")
        if pin == SELECT_PIN and self.flash_chip:
            self.flash_chip.select(level)
        if pin == CLOCK_PIN and level and self.gpio.driven(SELECT_PIN) == 0:
            self._clock_flash_by_hand(self.gpio.driven(OUT_PIN))
        if pin in self.wiring.lcd:
            # The HT1621 pulls its inputs up.
            select, clock, data = (int(self.gpio.driven(line) != 0) for line in self.wiring.lcd)
            self.lcd.set_lines(select, clock, data)
            if select and pin == self.wiring.lcd[0]:
                self._note_glass()

    def _clock_flash_by_hand(self, bit: int | None) -> None:
        self.spare_flash_bits.append(bit)
        if self.flash_chip:
            self.flash_chip.clock_in(bit or 0)

    def _note_glass(self) -> None:
        glass = (self.lcd.text(), self.lcd.colon())
        if self.shown and self.now - self.shown[-1][0] < _UPDATE_S and glass != self.shown[-1][1:]:
            self.shown.pop()
        if glass != (self.shown[-1][1:] if self.shown else ("    ", False)):
            self.shown.append((self.now, *glass))
