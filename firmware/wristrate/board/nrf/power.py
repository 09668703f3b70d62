"""The nRF52840's System OFF, the tap that ends it, and the watchdog."""

import ble
from machine import mem32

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
_WAKE_WHEN_LOW = const(0x3000C)
_WAKE_WHEN_HIGH = const(0x2000C)
_GPIOTE_CONFIG = const(0x40006510)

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


def turn_off(button: int, held: bool) -> None:
    """Never returns. A button that is stuck down must not wake the chip, so its release does."""
    # Only the port's own sensing is to watch the pin.
    for channel in range(8):
        mem32[_GPIOTE_CONFIG + 4 * channel] = 0
    config = port_of(button) + _PIN_CONFIG + 4 * (button % 32)
    mem32[config] = _WAKE_WHEN_HIGH if held else _WAKE_WHEN_LOW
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
