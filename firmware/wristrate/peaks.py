"""Finds the peaks of the envelope, and the floor between them."""

from wristrate.bandpass import ENVELOPE_DELAY
from wristrate.compat import const, micropython, ptr16
from wristrate.points import grade
from wristrate.sampling import words

_BLOCK = const(25)
# Samples after a gap until the envelope is clear of it.
FILTER_LENGTH = const(75)
# A peak waits this many samples for a larger one. Longer than a block, so one block has one peak.
_HOLD = const(42)
# What a beat of about 0.04 mV gives.
_NO_PEAK = const(11)

# Slots for what scan() carries over, which in attributes would take longer than the scan.
_HELD = const(0)
_DUE = const(1)
_LAST = const(2)
_EIGHT_FLOORS = const(3)


class PeakFinder:
    """`at` is the sample of the last peak. `flat_blocks` counts blocks with no signal at all."""

    def __init__(self) -> None:
        self._state = words(4)
        self._state[_HELD] = _NO_PEAK
        self.at = self.flat_blocks = 0

    def floor(self) -> int:
        """The grade of each block's least value, averaged over about 0.8 s."""
        return self._state[_EIGHT_FLOORS] >> 3

    @micropython.viper
    def scan(self, envelope: object, count: int, gap_end: int) -> int:
        """The size of the peak whose wait ended in this block, or 0."""
        values = ptr16(envelope)
        state = ptr16(self._state)
        held = state[_HELD]
        due = state[_DUE] - _BLOCK
        last = state[_LAST]
        lowest = 0xFFFF
        peak = any_bits = i = 0
        while i < _BLOCK:
            value = values[i]
            any_bits |= value
            if value < lowest:
                lowest = value
            if value > held and value > last:
                held = value
                due = i + _HOLD
            elif i == due:
                peak = held
                held = _NO_PEAK
                self.at = count + i - (_BLOCK + _HOLD) - int(ENVELOPE_DELAY)
            last = value
            i += 1
        state[_HELD] = held
        state[_DUE] = due if due > 0 else 0
        state[_LAST] = last
        if count - gap_end >= FILTER_LENGTH:
            lowest = int(grade(lowest))
            floors = state[_EIGHT_FLOORS] or lowest << 3
            state[_EIGHT_FLOORS] = floors + lowest - (floors >> 3)
            if any_bits <= 1:
                self.flat_blocks = int(self.flat_blocks) + 1
        return peak
