"""Round numbers for axes, and times in words."""

import math

_TIME_STEPS_S = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800)
_TIME_STEPS_H = (1, 2, 3, 4, 6, 12, 24, 48, 168)


def time_step(duration_s: float, most_steps: int) -> int:
    """The shortest round time that covers the duration in so many steps."""
    steps = (*_TIME_STEPS_S, *(3600 * hours for hours in _TIME_STEPS_H))
    return next((step for step in steps if step * most_steps >= duration_s), steps[-1])


def value_ticks(lowest: float, highest: float) -> range:
    """A few round whole numbers, the first and last of which enclose the values."""
    rough = max((highest - lowest) / 5, 1)
    power = 10 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
    return range(math.floor(lowest / step) * step, math.ceil(highest / step) * step + 1, step)


def clock(t: float, duration_s: float) -> str:
    """m:ss, or h:mm:ss in a recording of an hour or more."""
    minutes, seconds = divmod(int(t), 60)
    if duration_s < 3600:
        return f"{minutes}:{seconds:02}"
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
