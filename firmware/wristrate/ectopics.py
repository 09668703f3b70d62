"""Sorts beats into normal, ventricular and unknown. docs/computer.md explains the points.

Distances stay under 46 * 40,040 and are multiplied by at most 100.
"""

from array import array

from wristrate.compat import const
from wristrate.points import ramp
from wristrate.shapes import FLAT, blend, distance

NORMAL = const(0)
VENTRICULAR = const(1)
UNKNOWN = const(2)

_TEMPLATES = const(6)
# An outline is 34 points, 12 ms apart, from 228 ms before the R wave to 168 ms after it.
_POINTS = const(34)
_STRIDE = const(3)
_BEFORE = const(57)
# Its stretches: the first point and the number of steps.
_P = const(4)
_P_STEPS = const(8)
_QRS = const(12)
_QRS_STEPS = const(14)
_T = const(26)
_T_STEPS = const(6)
# What is kept after the points. A beat has the first three, a template all but _NOISE.
_SIZE = const(34)
_WIDTH = const(35)
_NOISE = const(36)
_BEATS = const(36)
_RECENT = const(37)
_CREDIT = const(38)
_SCORE = const(39)
_BYTES = const(80)
# The unit of _RECENT.
_ONE_BEAT = const(64)

# Samples by which a beat may be moved to fit the usual one.
_SLACK = const(6)
# Mismatches of two QRS complexes, in per cent: 0 is the same, 100 is inverted.
_SAME = const(10)
_ALIKE = const(25)
_UNLIKE = const(30)
_FOREIGN = const(50)
# Curvature between beats: in per cent of the QRS's size, and as that of about 50 µV of noise.
_NOISY = const(30)
_TOO_NOISY_FOR_ST = const(6000)
# Points: what a beat of the usual shape is given unexamined, and the marks to pass.
_USUAL_POINTS = const(27)
_SUSPECT_POINTS = const(35)
_VENTRICULAR_POINTS = const(53)


def _mismatch(one: "array[int]", other: "array[int]") -> int:
    gap = distance(one, _QRS, 1, other, _QRS, _QRS_STEPS, 2)
    return 100 * gap // (one[_SIZE] + other[_SIZE])


class Classifier:
    """For each beat: look() at it, judge() the one before, whose pause is now known, advance()."""

    def __init__(self, signal: "array[int]") -> None:
        self._signal = signal
        self._templates = [array("h", bytearray(_BYTES)) for _ in range(_TEMPLATES + 2)]
        self._beat = self._templates.pop()
        self._next = self._templates.pop()
        self._usual = self._templates[0]
        self._seen = self._recent = self._noise = self._unrest = self._odd_interval = 0
        # These two are running means, times 8.
        self._usual_interval = 0
        self._usual_mismatch = 8 * _SAME
        # Whether the beat last judged was quiet enough, and late enough, to have a P-Q segment.
        self.clean = False

    def look(self, at: int) -> bool:
        """Keep a new beat's outline. True if it has the usual shape."""
        signal = self._signal
        beat = self._next
        model = self._usual if self._seen else self._beat
        start = best = at - _BEFORE + _STRIDE * _QRS
        least = distance(signal, start, _STRIDE, model, _QRS, _QRS_STEPS, 2)
        # Most beats fit where they were found, which saves the search and the width.
        fits = 5 * least <= model[_SIZE]
        if self._seen and not fits:
            for n in range(start - _SLACK, start + _SLACK + 1):
                gap = distance(signal, n, _STRIDE, model, _QRS, _QRS_STEPS, 2)
                if gap < least:
                    least = gap
                    best = n
        blend(beat, _POINTS, signal, best - _STRIDE * _QRS, _STRIDE, 1)
        beat[_SIZE] = self._size(beat, _QRS, _QRS_STEPS)
        if fits:
            beat[_WIDTH] = model[_WIDTH]
        else:
            # Broad curvature over sharp: near 40 for a narrow QRS, 55 or more for a wide one.
            width = 10 * self._bend(at - 20, 46, 10) // self._bend(at - 20, 46, 3)
            beat[_WIDTH] = max(20, min(100, width))
        beat[_NOISE] = min(32767, self._bend(at - 46, 24, 3) + self._bend(at + 22, 24, 3))
        return 100 * least < _UNLIKE * (beat[_SIZE] + model[_SIZE])

    def advance(self) -> None:
        """Make the beat just looked at the waiting one."""
        self._beat, self._next = self._next, self._beat

    def judge(self, before: int, after: int) -> int:
        """The kind of the waiting beat, given the intervals round it; 0 where there is none."""
        beat = self._beat
        self._noise += (beat[_NOISE] - self._noise) // (3 if self._seen else 1)
        # With nothing to go by yet, a first beat much wider than the second may be either kind.
        doubtful = not self._seen and after and 4 * beat[_WIDTH] > 5 * self._next[_WIDTH]
        self._usual_interval = self._usual_interval or 8 * max(before, after)
        expected = self._usual_interval >> 3 or 200
        before = before or expected
        after = after or expected
        early = 100 - 100 * before // expected
        template = usual = self._usual
        mismatch = _mismatch(beat, usual)
        if mismatch > _SAME:
            template = self._closest()
        self._count(template, early < 15 and 20 * after < 23 * before)
        if template[_CREDIT] > usual[_CREDIT]:
            usual = self._usual = template
            mismatch = _mismatch(beat, usual)
        noise = 100 * self._noise // max(usual[_SIZE], beat[_SIZE])
        points = _USUAL_POINTS
        if mismatch > _SAME:
            points = self._points(template, early, 50 * (before + after) // expected, noise)
        self._learn(template, 16 * points)
        # An odd beat just before speaks of noise, unless it was ventricular.
        self._unrest = mismatch
        self.clean = self._noise < _TOO_NOISY_FOR_ST and early < 30
        if template is usual or mismatch < _ALIKE:
            self._usual_mismatch += mismatch - (self._usual_mismatch >> 3)
            if self._usual_interval:
                # An odd beat either came between two others or took the place of one.
                interval = before + self._odd_interval
                if self._odd_interval and 4 * interval > 5 * expected:
                    interval >>= 1
                self._usual_interval += 2 * (min(interval, 2 * expected) - expected)
            self._odd_interval = 0
        else:
            self._odd_interval = before
        if mismatch > _SAME:
            outline = 100 * distance(beat, _QRS, 1, usual, _QRS, _QRS_STEPS, 8) // usual[_SIZE]
            points = (template[_SCORE] >> 4) + ramp(outline, 20, 260, 35)
            if points > _VENTRICULAR_POINTS:
                self._unrest = 0
                return VENTRICULAR
        suspect = noise > _NOISY or points > _SUSPECT_POINTS
        if doubtful or mismatch > (_UNLIKE if suspect else _FOREIGN):
            return UNKNOWN
        return NORMAL

    def _points(self, template: "array[int]", early: int, pause: int, noise: int) -> int:
        """The evidence that a beat is ventricular, in the order of the table in the manual."""
        beat = self._beat
        usual = self._usual
        p_wave = 100 * self._size(beat, _P, _P_STEPS) // (self._size(usual, _P, _P_STEPS) + 20)
        return (
            ramp(beat[_WIDTH], 40, 55, 20)
            + ramp(100 * beat[_WIDTH] // usual[_WIDTH], 100, 150, 9)
            + ramp(100 * self._size(beat, _T, _T_STEPS) // beat[_SIZE], 3, 28, 15)
            + ramp(100 * self._size(beat, _QRS + 1, 3) // beat[_SIZE], 3, 25, 10)
            + ramp(100 * beat[_SIZE] // usual[_SIZE], 100, 180, -20)
            + ramp(p_wave, 40, 80, -4)
            + ramp(early, 0, 36, 30)
            + ramp(early, 55, 65, -27)
            + ramp(pause, 60, 95, 24)
            + ramp(100 * template[_RECENT] // (self._recent + 2 * _ONE_BEAT), 3, 58, -21)
            + ramp(template[_BEATS], 1, 15, 6)
            + ramp(self._unrest, 4, 15, -22)
            + ramp(noise, 20, 32, -30)
        )

    def _bend(self, n: int, count: int, lag: int) -> int:
        """Total curvature: how far the rise after each sample differs from the rise before."""
        return distance(self._signal, n, 1, self._signal, n - lag, count, lag)

    def _size(self, outline: "array[int]", first: int, steps: int) -> int:
        return min(32767, distance(outline, first, 1, FLAT, 0, steps, 2))

    def _count(self, template: "array[int]", on_time: bool) -> None:
        self._seen += 1
        if self._seen > 16:
            self._forget()
        template[_BEATS] += template[_BEATS] < 16
        template[_RECENT] += _ONE_BEAT
        self._recent += _ONE_BEAT
        # The usual beat is the one that most often comes on time, with a bias to the narrow.
        width = self._beat[_WIDTH]
        template[_CREDIT] += (40_000 if on_time else 5_000) // (width * width)

    def _closest(self) -> "array[int]":
        """The template most like the waiting beat or else a new one in the rarest's place."""
        limit = min(_UNLIKE, (3 * self._usual_mismatch >> 4) + _SAME)
        closest = None
        rarest = usual = self._usual
        for template in self._templates:
            if template[_BEATS] and (mismatch := _mismatch(self._beat, template)) <= limit:
                limit = mismatch
                closest = template
            if template is not usual and (rarest is usual or template[_RECENT] < rarest[_RECENT]):
                rarest = template
        if closest is not None:
            return closest
        self._recent -= rarest[_RECENT]
        rarest[_BEATS] = rarest[_RECENT] = rarest[_CREDIT] = 0
        self._learn(rarest, 0)
        return rarest

    def _learn(self, template: "array[int]", score: int) -> None:
        beat = self._beat
        parts = template[_BEATS] or 1
        template[_SCORE] += (score - template[_SCORE]) // parts
        parts = min(8, parts)
        template[_WIDTH] += (beat[_WIDTH] - template[_WIDTH] + (parts >> 1)) // parts
        blend(template, _POINTS, beat, 0, 1, parts)
        template[_SIZE] = self._size(template, _QRS, _QRS_STEPS)

    def _forget(self) -> None:
        """Every 16 beats, so that shares span about 32 beats and credit about 256."""
        self._seen = 1
        self._recent = 0
        for template in self._templates:
            template[_RECENT] = 5 * template[_RECENT] >> 3
            template[_CREDIT] = 15 * template[_CREDIT] >> 4
            self._recent += template[_RECENT]
