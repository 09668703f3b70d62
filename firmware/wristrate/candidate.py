"""Measures the signal round a peak of the envelope.

Worst case: a band's sum reaches 21 * 40,040, and is multiplied by 100.
"""

from wristrate.compat import const, micropython, ptr16
from wristrate.points import grade
from wristrate.shapes import FLAT, distance

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

_MASK = const(511)
# Samples either side of the peak: where the R wave may be, and where the QRS has ended.
_NEAR = const(10)
_FAR = const(16)
_BEYOND = const(1 << 18)


class Candidate:
    """Something that may be a beat.

    `top_at` and `bottom_at` are its sharpest turns, and its mark, `at`, starts as the sharper.
    `height` is half the way it travels up and down, in µV. `edge` grades the 20 Hz band alone.
    In per cent, `sharpness` is that band over the wide one, and `step` is the share of its travel
    that does not come back. The sense amplifier fills in the rest.
    """

    def __init__(self) -> None:
        self.top_at = self.bottom_at = self.height = self.edge = self.sharpness = self.step = 0
        self.at = self.strength = self.prominence = self.mismatch = self.points = self.template = 0

    def measure(self, smooth: "array[int]", peak_at: int) -> None:
        self.edge = grade(self._find_turns(smooth, peak_at - _NEAR, peak_at + _NEAR) >> 5)
        travel = distance(smooth, peak_at - _FAR, 2, FLAT, 0, _FAR, 1)
        self.height = travel >> 1
        after = smooth[(peak_at + _FAR) & _MASK]
        before = smooth[(peak_at - _FAR) & _MASK]
        # The peak of a wide, clipped complex is on its far side, so look further back too.
        earlier = smooth[(peak_at - 2 * _FAR) & _MASK]
        self.step = 100 * min(abs(after - before), abs(after - earlier)) // travel

    @micropython.viper
    def _find_turns(self, smooth: object, n: int, last: int) -> int:
        """Returns the sum of the 20 Hz band."""
        x = ptr16(smooth)
        bottom = _BEYOND
        top = 0 - _BEYOND
        sharp_sum = wide_sum = 0
        top_at = bottom_at = n
        while n <= last:
            centre = x[n & _MASK] << 1
            sharp = centre - x[(n - 5) & _MASK] - x[(n + 5) & _MASK]
            wide = centre - x[(n - 12) & _MASK] - x[(n + 12) & _MASK]
            turn = (sharp << 2) + wide
            if turn > top:
                top = turn
                top_at = n
            if turn < bottom:
                bottom = turn
                bottom_at = n
            sharp_sum += sharp if sharp > 0 else 0 - sharp
            wide_sum += wide if wide > 0 else 0 - wide
            n += 1
        self.top_at = top_at
        self.bottom_at = bottom_at
        self.at = bottom_at if top + bottom < 0 else top_at
        self.sharpness = 100 * sharp_sum // (wide_sum + 1)
        return sharp_sum
