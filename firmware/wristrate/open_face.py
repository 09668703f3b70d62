"""Tells from the signal that no finger is on the plate, where hum overloads the front end.

Hum that saturates the AD8232 sets off its fast restore about eight times a second. Each time the
output falls silent and then leaps to a rail, and those leaps can pass for a very fast heart.
Weaker hum that only clips can pass for a slow one.
"""

from wristrate.compat import const, micropython, ptr16
from wristrate.detector.intake import RAIL
from wristrate.sampling import BLOCK, words

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array

# From one sample to the next. Only a huge QRS or a pacing spike can match it.
_LEAP_UV = const(1750)
# A block with a leap adds one to the count, and one without takes this many away. So even
# a heart that leaps at every beat stays under the limit.
_CALM_BLOCK = const(2)
_OPEN_FROM = const(4)
_HIGHEST_COUNT = const(6)


class OpenFace:
    def __init__(self, span_uv: int) -> None:
        self._leap = (_LEAP_UV << 16) // span_uv
        self._last = words(BLOCK)
        self._count = 0

    def is_open(self, block: "array[int]") -> bool:
        """Call this with each block."""
        if self._leaps(block):
            self._count = min(self._count + 1, _HIGHEST_COUNT)
        elif self._count:
            self._count = max(self._count - _CALM_BLOCK, 0)
        return self._count >= _OPEN_FROM

    @micropython.viper
    def _leaps(self, block: ptr16) -> bool:
        """Steady hum does not count: a block is whole cycles of it, so the last had the same."""
        last = ptr16(self._last)
        leap = int(self._leap)
        leaps = False
        for i in range(1, int(BLOCK)):
            step = block[i] - block[i - 1]
            if step > leap or step + leap < 0:
                change = step - (last[i] - last[i - 1])
                # But it does if it clips, as its harmonics alias into what passes for a heart.
                if change > leap or change + leap < 0 or block[i] < int(RAIL):
                    leaps = True
        for i in range(int(BLOCK)):
            last[i] = block[i]
        return leaps
