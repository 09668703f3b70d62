"""The median of the last few values."""

from wristrate.compat import const, micropython, ptr16
from wristrate.sampling import words

_VALUES = const(15)
# Viper reads no sign, so values are kept above this.
_ZERO = const(0x8000)


class RecentMedian:
    """Of the last 15 values, each within ±32,000. Set `count` to 0 to start again."""

    def __init__(self) -> None:
        self.count = 0
        self._arrived = words(_VALUES)
        self._sorted = words(_VALUES)

    @micropython.viper
    def add(self, value: int) -> int:
        """The median with this value; of an even number, the lower of the middle two."""
        arrived = ptr16(self._arrived)
        ordered = ptr16(self._sorted)
        count = int(self.count)
        self.count = count + 1
        value += _ZERO
        slot = count % _VALUES
        # The free place is at the end or, once they are all taken, that of the oldest value.
        last = free = count
        if count >= _VALUES:
            last = _VALUES - 1
            free = 0
            while ordered[free] != arrived[slot]:
                free += 1
        while free > 0 and ordered[free - 1] > value:
            ordered[free] = ordered[free - 1]
            free -= 1
        while free < last and ordered[free + 1] < value:
            ordered[free] = ordered[free + 1]
            free += 1
        ordered[free] = value
        arrived[slot] = value
        return ordered[last >> 1] - _ZERO
