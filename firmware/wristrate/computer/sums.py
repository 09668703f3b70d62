"""Adds up the features of many beats."""

from array import array

from wristrate.compat import const, micropython, ptr16, ptr32

# Viper reads no sign, so each feature is added with this much more.
_ZERO = const(0x8000)


class Sums:
    """Of the slots from `first` to `last`, over up to 16,000 beats. Set `count` to 0 to clear."""

    def __init__(self, first: int, last: int) -> None:
        self.count = 0
        self._first = first
        self._last = last
        self._totals = array("i", bytearray(4 * (last + 1)))

    @micropython.viper
    def add(self, features: object) -> object:
        totals = ptr32(self._totals)
        known = ptr16(features)
        count = int(self.count)
        self.count = count + 1
        for slot in range(int(self._first), int(self._last) + 1):
            totals[slot] = (totals[slot] if count else 0) + (known[slot] + _ZERO & 0xFFFF)
        return None

    def total(self, slot: int) -> int:
        return self.count and self._totals[slot] - _ZERO * self.count

    def mean(self, slot: int) -> int:
        return self.total(slot) // self.count
