"""The root mean square of the differences of successive intervals, where it can be trusted.

Worst case: 120 differences of 2,500 ms, each squared.
"""

from wristrate.compat import const, micropython, ptr16
from wristrate.sampling import words

# An epoch's worth at 240 bpm.
_MOST_STEPS = const(120)
_FEWEST_STEPS = const(6)
# Marks a step that an early beat has a part in.
_BY_EARLY = const(0x8000)
_UNMARKED = const(0x7FFF)
# If most steps are over this share of the interval, no beat has a time to be early for.
_NO_PACE_PCT = const(9)
# A jump is a step of more than so many times the median, and this much more.
_JUMP_MEDIANS = const(3)
_JUMP_MS = const(130)


class Rmssd:
    """A step is the size of the difference between two intervals in a row."""

    def __init__(self) -> None:
        self._steps = words(_MOST_STEPS)
        self._last_ms = self._since_early = self._squares = self._largest = 0
        self.clear()

    def clear(self) -> None:
        self._count = 0

    @micropython.viper
    def add(self, interval_ms: int, early: bool) -> object:
        """An interval between normal beats, or 0 for any other, and whether it ends early."""
        last = int(self._last_ms)
        # An early beat has a part in three steps: one bit for each.
        since_early = (int(self._since_early) << 1 | int(early)) & 7
        self._since_early = since_early
        # Twice the last, to within an eighth, is a missed beat.
        if since_early == 0 and 7 * last < 4 * interval_ms < 9 * last:
            interval_ms = 0
        self._last_ms = interval_ms
        count = int(self._count)
        if interval_ms and last and count < _MOST_STEPS:
            step = interval_ms - last if interval_ms > last else last - interval_ms
            steps = ptr16(self._steps)
            steps[count] = step | _BY_EARLY if since_early else step
            self._count = count + 1
        return None

    def ms(self, mean_interval_ms: int) -> "int | None":
        """None for too few steps, or for a jump, which lost samples or a doubtful beat can make."""
        mask = _UNMARKED | _BY_EARLY
        small = self._tally(mask, _NO_PACE_PCT * mean_interval_ms // 100)
        count = self._tally(mask, _BY_EARLY)
        if count >= _FEWEST_STEPS and 2 * small < count:
            mask = _UNMARKED
            count = self._tally(mask, _BY_EARLY)
        if count < _FEWEST_STEPS:
            return None
        square = self._squares // count
        if 2 * self._tally(mask, (self._largest - _JUMP_MS) // _JUMP_MEDIANS) > count:
            return None
        root = 0
        while root * root + root < square:
            root += 1
        return root

    @micropython.viper
    def _tally(self, mask: int, limit: int) -> int:
        """How many steps, once masked, are under a limit. It keeps their squares and largest."""
        steps = ptr16(self._steps)
        count = squares = largest = 0
        for i in range(int(self._count)):
            step = steps[i] & mask
            if step < limit:
                count += 1
                squares += step * step
                if step > largest:
                    largest = step
        self._squares = squares
        self._largest = largest
        return count
