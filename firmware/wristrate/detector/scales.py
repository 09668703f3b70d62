"""The scales on which features and scores are measured: grades, per cent, and points.

A score is log-odds, in points: 0 is an even chance, and each 10 double the odds.
"""

from wristrate.compat import const, micropython

# Odds of about 100 to 1, for and against.
SURE = const(66)
HOPELESS = const(-66)
# The score of what is only a part of another peak, or is not there at all.
NO_PEAK = const(-200)
# In place of a template's number, for a shape that is like none.
NEW = const(-1)

_MOST_PCT = const(999)


# Released name: nothing here uses it now.
def ramp(value: int, low: int, high: int, points: int) -> int:
    """No points up to `low`, rising evenly to all of them at `high`."""
    if value <= low:
        return 0
    if value >= high:
        return points
    return points * (value - low) // (high - low)


@micropython.viper
def grade(size: int) -> int:
    """About 16 * log2(size + 4), so that 16 grades are a doubling. 12 is grade 64; 252 is 128."""
    size += 4
    result = 48
    while size >= 32:
        size >>= 1
        result += 16
    while size < 16:
        size <<= 1
        result -= 16
    return result + size


def size_of(least_grade: int) -> int:
    """About the least size that has this grade."""
    size = 1
    while grade(size) < least_grade:
        size += 1 + (size >> 4)
    return size


@micropython.viper
def per_cent(part: int, whole: int) -> int:
    """From 0 to 999, whatever the sign of `part`, which must be under 10 million."""
    if part < 0:
        part = 0 - part
    if part >= 10 * whole:
        return _MOST_PCT
    return 100 * part // whole
