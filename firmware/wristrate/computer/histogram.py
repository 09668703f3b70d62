"""The median of any number of small values, in a fixed space."""

from wristrate.compat import const
from wristrate.sampling import words

_MOST = const(0xFFFF)


class Histogram:
    """Of values from 0 to `highest`; a higher one counts as that. `count` is how many it holds."""

    def __init__(self, highest: int) -> None:
        self.count = 0
        self._highest = highest
        self._counts = words(highest + 1)

    def add(self, value: int) -> None:
        if value > self._highest:
            value = self._highest
        if self._counts[value] < _MOST:
            self._counts[value] += 1
            self.count += 1

    def median(self) -> int:
        """Of an even number, the lower of the middle two."""
        return self.ranked((self.count + 1) >> 1)

    def ranked(self, rank: int) -> int:
        """The lowest value has rank 1. Any rank under that gives 0."""
        value = 0
        rank -= self._counts[0]
        while rank > 0 and value < self._highest:
            value += 1
            rank -= self._counts[value]
        return value
