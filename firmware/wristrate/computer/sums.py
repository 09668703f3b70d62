"""Adds up the features of many beats."""

from array import array

from wristrate.compat import const, micropython, ptr16, ptr32

# Viper reads no sign, so each feature is added with this much more.
_ZERO = const(0x8000)
_END = const(255)


class Sums:
    """Of the features in some slots, over up to 16,000 beats. Set `count` to 0 to start again."""

    def __init__(self, *slots: int) -> None:
        self.count = 0
        self._slots = slots
        # Each slot's number, and then its total.
        self._pairs = array("i", [value for slot in slots for value in (slot, 0)] + [_END])

    @micropython.viper
    def add(self, features: object) -> object:
        pairs = ptr32(self._pairs)
        known = ptr16(features)
        count = int(self.count)
        self.count = count + 1
        i = 0
        while pairs[i] != _END:
            pairs[i + 1] = (pairs[i + 1] if count else 0) + (known[pairs[i]] + _ZERO & 0xFFFF)
            i += 2
        return None

    def total(self, slot: int) -> int:
        return self.count and self._pairs[2 * self._slots.index(slot) + 1] - _ZERO * self.count

    def mean(self, slot: int) -> int:
        return self.total(slot) // self.count
