"""Compares and averages stretches of the history's smooth signal, and outlines taken from it.

Levels are 0 to 20,020 µV, so a distance grows by at most 40,040 a step.
"""

from wristrate.compat import const, micropython, ptr16
from wristrate.sampling import words

_MASK = const(511)
_BEND_STRIDE = const(7)

# A stretch's distance from this is its size.
FLAT = words(18)


@micropython.viper
def distance(one: ptr16, i: int, stride: int, other: ptr16, j: int, steps: int, lag: int) -> int:
    """How far one[i::stride] and other[j:] differ in their rise over `lag` steps; at least 1.

    Comparing rises leaves the baseline out.
    """
    reach = lag * stride
    total = 1
    steps += j
    while j < steps:
        gap = one[(i + reach) & _MASK] - one[i & _MASK]
        gap -= other[(j + lag) & _MASK] - other[j & _MASK]
        total += gap if gap > 0 else 0 - gap
        i += stride
        j += 1
    return total


@micropython.viper
def shape_mismatch(signal: ptr16, n: int, outline: ptr16, steps: int, lag: int) -> int:
    """The distance of signal[n::2] from an outline, in per cent of their two sizes."""
    gap = size = 1
    reach = 2 * lag
    n += 2 * steps
    while steps:
        steps -= 1
        n -= 2
        rise = signal[(n + reach) & _MASK] - signal[n & _MASK]
        usual = outline[steps + lag] - outline[steps]
        gap += rise - usual if rise > usual else usual - rise
        size += (rise if rise > 0 else 0 - rise) + (usual if usual > 0 else 0 - usual)
    return 100 * gap // size


@micropython.viper
def total_travel(signal: ptr16, n: int, end: int, stride: int) -> int:
    """How far the signal goes up and down from one sample to another."""
    total = 0
    last = signal[n & _MASK]
    while n + stride <= end:
        n += stride
        level = signal[n & _MASK]
        total += level - last if level > last else last - level
        last = level
    return total


@micropython.viper
def mean_bend(signal: ptr16, n: int, end: int, lag: int) -> int:
    """The size of the second difference over `lag`, from one sample to another."""
    total = count = 0
    end -= 2 * lag
    while n <= end:
        bend = 2 * signal[(n + lag) & _MASK] - signal[n & _MASK] - signal[(n + 2 * lag) & _MASK]
        total += bend if bend > 0 else 0 - bend
        count += 1
        n += _BEND_STRIDE
    return total // count


@micropython.viper
def blend(outline: ptr16, points: int, source: ptr16, n: int, stride: int, parts: int) -> object:
    """Move an outline one of `parts` towards source[n::stride]. One part makes it a copy."""
    share = 256 // parts
    i = 0
    while i < points:
        level = outline[i]
        outline[i] = level + (((source[n & _MASK] - level) * share + 128) >> 8)
        n += stride
        i += 1
    return None
