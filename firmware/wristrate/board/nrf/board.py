"""Any board built on a Seeed XIAO nRF52840. A subclass names its pins.

While it measures, the processor wakes only for a whole block, for the button or for the radio.
"""

import sys
from array import array
from time import sleep_ms

from machine import mem32

from wristrate.board.nrf.adc import ANALOG_PINS, SLOW_1800_MV, Converter
from wristrate.board.nrf.power import (
    connect_input,
    guard_against_hangs,
    on_usb,
    port_of,
    quiet_spare_parts,
    take_tap,
    turn_off,
)
from wristrate.board.pins import POLL_MS, PinBoard
from wristrate.compat import const, micropython, ptr32
from wristrate.sampling import BLOCK

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from wristrate.board.link import Link, Services
    from wristrate.board.nrf.flash_chip import FlashChip
    from wristrate.ring import Ring
    from wristrate.sampling import FrontEnd

# The XIAO's own parts.
_BATTERY_INPUT = const(7)
_BATTERY_SPAN_MV = const(1800 * 1510 // 510)

# The nearest to 250 Hz that the crystal gives: 250.14 Hz.
_CRYSTAL_HZ = const(32768)
_TICKS_A_SAMPLE = const(131)
# Half a second for the AD8232 to come out of saturation.
_SETTLING_BLOCKS = const(5)

# MicroPython's RTC1, and its registers in words.
_TICKS = const(0x40011000)
_COUNTER = const(0x504 // 4)
_COMPARE = const(0x540 // 4)
_COUNTER_MASK = const(0xFFFFFF)

# The last channel of GPIOTE, as `Pin.irq` takes them from the first. It raises no interrupt.
_LEAD_FELL = const(0x4000611C)
_LEAD_CONFIG = const(0x4000652C)
_ON_A_FALL = const(0x20001)

# Within a port. The word before it is OUTSET.
_OUTCLR = const(0x50C)


@micropython.asm_thumb
def _wait_for_interrupt():  # type: ignore[no-untyped-def]  # noqa: ANN202
    wfi()  # type: ignore[name-defined]  # noqa: F821


@micropython.viper
def _sleep(samples: int) -> object:
    """For so many, or until an interrupt. The port's own, every millisecond, is put off."""
    rtc = ptr32(_TICKS)
    rtc[_COMPARE] = (rtc[_COUNTER] + samples * _TICKS_A_SAMPLE) & _COUNTER_MASK
    _wait_for_interrupt()  # type: ignore[no-untyped-call]
    # Soon, since `sleep_ms` needs it, but not so soon that the SoftDevice could make us miss it.
    rtc[_COMPARE] = (rtc[_COUNTER] + _TICKS_A_SAMPLE) & _COUNTER_MASK
    return None


class NrfBoard(PinBoard):
    def __init__(
        self,
        ecg: int,
        button: int,
        lead: int,
        enable: int,
        lcd: "tuple[int, int, int]",
        front_end: "FrontEnd | None" = None,
    ) -> None:
        """`ecg` is one of ANALOG_PINS. The other pins, and the usual front end, are PinBoard's."""
        super().__init__(button, lead, enable, lcd)
        if front_end:
            self.front_end = front_end
        if take_tap(button):
            self.pressed = True
        self._button_pin, self._lead_number = button, lead
        self._ecg_input = ANALOG_PINS.index(ecg)
        self._converter = Converter()
        # pack_file.py says so.
        self.is_short_of_heap = getattr(sys.modules["wristrate"], "IS_READ_AS_FILE", False)
        self._ring: Ring | None = None
        self._flash: FlashChip | None = None
        self._lead_was_high = self._lead_is_open = False
        self._blocks_to_blank = 0
        self._lcd_ports = array("I", [port_of(pin) + _OUTCLR for pin in lcd])
        self._lcd_bits = array("I", [1 << pin % 32 for pin in lcd])
        quiet_spare_parts()
        connect_input(lead, False)

    def wait_for_press(self) -> None:
        while not self.button_pressed():
            self._turn_off_unless_on_usb()
            self.poll()
        guard_against_hangs()

    def start(self, ring: "Ring") -> None:
        # It only ends the sleep. A callback written in Python could swallow Ctrl-C.
        self.button_pin.irq(id)  # type: ignore[arg-type, unused-ignore]
        mem32[_LEAD_CONFIG] = _ON_A_FALL | self._lead_number << 8
        self.power_front_end(True)
        self._blocks_to_blank = _SETTLING_BLOCKS
        self._ring = ring
        self._converter.start(self._ecg_input, _BATTERY_INPUT, _TICKS_A_SAMPLE)

    def power_front_end(self, on: bool) -> None:
        super().power_front_end(on)
        # The AD8232 may not drive its line while it is shut down.
        connect_input(self._lead_number, on)

    def wait(self) -> None:
        guard_against_hangs()
        while True:
            # The pin is low while the button is down.
            if self.button_pin() == self.held:
                self._debounce()
            missing = BLOCK - self.take_sample()
            if missing <= 0:
                break
            _sleep(missing)
        self._look_at_lead()

    def take_sample(self) -> int:
        """Put in the ring what the converter has taken. Gives how many samples wait there."""
        return self._converter.collect(self._ring.cells) if self._ring else 0

    def recall(self, first: int, block: "array[int]") -> None:
        self._converter.recall(first, block)

    def feed_watchdog(self) -> None:
        guard_against_hangs()
        # Nothing else looks at the button while parts load.
        if self.button_pin() == self.held:
            self._debounce()

    def free_heap(self) -> None:
        if self.is_short_of_heap and not self._ring and self._converter.shorten_ring():
            # Imported here so that it takes no RAM where there is a ROM partition.
            from wristrate.board.nrf.spare_ram import move_forests

            move_forests()

    def samples_per_minute(self) -> int:
        return 60 * _CRYSTAL_HZ // _TICKS_A_SAMPLE

    def lead_off(self) -> bool:
        # Counted here, as after a load one wait brings many blocks.
        if self._lead_is_open:
            # Contact will come part of the way through the next block.
            self._blocks_to_blank = _SETTLING_BLOCKS + 1
        elif self._blocks_to_blank:
            self._blocks_to_blank -= 1
        else:
            return False
        return True

    def nap(self) -> None:
        sleep_ms(POLL_MS)

    def battery_mv(self) -> int:
        converter = self._converter
        code = converter.battery() if self._ring else converter.read(_BATTERY_INPUT, SLOW_1800_MV)
        return code * _BATTERY_SPAN_MV >> 16

    @micropython.viper
    def set_lcd_lines(self, select: int, clock: int, data: int) -> object:
        """A fraction of the time of three Pin calls. The call alone still takes 4 µs."""
        ports = ptr32(self._lcd_ports)
        bits = ptr32(self._lcd_bits)
        ptr32(ports[0] - 4 * select)[0] = bits[0]
        ptr32(ports[2] - 4 * data)[0] = bits[2]
        ptr32(ports[1] - 4 * clock)[0] = bits[1]
        return None

    def open_radio(self, name: str, services: "Services") -> "Link":
        # Imported here so that it takes no RAM unless it is enabled.
        from wristrate.board.nrf.radio import open_link

        return open_link(name, services)

    def open_flash(self) -> "FlashChip":
        # Imported here so that it takes no RAM unless it is used.
        from wristrate.board.nrf import flash_chip

        self._close_flash()
        self._flash = flash_chip.FlashChip()
        return self._flash

    def power_off(self) -> None:
        self._close_flash()
        self._converter.stop()
        self._ring = None
        mem32[_LEAD_CONFIG] = 0
        self.power_front_end(False)
        self._turn_off_unless_on_usb()

    def _close_flash(self) -> None:
        """An error may have left it awake, and a file open whose finaliser must not reach it."""
        if self._flash:
            self._flash.sleep()

    def _debounce(self) -> None:
        self.nap()
        down = not self.button_pin()
        if down != self.held:
            self.note_button(down)

    def _look_at_lead(self) -> None:
        """Open means high for a whole block, as the line can follow the mains in good contact."""
        fell = mem32[_LEAD_FELL]
        mem32[_LEAD_FELL] = 0
        high = bool(self.lead_pin())
        self._lead_is_open = high and self._lead_was_high and not fell
        self._lead_was_high = high

    def _turn_off_unless_on_usb(self) -> None:
        if not on_usb():
            turn_off(self._button_pin, self.held)
