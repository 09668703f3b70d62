"""Sorts beats into normal, ventricular and unknown. docs/computer.md explains the points.

Distances stay under 14 * 40,040 and are multiplied by at most 100; intervals are capped at 625.
"""

from wristrate.compat import const
from wristrate.shapes import bend, blend, distance, outline, trace

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

NORMAL = const(0)
VENTRICULAR = const(1)
UNKNOWN = const(2)

_TEMPLATES = const(6)
_STRIDE = const(3)
_BEFORE = const(57)
# Stretches of an outline: the first point and the number of steps.
_P = const(4)
_P_STEPS = const(8)
_QRS = const(12)
_QRS_STEPS = const(14)
_T = const(26)
_T_STEPS = const(6)
# What a template keeps after its outline.
_SIZE = const(34)
_WIDTH = const(35)
_BEATS = const(36)
_RECENT = const(37)
_CREDIT = const(38)
_SCORE = const(39)
_SPARE = const(6)
# A beat has only a size, a width and this.
_NOISE = const(36)

# Mismatches of two QRS complexes, in per cent: 0 is the same, 100 is inverted.
_SAME = const(10)
_ALIKE = const(25)
_UNLIKE = const(30)
_FOREIGN = const(50)
# Curvature between beats, in per cent of the QRS's size.
_NOISY = const(30)
_VENTRICULAR_POINTS = const(64)


def _ramp(value: int, low: int, high: int, points: int) -> int:
    """No points up to `low`, rising evenly to all of them at `high`."""
    if value <= low:
        return 0
    if value >= high:
        return points
    return points * (value - low) // (high - low)


def _mismatch(one: "array[int]", other: "array[int]") -> int:
    return 100 * distance(one, other, _QRS, _QRS_STEPS, 2) // (one[_SIZE] + other[_SIZE])


class Classifier:
    """For each beat: look() at it, judge() the beat before, whose pause is now known; advance()."""

    def __init__(self, signal: "array[int]") -> None:
        self._signal = signal
        self._templates = [outline(_SPARE) for _ in range(_TEMPLATES)]
        self._usual = self._templates[0]
        self._beat = outline(_SPARE)
        self._next = outline(_SPARE)
        self._flat = outline(0)
        self._seen = self._recent = self._noise = self._last_mismatch = 0
        # These two are running means, times 8.
        self._usual_interval = 0
        self._usual_mismatch = 80
        # Whether the beat last judged was quiet enough, and late enough, to have a P-Q segment.
        self.clean = False

    def look(self, at: int) -> bool:
        """Keep a new beat's outline. True if it has the usual shape."""
        signal = self._signal
        beat = self._next
        if self._seen:
            trace(beat, signal, at, self._usual)
        else:
            blend(beat, signal, at - _BEFORE, _STRIDE, 1)
        beat[_SIZE] = self._size(beat)
        # Broad curvature over sharp: near 30 for a narrow QRS, 50 or more for a wide one.
        width = 10 * bend(signal, at - 20, 46, 10) // bend(signal, at - 20, 46, 3)
        beat[_WIDTH] = max(20, min(100, width))
        beat[_NOISE] = min(32767, bend(signal, at - 46, 24, 3) + bend(signal, at + 22, 24, 3))
        return _mismatch(beat, self._usual if self._seen else self._beat) < _UNLIKE

    def advance(self) -> None:
        """Make the beat just looked at the waiting one."""
        self._beat, self._next = self._next, self._beat

    def judge(self, before: int, after: int) -> int:
        """The kind of the waiting beat, given the intervals round it; 0 where there is none."""
        beat = self._beat
        flat = self._flat
        first = not self._seen
        self._noise += (beat[_NOISE] - self._noise) // (1 if first else 3)
        # With nothing to go by yet, a first beat that is wider than the second may be either kind.
        doubtful = first and after and 4 * beat[_WIDTH] > 5 * self._next[_WIDTH]
        self._usual_interval = self._usual_interval or 8 * max(before, after)
        expected = self._usual_interval >> 3 or 200
        before = before or expected
        after = after or expected
        early = 100 - 100 * before // expected
        template = self._file(early < 15 and 20 * after < 23 * before)
        usual = self._usual
        size = usual[_SIZE]
        mismatch = _mismatch(beat, usual)
        noise = 100 * self._noise // max(size, beat[_SIZE])
        slow = 100 * distance(beat, usual, _QRS, _QRS_STEPS, 8) // size
        p_wave = distance(beat, flat, _P, _P_STEPS, 2)
        points = (
            _ramp(beat[_WIDTH], 40, 55, 17)
            + _ramp(100 * beat[_WIDTH] // usual[_WIDTH], 100, 150, 5)
            + _ramp(slow - (self._usual_mismatch >> 2), 20, 80, 26)
            + _ramp(100 * distance(beat, flat, _T, _T_STEPS, 2) // beat[_SIZE], 3, 28, 10)
            + _ramp(100 * p_wave // (distance(usual, flat, _P, _P_STEPS, 2) + 20), 40, 80, -20)
            + _ramp(early, 0, 18, 32)
            + _ramp(early, 45, 60, -10)
            + _ramp(50 * (before + after) // expected, 60, 95, 28)
            + _ramp(100 * template[_RECENT] // self._recent, 3, 45, -45)
            + _ramp(template[_BEATS], 1, 9, 17)
            + _ramp(self._last_mismatch, 4, 20, -10)
            + _ramp(noise, 14, 32, -40)
        )
        self._learn(template, 16 * points)
        points = (template[_SCORE] >> 4) + _ramp(slow, 20, 260, 25)
        self._last_mismatch = mismatch
        self.clean = noise <= _NOISY and early < 30
        if template is usual or mismatch < _ALIKE:
            self._usual_mismatch += mismatch - (self._usual_mismatch >> 3)
            if self._usual_interval:
                self._usual_interval += 2 * (min(before, 2 * expected) - expected)
        if mismatch > _SAME and points > _VENTRICULAR_POINTS:
            return VENTRICULAR
        if doubtful or mismatch > (_UNLIKE if noise > _NOISY else _FOREIGN) or noise > 3 * _NOISY:
            return UNKNOWN
        return NORMAL

    def _size(self, shape: "array[int]") -> int:
        return min(32767, distance(shape, self._flat, _QRS, _QRS_STEPS, 2))

    def _file(self, on_time: bool) -> "array[int]":
        """Count the beat under the closest template, or under a new one in place of the rarest."""
        self._seen += 1
        if self._seen > 16:
            self._forget()
        beat = self._beat
        usual = self._usual
        limit = min(_UNLIKE, (3 * self._usual_mismatch >> 4) + _SAME)
        chosen = rarest = None
        for template in self._templates:
            if template[_BEATS] and (mismatch := _mismatch(beat, template)) <= limit:
                limit = mismatch
                chosen = template
            if template is not usual and (rarest is None or template[_RECENT] < rarest[_RECENT]):
                rarest = template
        if chosen is None:
            chosen = rarest or usual
            self._recent -= chosen[_RECENT]
            chosen[_BEATS] = chosen[_RECENT] = chosen[_CREDIT] = 0
            self._learn(chosen, 0)
        chosen[_BEATS] = min(16, chosen[_BEATS] + 1)
        chosen[_RECENT] += 64
        self._recent += 64
        # The usual beat is the one that most often comes on time, with a bias to the narrow.
        width = beat[_WIDTH]
        chosen[_CREDIT] += (40_000 if on_time else 5_000) // (width * width)
        if chosen[_CREDIT] > usual[_CREDIT]:
            self._usual = chosen
        return chosen

    def _learn(self, template: "array[int]", score: int) -> None:
        beat = self._beat
        parts = template[_BEATS] or 1
        template[_SCORE] += (score - template[_SCORE]) // parts
        parts = min(8, parts)
        template[_WIDTH] += (beat[_WIDTH] - template[_WIDTH] + (parts >> 1)) // parts
        blend(template, beat, 0, 1, parts)
        template[_SIZE] = self._size(template)

    def _forget(self) -> None:
        """Every 16 beats, so that shares span about 32 beats and credit about 256."""
        self._seen = 1
        self._recent = 0
        for template in self._templates:
            template[_RECENT] = 5 * template[_RECENT] >> 3
            template[_CREDIT] = 15 * template[_CREDIT] >> 4
            self._recent += template[_RECENT]
