"""Measurements on the outline of a beat, in the history's smooth signal or in a template.

Levels are 0 to 20,020 µV, so no sum here passes 46 * 40,040.
"""

from array import array

from wristrate.compat import const, micropython, ptr16

_MASK = const(511)
# An outline is 34 points, 12 ms apart, from 228 ms before the R wave to 168 ms after it.
_POINTS = const(34)
_STRIDE = const(3)
_BEFORE = const(57)
_QRS = const(12)
_QRS_STEPS = const(14)
_SLACK = const(6)


def outline(spare: int) -> "array[int]":
    """A flat outline, with `spare` signed values after its points."""
    return array("h", bytearray(2 * (_POINTS + spare)))


@micropython.viper
def distance(one: object, other: object, first: int, steps: int, lag: int) -> int:
    """How far two outlines differ in their rise over `lag` points, which ignores the baseline."""
    a = ptr16(one)
    b = ptr16(other)
    total = 1
    steps += first
    while first < steps:
        gap = a[first + lag] - b[first + lag] - a[first] + b[first]
        total += gap if gap > 0 else 0 - gap
        first += 1
    return total


@micropython.viper
def bend(signal: object, n: int, count: int, lag: int) -> int:
    """The total curvature of a stretch, at the scale of `lag` samples."""
    x = ptr16(signal)
    total = 1
    count += n
    while n < count:
        curve = (x[n & _MASK] << 1) - x[(n - lag) & _MASK] - x[(n + lag) & _MASK]
        total += curve if curve > 0 else 0 - curve
        n += 1
    return total


@micropython.viper
def blend(target: object, source: object, n: int, stride: int, parts: int) -> object:
    """Move an outline one of `parts` towards every `stride`th value from n. One part copies."""
    a = ptr16(target)
    b = ptr16(source)
    i = 0
    while i < _POINTS:
        a[i] = a[i] + (b[n & _MASK] - a[i] + (parts >> 1)) // parts
        n += stride
        i += 1
    return None


@micropython.viper
def trace(target: object, signal: object, at: int, model: object) -> object:
    """Copy the outline of the beat within 24 ms of `at` whose QRS best fits the model's."""
    x = ptr16(signal)
    b = ptr16(model)
    least = 1 << 24
    best = at
    at -= _SLACK + _BEFORE
    stop = at + 2 * _SLACK
    while at <= stop:
        total = 0
        i = _QRS
        while i < _QRS + _QRS_STEPS:
            n = at + _STRIDE * i
            gap = x[(n + 2 * _STRIDE) & _MASK] - x[n & _MASK] - b[i + 2] + b[i]
            total += gap if gap > 0 else 0 - gap
            i += 1
        if total < least:
            least = total
            best = at
        at += 1
    return blend(target, signal, best, _STRIDE, 1)
