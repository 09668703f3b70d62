"""Seeed XIAO RP2040, or a Raspberry Pi Pico wired to the same GPIO numbers.

A write to flash stops the processor, interrupts included, for up to 400 ms. So no code takes the
samples: the ADC runs freely at 1 kHz, DMA stores each conversion, and `wait` adds them in fours.
While it measures, the processor wakes only for a whole block, or for the button.
"""

import gc
from time import sleep_ms, ticks_add, ticks_diff, ticks_ms

from machine import ADC, WDT, Pin, Timer, disable_irq, enable_irq, mem32
from rp2 import DMA

from wristrate.board.pins import POLL_MS, PinBoard
from wristrate.compat import bind_methods, const, micropython, ptr16, ptr32
from wristrate.ring import Ring

_ECG = const(26)
_BUTTON = const(27)
_BATTERY = const(28)
_LEAD_LINE = const(29)
_FRONT_END_ENABLE = const(6)
_POWER_HOLD = const(7)
_LCD_SELECT = const(4)
_LCD_CLOCK = const(2)
_LCD_DATA = const(3)
_LCD_LINES = const(1 << _LCD_SELECT | 1 << _LCD_CLOCK | 1 << _LCD_DATA)
_NEOPIXEL_POWER = const(11)
_LEDS = const((16, 17, 25))

_GPIO_OUT = const(0xD0000010)
_GPIO_TOGGLE = const(0xD000001C)
# Four bits for each pin, of which one remembers a falling edge until it is written to.
_GPIO_EVENTS = const(0x400140F0 + 4 * (_LEAD_LINE // 8))
_LEAD_FELL = const(4 << 4 * (_LEAD_LINE % 8))
_USB_ADDRESS = const(0x50110000)
_ADC_CS = const(0x4004C000)
_ADC_FCS = const(0x4004C008)
_ADC_FIFO = const(0x4004C00C)
_ADC_DIV = const(0x4004C010)
_CS_IDLE = const(1)
_CS_RUN_ECG = const(1 | 1 << 3)
_CS_RUN_BATTERY = const(_CS_RUN_ECG | 2 << 12)
_FCS_FEED_DMA = const(1 | 1 << 3 | 1 << 24)
_FCS_EMPTY = const(1 << 8)
_DIV_1_KHZ = const(47_999 << 8)
_DREQ_ADC = const(36)
_DMA_COUNT = const(2)
_WATCHDOG_CTRL = const(0x40058000)
_WATCHDOG_MS = const(5000)

# The upper half of the USB controller's RAM, of which the serial port needs under 1 KB. It is
# aligned as a DMA ring must be, and a transfer that outlives a soft reset cannot harm the heap.
_BUFFER = const(0x50100800)
_BUFFER_BYTES_LOG2 = const(11)
_BUFFER_MASK = const(1023)
# Older conversions than this may be overwritten while they are being read.
_OLDEST = const(1000)
# As in wristrate.ring and wristrate.sampling. Viper needs them here to treat them as numbers.
_RING_MASK = const(255)
_WRITTEN = const(256)
_TAKEN = const(257)
_BLOCK = const(25)
_LOST = const(1)
_LOWEST_CODE = const(2)
# Twice 3.3 V, for the divider.
_BATTERY_SPAN_MV = const(6600)
# With no cell, USB's 3.3 V reaches the divider backwards through the regulator.
_MOST_BACK_FEED_MV = const(3350)
# While sampling, it takes 2 ms of waiting to measure the cell.
_BATTERY_EVERY_MS = const(7500)
_BLOCK_MS = const(100)
_GARBAGE_BYTES = const(24_000)
_NO_THRESHOLD = const(-1)
# Half a second for the AD8232 to come out of saturation.
_SETTLING_BLOCKS = const(5)


@micropython.asm_thumb
def _wait_for_interrupt():  # type: ignore[no-untyped-def]  # noqa: ANN202
    wfi()  # type: ignore[name-defined]  # noqa: F821


@micropython.viper
def _lead_fell() -> bool:
    """Whether LO+ has gone low, however briefly, since the last call."""
    events = ptr32(_GPIO_EVENTS)
    fell = events[0] & _LEAD_FELL
    events[0] = fell
    return bool(fell)


class Hardware(PinBoard):
    # MicroPython's own function, which spares each block a call.
    ticks_ms = staticmethod(ticks_ms)  # type: ignore[assignment, unused-ignore]

    def __init__(self) -> None:
        super().__init__(
            _BUTTON, _LEAD_LINE, _FRONT_END_ENABLE, (_LCD_SELECT, _LCD_CLOCK, _LCD_DATA)
        )
        # On the cell, only the button is keeping the power on so far.
        self._hold = Pin(_POWER_HOLD, Pin.OUT, value=self.pressed)
        Pin(_NEOPIXEL_POWER, Pin.OUT, value=0)
        # The reset state's pull-downs would make them glow.
        for led in _LEDS:
            Pin(led, Pin.IN)
        ADC(_ECG)
        self._battery = ADC(_BATTERY)
        self._dma = DMA()
        self._registers = self._dma.registers  # type: ignore[attr-defined]
        self._watchdog: WDT | None = None
        self._collected = 0
        self._woke = self._millivolts = self._battery_at = 0
        self._lead_was_high = False
        self._blocks_to_blank = 0
        # On the cell alone, the firmware starts only while the button is down.
        self._started_on_usb = not self.pressed
        # These only end the sleep. A callback written in Python could swallow Ctrl-C.
        self.button_pin.irq(id, Pin.IRQ_FALLING | Pin.IRQ_RISING)  # type: ignore[arg-type]
        self._timer = Timer(-1)
        self._wake_every(POLL_MS)
        # The main loop's objects together save 0.07 % awake by this, of a budget of 1.4.
        bind_methods(self)
        # That passes over these two, which each block calls as well.
        for name in ("button_pressed", "ticks_ms"):
            setattr(self, name, getattr(self, name))

    def wait_for_press(self) -> None:
        while not self.button_pressed():
            self.poll()
        self._hold(1)
        # Left to pile up while the modules load, garbage would break the free heap into pieces.
        gc.threshold(_GARBAGE_BYTES)
        # Its reset lets go of the hold pin.
        self._watchdog = WDT(timeout=_WATCHDOG_MS)

    def start(self, ring: Ring) -> None:
        self._ring = ring
        gc.threshold(_NO_THRESHOLD)
        # The battery's divider is behind the latch.
        self._hold(1)
        self._stop_sampling()
        self.power_front_end(True)
        # The first measurement while sampling is due at once.
        self._battery_at = ticks_add(ticks_ms(), -_BATTERY_EVERY_MS)
        self._blocks_to_blank = _SETTLING_BLOCKS + 1
        self._collected = 0
        control = self._dma.pack_ctrl(
            size=1, inc_read=False, ring_sel=True, ring_size=_BUFFER_BYTES_LOG2, treq_sel=_DREQ_ADC
        )
        # The largest count, which lasts for 49 days.
        self._dma.config(read=_ADC_FIFO, write=_BUFFER, count=-1, ctrl=control, trigger=True)
        mem32[_ADC_FCS] = _FCS_FEED_DMA
        mem32[_ADC_DIV] = _DIV_1_KHZ
        mem32[_ADC_CS] = _CS_RUN_ECG
        # One crystal paces both, so each block is finished just before the timer fires.
        self._wake_every(_BLOCK_MS)

    def wait(self) -> None:
        if self._watchdog:
            self._watchdog.feed()
        while True:
            # The pin is low while the button is down.
            if self.button_pin() == self.held:
                self._debounce()
            else:
                _wait_for_interrupt()  # type: ignore[no-untyped-call]
            if self._collect():
                break
        self._look_at_lead()

    def lead_off(self) -> bool:
        return self._blocks_to_blank > 0

    def nap(self) -> None:
        # Not sleep_ms or idle: their own locking raises the event that ends their sleep.
        while True:
            _wait_for_interrupt()  # type: ignore[no-untyped-call]
            now = ticks_ms()
            # Sooner than this, it was the USB port or the button that interrupted.
            if not 0 <= ticks_diff(now, self._woke) < POLL_MS - 2:
                self._woke = now
                return

    def battery_mv(self) -> int:
        now = ticks_ms()
        if not self._dma.active():
            self._note_battery(self._battery.read_u16() >> 4, now)
        elif ticks_diff(now, self._battery_at) >= _BATTERY_EVERY_MS:
            interrupts = disable_irq()
            code = self._borrow_conversion()
            enable_irq(interrupts)
            self._note_battery(code, now)
        return self._millivolts

    @micropython.viper
    def set_lcd_lines(self, select: int, clock: int, data: int) -> object:
        """A fraction of the time of three Pin calls. The call alone still takes 4 µs."""
        wanted = select << _LCD_SELECT | clock << _LCD_CLOCK | data << _LCD_DATA
        ptr32(_GPIO_TOGGLE)[0] = (ptr32(_GPIO_OUT)[0] ^ wanted) & _LCD_LINES
        return None

    def power_off(self) -> None:
        self._stop_sampling()
        self.power_front_end(False)
        self._hold(0)
        # Still running, so on USB power, where the watchdog would cut into a session at the REPL.
        mem32[_WATCHDOG_CTRL] = 0
        self._wake_every(POLL_MS)

    def _note_battery(self, code: int, now: int) -> None:
        millivolts = code * _BATTERY_SPAN_MV >> 12
        # The address is one that a computer gave. A power bank gives none.
        on_usb = self._started_on_usb or mem32[_USB_ADDRESS]
        self._millivolts = 0 if on_usb and millivolts < _MOST_BACK_FEED_MV else millivolts
        self._battery_at = now

    def _wake_every(self, ms: int) -> None:
        self._timer.init(period=ms, callback=id)  # type: ignore[arg-type]

    def _debounce(self) -> None:
        sleep_ms(POLL_MS)
        self._lead_was_high = False
        down = not self.button_pin()
        if down != self.held:
            self.note_button(down)

    def _look_at_lead(self) -> None:
        """Open means high for a whole block, since LO+ can follow the mains in good contact.

        The button's interrupt wipes every pin's edges, so a block in which it moved does not count.
        """
        high = bool(self.lead_pin())
        if high and not _lead_fell() and self._lead_was_high and self.button_pin() != self.held:
            # Contact will come part of the way through the next block.
            self._blocks_to_blank = _SETTLING_BLOCKS + 2
        elif self._blocks_to_blank:
            self._blocks_to_blank -= 1
        self._lead_was_high = high

    def _stop_sampling(self) -> None:
        mem32[_ADC_CS] = _CS_IDLE
        self._dma.active(False)
        mem32[_ADC_FCS] = 0
        while not mem32[_ADC_FCS] & _FCS_EMPTY:
            mem32[_ADC_FIFO]

    @micropython.viper
    def _collect(self) -> bool:
        """Move the finished samples to the ring. True if it then holds a block."""
        conversions = ptr16(_BUFFER)
        cells = ptr16(self._ring.cells)
        written = cells[_WRITTEN]
        n = int(self._collected)
        # The count goes down from all ones.
        waiting = (0xFFFF - ptr32(self._registers)[_DMA_COUNT] - n) & 0xFFFF
        while waiting >= 4:
            i = n & _BUFFER_MASK
            code = conversions[i] + conversions[i + 1] + conversions[i + 2] + conversions[i + 3]
            code <<= 2
            if waiting > _OLDEST:
                code = _LOST
            elif code < _LOWEST_CODE:
                code = _LOWEST_CODE
            cells[written & _RING_MASK] = code
            written += 1
            n += 4
            waiting -= 4
        cells[_WRITTEN] = written
        self._collected = n & 0xFFFF
        return (written - cells[_TAKEN]) & 0xFFFF >= _BLOCK

    @micropython.viper
    def _borrow_conversion(self) -> int:
        """Give the battery one conversion, and fill its place from the same sample's previous."""
        registers = ptr32(self._registers)
        conversions = ptr16(_BUFFER)
        # Just after an even-numbered conversion, there is a millisecond in which to switch.
        while not registers[_DMA_COUNT] & 1:
            pass
        while registers[_DMA_COUNT] & 1:
            pass
        i = (_BUFFER_MASK - registers[_DMA_COUNT]) & _BUFFER_MASK
        mem32[_ADC_CS] = _CS_RUN_BATTERY
        while not registers[_DMA_COUNT] & 1:
            pass
        mem32[_ADC_CS] = _CS_RUN_ECG
        code = conversions[i]
        conversions[i] = conversions[i - 1]
        return code
