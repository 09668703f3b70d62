"""A beat's outline: its shape with its size taken out, and a few measures of it.

An outline is an array of 34 points, 12 ms apart, from 228 ms before the middle of the QRS to 168 ms
after it, and then the measures. Shapes are compared in per cent of the QRS's size.
Worst case: a swing of 20,020 µV is scaled by 40,000, and 25 weights of 200,000 by 24.
"""

from wristrate.compat import const, micropython, ptr16
from wristrate.detector.scales import grade
from wristrate.detector.shapes import FLAT, distance
from wristrate.sampling import words

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array

_MASK = const(511)
_SAMPLE_MS = const(4)
_POINT_MS = const(12)
_STRIDE = const(_POINT_MS // _SAMPLE_MS)
_POINTS = const(34)

# The point in the middle of the QRS, and the others that have a use.
MIDDLE = const(228 // _POINT_MS)
_P_WAVE = const(MIDDLE - 204 // _POINT_MS)
_P_STEPS = const(120 // _POINT_MS)
_BASELINE = const(MIDDLE - 108 // _POINT_MS)
_QRS = const(MIDDLE - 84 // _POINT_MS)
_QRS_STEPS = const(168 // _POINT_MS)
_CORE = const(MIDDLE - 60 // _POINT_MS)
_CORE_STEPS = const(132 // _POINT_MS)
_FLANK = const(36 // _POINT_MS)
_LAST_POINT = const(_POINTS - 1)
# Slopes are taken over 24 ms, and bends over 12, 24 or 84 ms either side.
_SHARP = const(12 // _POINT_MS)
_MEDIUM = const(24 // _POINT_MS)
_BROAD = const(84 // _POINT_MS)

# The measures, which ectopic_features explains. They are kept in sixteenths, to be averaged.
SIZE = const(34)
BREADTH = const(35)
SHARPNESS = const(36)
CLUTTER = const(37)
T_WAVE = const(38)
NOISE = const(39)
# The examiner fills in these two, once the next beat has come.
EARLINESS = const(40)
BOTH_SIDES = const(41)
LENGTH = const(42)
_SIXTEENTHS = const(4)

# In samples: how far the QRS may reach from the mark, and its middle lie from it.
_REACH = const(96 // _SAMPLE_MS)
_MOST_OFF_CENTRE = const(48 // _SAMPLE_MS)
# How far an outline may be moved to fit another.
_SLACK = const(16 // _SAMPLE_MS)
# Noise is measured in two stretches, clear of the QRS.
_NOISE_BEFORE = const(184 // _SAMPLE_MS)
_NOISE_AFTER = const(88 // _SAMPLE_MS)
_NOISE_SAMPLES = const(96 // _SAMPLE_MS)

# Every QRS is scaled to a size of 100 of these, about this level.
PER_CENT = const(100)
_LEVEL = const(16_000)
_SMALLEST_SIZE_UV = const(64)
_HEAVIEST = const(200_000)
_MOST_PCT = const(2000)
_MOST_NOISE_UV = const(32_000)
# Most beats fit this well where they were found, which saves the search.
_FITS_PCT = const(10)
# As a measure has no sign, this is added to the T wave's.
_NO_T_WAVE = const(2 * _LEVEL // PER_CENT)

BLANK = words(_POINTS)


@micropython.viper
def qrs_mismatch(one: ptr16, other: ptr16) -> int:
    """Of two QRS complexes, whatever their sizes: 0 % is the same shape, and 100 % its inverse."""
    total = 1
    for i in range(_QRS, _QRS + _QRS_STEPS):
        gap = one[i + _MEDIUM] - one[i] - other[i + _MEDIUM] + other[i]
        total += gap if gap > 0 else 0 - gap
    return total // (2 * PER_CENT)


# Released name: use qrs_mismatch(), which takes no keywords on a board.
def mismatch(one: "array[int]", other: "array[int]") -> int:
    return qrs_mismatch(one, other)


def sharp_mismatch(one: "array[int]", other: "array[int]") -> int:
    """The same by their bends, which a slow swing under the QRS leaves alone."""
    return _bends(one, other, _CORE, _CORE_STEPS, _MEDIUM)


def p_wave_mismatch(one: "array[int]", other: "array[int]") -> int:
    """The same where a P wave would be. With BLANK, the size of the one there."""
    return _bends(one, other, _P_WAVE + 1, _P_STEPS - 1, _FLANK)


@micropython.viper
def p_wave_clarity(beat: object, usual: object) -> int:
    """The size of the usual P wave, in per cent of the beat's mismatch with it."""
    size = int(_own_bends(usual, _P_WAVE + 1, _P_STEPS - 1, _FLANK))
    return 100 * size // (int(_bends(beat, usual, _P_WAVE + 1, _P_STEPS - 1, _FLANK)) + 1)


@micropython.viper
def _bends(one: ptr16, other: ptr16, i: int, steps: int, lag: int) -> int:
    """The total curvature of the difference between two outlines."""
    total = 0
    steps += i
    while i < steps:
        bend = 2 * one[i] - one[i - lag] - one[i + lag]
        bend -= 2 * other[i] - other[i - lag] - other[i + lag]
        total += bend if bend > 0 else 0 - bend
        i += 1
    total //= PER_CENT
    return total if total < _MOST_PCT else _MOST_PCT


@micropython.viper
def _own_bends(outline: ptr16, i: int, steps: int, lag: int) -> int:
    """As _bends() with BLANK, in half of the time."""
    total = 0
    steps += i
    while i < steps:
        bend = 2 * outline[i] - outline[i - lag] - outline[i + lag]
        total += bend if bend > 0 else 0 - bend
        i += 1
    total //= PER_CENT
    return total if total < _MOST_PCT else _MOST_PCT


@micropython.viper
def _roughness(x: ptr16, n: int) -> int:
    """The total curvature of a stretch of the signal."""
    total = 1
    end = n + _NOISE_SAMPLES
    while n < end:
        bend = 2 * x[n & _MASK] - x[(n - _STRIDE) & _MASK] - x[(n + _STRIDE) & _MASK]
        total += bend if bend > 0 else 0 - bend
        n += 1
    return total


class Tracer:
    """Takes outlines from the history's smooth signal. `middle` is the last one's sample."""

    def __init__(self, signal: "array[int]") -> None:
        self._signal = signal
        self.middle = 0

    # Released name: use take(), which takes no keywords on a board.
    def trace(self, outline: "array[int]", at: int, model: "array[int]") -> int:
        return self.take(outline, at, model)

    @micropython.viper
    def take(self, outline: object, at: int, model: object) -> int:
        """Outline the beat marked at a sample, in line with a model if that is not blank.

        Returns its mismatch with the model.
        """
        signal = self._signal
        at += int(_off_centre(signal, at))
        start = at - _STRIDE * (MIDDLE - _QRS)
        size = int(distance(signal, start, _STRIDE, FLAT, 0, _QRS_STEPS, _MEDIUM))
        if size < _SMALLEST_SIZE_UV:
            size = _SMALLEST_SIZE_UV
        gain = (100 * PER_CENT << 8) // size
        measures = ptr16(outline)
        measures[SIZE] = int(grade(size)) << _SIXTEENTHS
        noise = int(_roughness(signal, at - _NOISE_BEFORE))
        noise += int(_roughness(signal, at + _NOISE_AFTER))
        measures[NOISE] = noise if noise < _MOST_NOISE_UV else _MOST_NOISE_UV
        _scale(signal, at, outline, gain)
        least = int(qrs_mismatch(outline, model))
        if least > _FITS_PCT and ptr16(model)[SIZE]:
            shift = int(_best_shift(signal, start, gain, model))
            if shift:
                at += shift
                _scale(signal, at, outline, gain)
                least = int(qrs_mismatch(outline, model))
        self.middle = at
        _measure(outline)
        return least


@micropython.viper
def _best_shift(signal: object, start: int, gain: int, model: object) -> int:
    """Slide the QRS one way, or else the other, for as long as it fits better."""
    best = 0
    step = 1
    least = int(_misfit(start, signal, gain, model))
    while least > 2 * _FITS_PCT * PER_CENT and best * step < _SLACK:
        misfit = int(_misfit(start + best + step, signal, gain, model))
        if misfit < least:
            least = misfit
            best += step
        elif best == 0 and step > 0:
            step = -1
        else:
            break
    return best


@micropython.viper
def _misfit(n: int, x: ptr16, gain: int, model: ptr16) -> int:
    """The distance from a model's QRS of the signal from sample n, times gain / 256."""
    total = 0
    for i in range(_QRS, _QRS + _QRS_STEPS):
        rise = (x[(n + _STRIDE * _MEDIUM) & _MASK] - x[n & _MASK]) * gain >> 8
        gap = rise - model[i + _MEDIUM] + model[i]
        total += gap if gap > 0 else 0 - gap
        n += _STRIDE
    return total


@micropython.viper
def _off_centre(x: ptr16, at: int) -> int:
    """From a mark to the centre of the steep slopes, as a mark may be on the R or the S."""
    total = 1
    moment = 0
    n = 0 - _REACH
    while n <= _REACH:
        weight = x[(at + n + 1) & _MASK] - x[(at + n - 1) & _MASK]
        weight = (weight * weight) >> 6
        if weight > _HEAVIEST:
            weight = _HEAVIEST
        total += weight
        moment += weight * n
        n += 2
    n = (moment + (total >> 1)) // total
    if n > _MOST_OFF_CENTRE:
        return _MOST_OFF_CENTRE
    return n if n > -_MOST_OFF_CENTRE else -_MOST_OFF_CENTRE


@micropython.viper
def _scale(x: ptr16, at: int, outline: ptr16, gain: int) -> object:
    """Fill in the points from the signal round a sample, times gain / 256."""
    origin = x[at & _MASK]
    at -= _STRIDE * MIDDLE
    for i in range(_POINTS):
        level = _LEVEL + (((x[at & _MASK] - origin) * gain) >> 8)
        if level < 0:
            level = 0
        elif level > 2 * _LEVEL:
            level = 2 * _LEVEL
        outline[i] = level
        at += _STRIDE
    return None


@micropython.viper
def _measure(outline: object) -> object:
    a = ptr16(outline)
    a[BREADTH] = int(_own_bends(outline, MIDDLE - _FLANK, 3 * _FLANK, _BROAD)) << _SIXTEENTHS
    a[SHARPNESS] = int(_own_bends(outline, _CORE, _CORE_STEPS, _SHARP)) << _SIXTEENTHS
    a[CLUTTER] = int(_own_bends(outline, _P_WAVE, _P_STEPS, _MEDIUM)) << _SIXTEENTHS
    t_wave = (a[_LAST_POINT] - a[_BASELINE]) // PER_CENT
    if a[MIDDLE - _MEDIUM] + a[MIDDLE] + a[MIDDLE + _MEDIUM] >= 3 * a[_BASELINE]:
        t_wave = 0 - t_wave
    a[T_WAVE] = (_NO_T_WAVE + t_wave) << _SIXTEENTHS
    return None
