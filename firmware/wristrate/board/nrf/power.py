"""The nRF52840's System OFF, the pins' state in it, the tap that ends it, and the watchdog."""

import ble
from machine import Pin, mem32

from wristrate.compat import const

_USB_STATUS = const(0x40000438)
_SYSTEM_OFF = const(0x40000500)
# GPREGRET2, which outlasts System OFF. The bootloader uses the other such register.
_RETAINED = const(0x40000520)
_AWAITING_A_TAP = const(0x54)

_PORT_0 = const(0x50000000)
_PORT_BYTES = const(0x300)
_LATCH = const(0x520)
_PIN_CONFIG = const(0x700)
_PINS = const(48)
_PLAIN_INPUT = const(0)
_DISCONNECTED = const(2)
_WAKE_WHEN_LOW = const(0x3000C)
_WAKE_WHEN_HIGH = const(0x2000C)
_GPIOTE_CONFIG = const(0x40006510)

# The XIAO's own parts.
_DIVIDER_FOOT = const(14)
_CHARGER_STATUS = const(17)
_SENSOR_POWER = const(40)
_LEDS = const((26, 30, 6))
_FLASH_SELECT = const(25)
_FLASH_PROTECT_AND_HOLD = const((22, 23))
_FLASH_CLOCK = const(21)
_TO_FLASH = const(20)
_FROM_FLASH = const(24)
_FLASH_DEEP_POWER_DOWN = const(0xB9)
_FLASH_SPI_ENABLE = const(0x40023500)

_WATCHDOG_START = const(0x40010000)
_WATCHDOG_RUNNING = const(0x40010400)
_WATCHDOG_COUNT = const(0x40010504)
_WATCHDOG_FEED = const(0x40010600)
_WATCHDOG_FOOD = const(0x6E524635)
_FIVE_SECONDS = const(5 * 32768)


def on_usb() -> int:
    return mem32[_USB_STATUS] & 1


def take_tap(button: int) -> bool:
    """Whether a tap, which is over long before MicroPython starts, woke the chip. True only once.

    The port's latch tells which pin it was. It does not tell a press from a release, and the
    bootloader has reset the pin's configuration, so `turn_off` leaves a note of which it awaits.
    """
    latch, bit = port_of(button) + _LATCH, 1 << button % 32
    sensed = mem32[latch] & bit
    mem32[latch] = bit
    return bool(sensed) and mem32[_RETAINED] == _AWAITING_A_TAP


def quiet_spare_parts() -> None:
    """The 2 MB flash chip sleeps until it is wanted, and nothing else on the XIAO is used."""
    _park_pins()
    select, clock, data = Pin(_FLASH_SELECT), Pin(_FLASH_CLOCK), Pin(_TO_FLASH)
    select(0)
    for bit in range(7, -1, -1):
        data(_FLASH_DEEP_POWER_DOWN >> bit & 1)
        clock(1)
        clock(0)
    select(1)
    data(0)


def connect_input(pin: int, connected: bool) -> None:
    """An input that floats draws current unless it is disconnected, when it reads as low."""
    mem32[_config_of(pin)] = _PLAIN_INPUT if connected else _DISCONNECTED


def turn_off(button: int, held: bool) -> None:
    """Never returns. A button that is stuck down must not wake the chip, so its release does."""
    # Every pin keeps its state while the chip is off, whatever left it so.
    _park_pins()
    for pin in range(_PINS):
        if mem32[_config_of(pin)] == _PLAIN_INPUT:
            connect_input(pin, False)
    # Only the port's own sensing is to watch the pin.
    for channel in range(8):
        mem32[_GPIOTE_CONFIG + 4 * channel] = 0
    mem32[_config_of(button)] = _WAKE_WHEN_HIGH if held else _WAKE_WHEN_LOW
    # While the Bluetooth stack runs, a write to the power registers is a fault.
    if ble.enabled():
        ble.disable()
    mem32[_RETAINED] = 0 if held else _AWAITING_A_TAP
    mem32[_SYSTEM_OFF] = 1


def guard_against_hangs() -> None:
    """Start or feed the watchdog. Only on the cell, since nothing but a reset stops it.

    If USB is plugged in later, it is left to reset the board before mpremote can be cut off.
    """
    if on_usb():
        return
    if not mem32[_WATCHDOG_RUNNING]:
        mem32[_WATCHDOG_COUNT] = _FIVE_SECONDS
        mem32[_WATCHDOG_START] = 1
    mem32[_WATCHDOG_FEED] = _WATCHDOG_FOOD


def port_of(pin: int) -> int:
    return _PORT_0 + _PORT_BYTES * (pin // 32)


def _config_of(pin: int) -> int:
    return port_of(pin) + _PIN_CONFIG + 4 * (pin % 32)


def _park_pins() -> None:
    # Low for ever: otherwise the cell's full voltage reaches an ADC pin.
    Pin(_DIVIDER_FOOT, Pin.OUT, value=0)
    # MicroPython drives it, as an LED. The charger only ever pulls it low.
    connect_input(_CHARGER_STATUS, False)
    Pin(_SENSOR_POWER, Pin.OUT, value=0)
    for led in _LEDS:
        Pin(led, Pin.OUT, value=1)
    # A soft reset leaves SPI holding the flash chip's pins.
    mem32[_FLASH_SPI_ENABLE] = 0
    # All six are inputs of that chip in some mode, and draw current if they float.
    Pin(_FLASH_SELECT, Pin.OUT, value=1)
    for pin in _FLASH_PROTECT_AND_HOLD:
        Pin(pin, Pin.OUT, value=1)
    Pin(_FLASH_CLOCK, Pin.OUT, value=0)
    Pin(_TO_FLASH, Pin.OUT, value=0)
    Pin(_FROM_FLASH, Pin.IN, Pin.PULL_DOWN)
