"""The circuit of boards/xiao_rp2040 around the emulated chip."""

import json
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

from rp2040py.gpio_pin import GPIOPinState
from rp2040py.peripherals.adc import CS_START_MANY

from wristrate.sampling import LEAD_OFF, SAMPLE_HZ
from wristrate_simulator.lcd import Lcd
from wristrate_tools.emulator.chip import Chip
from wristrate_tools.install.boards import board_facts
from wristrate_tools.install.build import build

BOARD = "xiao_rp2040"
_BUTTON, _LEAD_OFF, _FRONT_END_ENABLE, _POWER_HOLD = 27, 29, 6, 7
LCD_PINS = (4, 2, 3)
_ECG_CHANNEL, _BATTERY_CHANNEL = 0, 2


@cache
def _firmware() -> dict[str, bytes]:
    return build(board_facts(BOARD))


def flashed(**settings: Any) -> dict[str, bytes]:
    """The files that wristrate flash would leave on a board."""
    return {**_firmware(), **({"settings.json": json.dumps(settings).encode()} if settings else {})}


class EmulatedWatch(Chip):
    """EmulatedWatch(flashed(record=True)). Without `usb` it is on the cell, and off until pressed.

    `shown` lists each change of the glass as (seconds, text, colon); `holds`, each change of the
    power latch as (seconds, held). `started` is when sampling last began. Given the seconds since
    then, `false_lead_off` says whether LO+ is high in spite of good contact.
    """

    def __init__(self, files: dict[str, bytes], usb: bool = True) -> None:
        self.battery_mv = 3900
        self.false_lead_off: Callable[[float], bool] = lambda seconds: False
        self.lcd = Lcd()
        self.shown: list[tuple[float, str, bool]] = []
        self.holds: list[tuple[float, bool]] = []
        self.started: float | None = None
        self._codes: list[int] = []
        self._sampling = False
        self._button_down = self._lead_high = False
        super().__init__(files, usb)
        gpio = self.mcu.gpio
        for pin in LCD_PINS:
            gpio[pin].add_listener(lambda *_: self._on_lcd_lines())
        gpio[_POWER_HOLD].add_listener(lambda *_: self._on_power_change())
        gpio[_FRONT_END_ENABLE].add_listener(lambda *_: self._on_front_end_change())
        self._convert = self.mcu.adc.on_adc_read
        self.mcu.adc.on_adc_read = self._on_conversion
        self.set_button(False)

    @property
    def held(self) -> bool:
        """Whether the firmware is holding the power latch."""
        return self.mcu.gpio[_POWER_HOLD].value == GPIOPinState.HIGH

    @property
    def front_end_on(self) -> bool:
        return self.mcu.gpio[_FRONT_END_ENABLE].value == GPIOPinState.HIGH

    def play(self, codes: Iterable[int]) -> None:
        """The ADC codes of each reading, from its first sample. The finger leaves at their end."""
        self._codes = [int(code) for code in codes]

    def press(self, seconds: float = 0.5) -> None:
        """Push the button now; it comes up after this long."""
        self.set_button(True)
        self.after(seconds, lambda: self.set_button(False))

    def set_button(self, down: bool) -> None:
        with self.lock:
            self._button_down = down
            self.mcu.gpio[_BUTTON].set_input_value(not down)
            self._on_power_change()

    def set_lead_off(self, high: bool) -> None:
        # rp2040py would note an edge at every call.
        if high != self._lead_high:
            self._lead_high = high
            self.mcu.gpio[_LEAD_OFF].set_input_value(high)

    def _restart(self) -> None:
        super()._restart()
        self._on_power_change()

    def _on_power_change(self) -> None:
        if self.held != (self.holds[-1][1] if self.holds else False):
            self.holds.append((self.now, self.held))
        supplied = self.usb or self._button_down or self.held
        if supplied and not self.powered:
            self.powered = True
            self.reset()
        elif self.powered and not supplied:
            self.cut_power()
            self.lcd = Lcd()

    def _on_front_end_change(self) -> None:
        self._sampling = False

    def _on_lcd_lines(self) -> None:
        # The HT1621 pulls its inputs up.
        select, clock, data = (self.mcu.gpio[pin].value != GPIOPinState.LOW for pin in LCD_PINS)
        self.lcd.set_lines(select, clock, int(data))
        if not select:
            return
        glass = (self.lcd.text(), self.lcd.colon())
        if glass != (self.shown[-1][1:] if self.shown else ("    ", False)):
            # One update is several frames; only what it ends on is kept.
            if self.shown and self.now - self.shown[-1][0] < 0.005:
                self.shown.pop()
            self.shown.append((self.now, *glass))

    def _on_conversion(self, channel: int) -> None:
        values = self.mcu.adc.channel_values
        values[_BATTERY_CHANNEL] = min(self.battery_mv * 4096 // 6600, 4095)
        if self.mcu.adc.cs & CS_START_MANY and self.front_end_on:
            if not self._sampling:
                self._sampling, self.started = True, self.now
            assert self.started is not None
            index = int((self.now - self.started + 1e-4) * SAMPLE_HZ)
            code = self._codes[index] if index < len(self._codes) else LEAD_OFF
            values[_ECG_CHANNEL] = 4095 if code == LEAD_OFF else code >> 4
            self.set_lead_off(code == LEAD_OFF or self.false_lead_off(self.now - self.started))
        self._convert(channel)
