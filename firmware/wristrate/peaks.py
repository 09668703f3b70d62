"""Finds the peaks of the envelope, and the floor between them."""

from wristrate.bandpass import ENVELOPE_DELAY
from wristrate.compat import const, micropython, ptr16

_BLOCK = const(25)
# A peak waits this many samples for a larger one. Longer than a block, so one block has one peak.
_HOLD = const(42)
# What a beat of about 0.03 mV gives.
_LEAST_PEAK = const(12)


class PeakFinder:
    """After scan(), `lowest` is the block's least value, and `at` the sample of its peak."""

    def __init__(self) -> None:
        self._held = self._held_at = self._last = self.lowest = self.at = 0

    @micropython.viper
    def scan(self, envelope: object, count: int) -> int:
        """The size of the peak whose wait ended in this block, or 0."""
        values = ptr16(envelope)
        held = int(self._held)
        held_at = int(self._held_at)
        last = int(self._last)
        n = count - _BLOCK - int(ENVELOPE_DELAY)
        lowest = 0xFFFF
        peak = i = 0
        while i < _BLOCK:
            value = values[i]
            if value < lowest:
                lowest = value
            if value > held and value > last and value >= _LEAST_PEAK:
                held = value
                held_at = n
            elif held and n - held_at >= _HOLD:
                peak = held
                held = 0
                self.at = held_at
            last = value
            n += 1
            i += 1
        self._held = held
        self._held_at = held_at
        self._last = last
        self.lowest = lowest
        return peak
