"""Measures the signal round a peak of the envelope.

Worst case: a band's sum reaches 21 * 40,040, and is multiplied by 100.
"""

from wristrate.compat import const, micropython, ptr16
from wristrate.points import grade

_MASK = const(511)
# Samples either side of the peak: where the R wave may be, and where the QRS has ended.
_NEAR = const(10)
_FAR = const(16)


class Candidate:
    """Something that may be a beat.

    `top_at` and `bottom_at` are its sharpest turns, and `inverted` says that the bottom is the
    sharper. `height` is from peak to peak, in µV. `edge` grades the 20 Hz band alone. In per cent,
    `sharpness` is that band over the wide one, and `step` is how much of the height does not come
    back. The sense amplifier fills in the rest.
    """

    def __init__(self) -> None:
        self.top_at = self.bottom_at = self.height = self.edge = self.sharpness = self.step = 0
        self.at = self.strength = self.prominence = self.mismatch = self.points = self.template = 0
        self.inverted = False

    @micropython.viper
    def measure(self, smooth: object, peak_at: int) -> object:
        x = ptr16(smooth)
        top = highest = 0 - 0x10000
        bottom = lowest = 0x10000
        top_at = bottom_at = sharp_sum = wide_sum = 0
        n = peak_at - _FAR
        while n <= peak_at + _FAR:
            level = x[n & _MASK]
            if level > highest:
                highest = level
            if level < lowest:
                lowest = level
            if n >= peak_at - _NEAR and n <= peak_at + _NEAR:
                sharp = 2 * level - x[(n - 5) & _MASK] - x[(n + 5) & _MASK]
                wide = 2 * level - x[(n - 12) & _MASK] - x[(n + 12) & _MASK]
                turn = 4 * sharp + wide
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
        self.inverted = top + bottom < 0
        self.height = highest - lowest
        self.edge = grade(sharp_sum >> 5)
        self.sharpness = 100 * sharp_sum // (wide_sum + 1)
        # The peak of a wide, clipped complex is on its far side, so look further back too.
        level = x[(peak_at + _FAR) & _MASK]
        step = min(
            abs(level - x[(peak_at - _FAR) & _MASK]), abs(level - x[(peak_at - 2 * _FAR) & _MASK])
        )
        self.step = 100 * int(step) // (highest - lowest + 1)
        return None
