"""Adds up the features of many beats."""

from array import array

from wristrate.compat import const, micropython, ptr16, ptr32

# Viper reads no sign, so each feature is added with this much more.
_ZERO = const(0x8000)


class Sums:
    """Of the slots before `end`, over `count` beats, up to 16,000. Set that to 0 to start again."""

    def __init__(self, end: int) -> None:
        self.count = 0
        self._end = end
        self._totals = array("i", bytearray(4 * end))

    @micropython.viper
    def add(self, features: object) -> object:
        totals = ptr32(self._totals)
        known = ptr16(features)
        count = int(self.count)
        self.count = count + 1
        slot = int(self._end)
        while slot:
            slot -= 1
            totals[slot] = (totals[slot] if count else 0) + (known[slot] + _ZERO & 0xFFFF)
        return None

    def total(self, slot: int) -> int:
        return self.count and self._totals[slot] - _ZERO * self.count

    def mean(self, slot: int) -> int:
        return self.total(slot) // self.count
