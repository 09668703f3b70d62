"""Finds the peaks of the envelope, and the floor between them."""

from wristrate.compat import const, micropython, ptr16
from wristrate.detector.bandpass import ENVELOPE_DELAY
from wristrate.detector.scales import grade, size_of
from wristrate.sampling import words

_BLOCK = const(25)
_SAMPLE_MS = const(4)
# Samples after a gap until the envelope is clear of it.
FILTER_LENGTH = const(300 // _SAMPLE_MS)
# A peak must stand this long, by when the history holds the whole complex.
_STANDING = const(32 // _SAMPLE_MS)
# What a beat of about 0.04 mV gives.
_LEAST_PEAK = const(11)

# Slots for what scan() carries over. Attributes would cost 55 cycles a sample more.
_BAR = const(0)
_STANDS_FOR = const(1)
_EIGHT_FLOORS = const(2)


class PeakFinder:
    """`at` is the sample of the last peak. `flat_blocks` counts blocks with no signal at all."""

    def __init__(self) -> None:
        self._state = words(3)
        self._state[_BAR] = _LEAST_PEAK
        self.at = self.flat_blocks = 0

    @micropython.viper
    def floor(self) -> int:
        """The grade of each block's least value, averaged over about 0.8 s."""
        return ptr16(self._state)[_EIGHT_FLOORS] >> 3

    def least_peak(self) -> int:
        """For plots: what a peak must reach to rise far enough from the floor."""
        dip = size_of(self.floor())
        return dip + (dip >> 2) + _LEAST_PEAK

    @micropython.viper
    def scan(self, envelope: ptr16, count: int, gap_end: int) -> int:
        """The size of the largest peak that was confirmed in this block, or 0.

        A peak must pass the one before it, or else rise by a quarter from the dip between them.
        """
        state = ptr16(self._state)
        bar = state[_BAR]
        stands_for = state[_STANDS_FOR]
        lowest = 0xFFFF
        peak = confirmed = any_bits = 0
        # The envelope moves only at every second sample.
        i = count & 1 ^ 1
        while i < _BLOCK:
            value = envelope[i]
            any_bits |= value
            if value < lowest:
                lowest = value
            if value > bar:
                bar = value
                stands_for = _STANDING
            elif stands_for:
                stands_for -= 2
                if stands_for == 0 and bar > peak:
                    peak = bar
                    confirmed = i
            elif value + (value >> 2) + _LEAST_PEAK < bar:
                bar = value + (value >> 2) + _LEAST_PEAK
            i += 2
        state[_BAR] = bar
        state[_STANDS_FOR] = stands_for
        if peak:
            self.at = count + confirmed - (_BLOCK + _STANDING) - int(ENVELOPE_DELAY)
        if count - gap_end >= FILTER_LENGTH:
            lowest = int(grade(lowest))
            floors = state[_EIGHT_FLOORS] or lowest << 3
            state[_EIGHT_FLOORS] = floors + lowest - (floors >> 3)
            if any_bits <= 1:
                self.flat_blocks = int(self.flat_blocks) + 1
        return peak
