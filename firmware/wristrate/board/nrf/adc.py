"""The nRF52840's converter at 12 bits, by its registers. MicroPython's own ADC gives only 8.

A write to the chip's flash stops the processor for 85 ms, so no code takes the samples. Each tick
of RTC2, which runs from the crystal, starts a conversion through PPI, and EasyDMA stores it.
"""

import sys

from machine import mem16, mem32

from wristrate.compat import const, micropython, ptr16, ptr32
from wristrate.ring import RING_MASK, TAKEN, WRITTEN
from wristrate.sampling import BLOCK, LOST, LOWEST_CODE

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array

# The pins of the analog inputs AIN0 to AIN7.
ANALOG_PINS = const((2, 3, 4, 5, 28, 29, 30, 31))
# From ground to the supply (gain 1/4 against a quarter of it), after 10 µs of acquisition.
WHOLE_SUPPLY = const(0x21200)
# From 0 to 1.8 V (gain 1/3 against the internal 0.6 V), after 40 µs, which suits up to 800 kΩ.
SLOW_1800_MV = const(0x50300)

# RAM that neither the SoftDevice nor MicroPython (from _PORTS_RAM) uses. So a transfer that
# outlives a soft reset cannot harm the heap.
_SOFTDEVICES_END = const(0x200039C0)
_BUFFER = const(0x20008000)
_PORTS_RAM = const(0x2000E000)
# All of it: 24.5 s, so that the samples can wait for the modules to load.
_PAIRS = const((_PORTS_RAM - _BUFFER) // 4)
# 4 s, which will do once they have loaded.
_FEW_PAIRS = const(1024)
BELOW_THE_RING = const((_SOFTDEVICES_END, _BUFFER))
BEYOND_A_SHORT_RING = const((_BUFFER + 4 * _FEW_PAIRS, _PORTS_RAM))
# The width of the RTC's counter.
_COUNT_MASK = const(0xFFFFFF)

_START = const(0x40007000)
_SAMPLE = const(0x40007004)
_STOP = const(0x40007008)
_STARTED = const(0x40007100)
_ENDED = const(0x40007104)
_STOPPED = const(0x40007114)
_ENABLE = const(0x40007500)
_CHANNELS = const(0x40007510)
_RESOLUTION = const(0x400075F0)
_OVERSAMPLE = const(0x400075F4)
_RESULT_ADDRESS = const(0x4000762C)
_RESULT_COUNT = const(0x40007630)
# A channel's registers, in words.
_CHANNEL_WORDS = const(4)
_CONFIG = const(2)
_TWELVE_BITS = const(2)
_NEGATIVE = const(0x8000)

_RTC_START = const(0x40024000)
_RTC_STOP = const(0x40024004)
_RTC_CLEAR = const(0x40024008)
_RTC_TICKED = const(0x40024100)
_RTC_ROUTE_EVENTS = const(0x40024344)
_RTC_COUNTER = const(0x40024504)
_RTC_PRESCALER = const(0x40024508)

# Channels 0 and 1. The SoftDevice has those from 17 up, and MicroPython none.
_PPI_BOTH = const(0b11)
_PPI_ENABLE = const(0x4001F504)
_PPI_DISABLE = const(0x4001F508)
_PPI_0_EVENT = const(0x4001F510)
_PPI_0_TASK = const(0x4001F514)
_PPI_1_EVENT = const(0x4001F518)
_PPI_1_TASK = const(0x4001F51C)


class Converter:
    """There is one converter: from `start` to `stop`, nothing else may use it, nor machine.ADC."""

    _pairs = _PAIRS

    def __init__(self) -> None:
        # That table is among the port's own variables.
        if id(sys.modules) < _PORTS_RAM:
            raise OSError("this MicroPython uses the RAM that the samples need")
        self._collected = self._place = 0
        # A soft reset stops nothing.
        self.stop()

    @staticmethod
    def shorten_ring() -> bool:
        """Until a reset, as the rest of its RAM is given away. False if that was done before."""
        was_long = Converter._pairs == _PAIRS
        Converter._pairs = _FEW_PAIRS
        return was_long

    def read(self, analog_input: int, config: int) -> int:
        """One conversion, scaled to 16 bits."""
        self._connect(0, analog_input, config)
        self._begin(1)
        mem32[_SAMPLE] = 1
        while not mem32[_ENDED]:
            pass
        mem32[_ENABLE] = 0
        return _scaled(mem16[_BUFFER])

    def start(self, signal: int, battery: int, ticks: int) -> None:
        """Convert both these analog inputs at every so many ticks of the 32,768 Hz crystal."""
        self.stop()
        self._collected = self._place = 0
        # For `battery`, until there is a pair.
        mem16[_BUFFER + 4 * self._pairs - 2] = self.read(battery, SLOW_1800_MV) >> 4
        self._connect(0, signal, WHOLE_SUPPLY)
        self._connect(1, battery, SLOW_1800_MV)
        self._begin(2 * self._pairs)
        mem32[_PPI_0_EVENT] = _RTC_TICKED
        mem32[_PPI_0_TASK] = _SAMPLE
        # A full buffer begins again.
        mem32[_PPI_1_EVENT] = _ENDED
        mem32[_PPI_1_TASK] = _START
        mem32[_PPI_ENABLE] = _PPI_BOTH
        mem32[_RTC_PRESCALER] = ticks - 1
        mem32[_RTC_ROUTE_EVENTS] = 1
        mem32[_RTC_START] = 1

    def stop(self) -> None:
        mem32[_PPI_DISABLE] = _PPI_BOTH
        mem32[_RTC_STOP] = 1
        mem32[_RTC_CLEAR] = 1
        if mem32[_ENABLE]:
            mem32[_STOPPED] = 0
            mem32[_STOP] = 1
            while not mem32[_STOPPED]:
                pass
            mem32[_ENABLE] = 0
        # Each connected channel would be converted.
        for channel in range(8):
            self._connect(channel, -1, 0)

    @micropython.viper
    def collect(self, ring_cells: object) -> int:
        """Move the signal's finished samples to a ring. Gives how many then wait there."""
        results = ptr16(_BUFFER)
        cells = ptr16(ring_cells)
        ring_mask, lowest = int(RING_MASK), int(LOWEST_CODE)
        written = cells[int(WRITTEN)]
        n, place = int(self._collected), int(self._place)
        last_place = int(self._pairs) - 1
        begun = ptr32(_RTC_COUNTER)[0]
        # The last may still be under way.
        while (begun - n) & _COUNT_MASK > 1:
            code = results[2 * place]
            code = 0 if code & _NEGATIVE else code << 4
            cells[written & ring_mask] = code if code > lowest else lowest
            written += 1
            n += 1
            place = place + 1 if place < last_place else 0
        self._collected, self._place = n & _COUNT_MASK, place
        cells[int(WRITTEN)] = written & 0xFFFF
        return (written - cells[int(TAKEN)]) & 0xFFFF

    def recall(self, first: int, block: "array[int]") -> None:
        """A block of samples that were collected before, counted from the start."""
        pairs = self._pairs
        for i in range(BLOCK):
            result = mem16[_BUFFER + 4 * ((first + i) % pairs)]
            block[i] = max(_scaled(result), LOWEST_CODE)
        # Checked afterwards, since the DMA goes on meanwhile.
        if (mem32[_RTC_COUNTER] - first) & _COUNT_MASK >= pairs:
            for i in range(BLOCK):
                block[i] = LOST

    def battery(self) -> int:
        """Its conversion that came with the last sample collected, scaled to 16 bits."""
        return _scaled(mem16[_BUFFER + 4 * ((self._place - 1) % self._pairs) + 2])

    @micropython.viper
    def _connect(self, channel: int, analog_input: int, config: int) -> object:
        """The input -1 is none."""
        registers = ptr32(_CHANNELS)
        registers[_CHANNEL_WORDS * channel] = analog_input + 1
        registers[_CHANNEL_WORDS * channel + _CONFIG] = config
        return None

    def _begin(self, results: int) -> None:
        mem32[_RESOLUTION] = _TWELVE_BITS
        mem32[_OVERSAMPLE] = 0
        mem32[_RESULT_ADDRESS] = _BUFFER
        mem32[_RESULT_COUNT] = results
        mem32[_STARTED] = 0
        mem32[_ENDED] = 0
        mem32[_ENABLE] = 1
        mem32[_START] = 1
        while not mem32[_STARTED]:
            pass


def _scaled(result: int) -> int:
    # The converter's offset can take an input at ground below zero.
    return 0 if result & _NEGATIVE else result << 4
