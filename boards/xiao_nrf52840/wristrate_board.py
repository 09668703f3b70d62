"""Seeed XIAO nRF52840.

On the cell its timers run from an RC oscillator, which can be 8 % out. Only the ticks come from a
crystal. So each interrupt sets the timer anew, to the next deadline by the ticks: the rate is a
true 250 Hz, and a deadline missed during a write to flash is known and marked.
"""

from time import sleep_ms, ticks_add, ticks_diff, ticks_us

import ble
from machine import ADC, Pin, Timer, mem32

from wristrate.compat import const, micropython
from wristrate.pin_board import POLL_MS, PinBoard
from wristrate.ring import WRITTEN, Ring
from wristrate.sampling import BLOCK

# ADC takes the number of the analog input, not of its pin.
_ECG = const(0)
_BATTERY = const(7)
_BUTTON = const(3)
_LEAD_OFF = const(29)
_FRONT_END_ENABLE = const(4)
_LCD = const((46, 45, 47))
_DIVIDER_FOOT = const(14)
_CHARGER_STATUS = const(17)
_SENSOR_POWER = const(40)
_LEDS = const((26, 30, 6))
_FLASH_SELECT = const(25)
_FLASH_CLOCK = const(21)
_FLASH_DATA = const(20)
_FLASH_DEEP_POWER_DOWN = const(0xB9)

_USB_STATUS = const(0x40000438)
_SYSTEM_OFF = const(0x40000500)
_BATTERY_CONFIG = const(0x40007518 + 16 * _BATTERY)
# Gain 1/3 against the internal 0.6 V, and 40 µs to charge through the divider's 338 kΩ.
_SLOW_1800_MV = const(0x50300)
_BATTERY_SPAN_MV = const(1800 * 1510 // 510)
_TIMER = const(2)
_TIMER_CLEAR = const(0x4000A00C)
_TIMER_COMPARE = const(0x4000A540)
_WATCHDOG_START = const(0x40010000)
_WATCHDOG_RUNNING = const(0x40010400)
_WATCHDOG_COUNT = const(0x40010504)
_WATCHDOG_FEED = const(0x40010600)
_WATCHDOG_FOOD = const(0x6E524635)
_FIVE_SECONDS = const(5 * 32768)
_PINS_SENSED = const(0x50000520)
_BUTTON_CONFIG = const(0x50000700 + 4 * _BUTTON)
_WAKE_WHEN_LOW = const(0x3000C)
_WAKE_WHEN_HIGH = const(0x2000C)

_SAMPLE_US = const(4000)
_TOLERANCE_US = const(1000)
_ABOUT_A_SECOND = const(255)

# The timer takes only a plain function, so this is how that finds the board.
_sampling: "list[Hardware]" = []


@micropython.viper
def _on_timer(timer: object) -> object:
    """Runs in the interrupt, unguarded. All that it calls must be viper, and must not allocate."""
    return _sampling[0].take_sample()


class Hardware(PinBoard):
    def __init__(self) -> None:
        # A tap is over before MicroPython has started, but the port remembers what woke it.
        tapped = mem32[_PINS_SENSED] >> _BUTTON & 1 and mem32[_BUTTON_CONFIG] == _WAKE_WHEN_LOW
        super().__init__(_BUTTON, _LEAD_OFF, _FRONT_END_ENABLE, _LCD)
        mem32[_PINS_SENSED] = 1 << _BUTTON
        if tapped:
            self.pressed = True
        # Low for ever: otherwise the cell's full voltage reaches an ADC pin.
        Pin(_DIVIDER_FOOT, Pin.OUT, value=0)
        # MicroPython drives it, as an LED.
        Pin(_CHARGER_STATUS, Pin.IN)
        Pin(_SENSOR_POWER, Pin.OUT, value=0)
        for led in _LEDS:
            Pin(led, Pin.OUT, value=1)
        _power_down_spare_flash()
        self._millivolts = 0

    def wait_for_press(self) -> None:
        while not self.button_pressed():
            self._turn_off_unless_on_usb()
            self.poll()
        _guard_against_hangs()

    def start(self, ring: Ring) -> None:
        self._ring = ring
        self.power_front_end(True)
        self._measure_battery()
        self._timer = Timer(
            _TIMER,
            period=_SAMPLE_US,
            mode=Timer.PERIODIC,
            callback=_on_timer,  # type: ignore[arg-type]
        )
        _sampling.append(self)
        self._due = ticks_add(ticks_us(), _SAMPLE_US)
        self._timer.start()

    def wait(self) -> None:
        _guard_against_hangs()
        self.poll()
        while self._ring.waiting() < BLOCK:
            self.poll()

    def nap(self) -> None:
        sleep_ms(POLL_MS)

    def battery_mv(self) -> int:
        # There is one converter, so while the interrupt uses it, the interrupt does this too.
        if not _sampling:
            self._measure_battery()
        return self._millivolts

    def power_off(self) -> None:
        if _sampling:
            self._timer.stop()
            self._timer.deinit()
            _sampling.clear()
        self.power_front_end(False)
        self._turn_off_unless_on_usb()

    @micropython.viper
    def take_sample(self) -> object:
        late = int(ticks_diff(ticks_us(), self._due))
        ahead = 0
        while late > _TOLERANCE_US:
            self._ring.put_lost()
            ahead += _SAMPLE_US
            late -= _SAMPLE_US
        on_time = late + _TOLERANCE_US >= 0
        if on_time:
            ahead += _SAMPLE_US
            late -= _SAMPLE_US
        # Cleared first, or the count might already be past the new mark.
        mem32[_TIMER_CLEAR] = 1
        mem32[_TIMER_COMPARE] = 0 - late
        self._due = ticks_add(self._due, ahead)
        if on_time:
            # Setting up one channel undoes the others, so each read sets up its own.
            self._ring.put(ADC(_ECG).read_u16())
            if int(self._ring.cells[WRITTEN]) & _ABOUT_A_SECOND == 0:
                self._measure_battery()
        return None

    @micropython.viper
    def _measure_battery(self) -> object:
        converter = ADC(_BATTERY)
        mem32[_BATTERY_CONFIG] = _SLOW_1800_MV
        self._millivolts = (int(converter.read_u16()) >> 8) * _BATTERY_SPAN_MV >> 8
        return None

    def _turn_off_unless_on_usb(self) -> None:
        if _on_usb():
            return
        # A button that is stuck down must not keep the watch awake.
        mem32[_BUTTON_CONFIG] = _WAKE_WHEN_HIGH if self.held else _WAKE_WHEN_LOW
        # While the Bluetooth stack runs, a write to the power registers is a fault.
        if ble.enabled():
            ble.disable()
        mem32[_SYSTEM_OFF] = 1


def _on_usb() -> int:
    return mem32[_USB_STATUS] & 1


def _guard_against_hangs() -> None:
    """Only on the cell, since nothing but a reset stops this watchdog.

    If USB is plugged in later, it is left to reset the board before mpremote can be cut off.
    """
    if _on_usb():
        return
    if not mem32[_WATCHDOG_RUNNING]:
        mem32[_WATCHDOG_COUNT] = _FIVE_SECONDS
        mem32[_WATCHDOG_START] = 1
    mem32[_WATCHDOG_FEED] = _WATCHDOG_FOOD


def _power_down_spare_flash() -> None:
    """MicroPython does not use the board's 2 MB chip."""
    select = Pin(_FLASH_SELECT, Pin.OUT, value=1)
    clock = Pin(_FLASH_CLOCK, Pin.OUT, value=0)
    data = Pin(_FLASH_DATA, Pin.OUT, value=0)
    select(0)
    for bit in range(7, -1, -1):
        data(_FLASH_DEEP_POWER_DOWN >> bit & 1)
        clock(1)
        clock(0)
    select(1)
