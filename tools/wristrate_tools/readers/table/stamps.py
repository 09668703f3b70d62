"""A column of time stamps, mended into seconds that never run backwards."""

import numpy as np

from wristrate_tools.readers import dates, limits
from wristrate_tools.readers.source import Request, Unreadable, Values
from wristrate_tools.readers.spool import Spool

_PIECE = 1 << 18
# Counters of 32, 30 (MicroPython's ticks) and 16 bits; clocks of 24 and 12 hours, and of minutes.
_COUNTER_WRAPS = (2**32, 2**30, 2**16)
_CLOCK_WRAPS = (86400, 43200, 3600)
# Units are a thousand apart, so only one of them puts the rate in this range.
_LEAST_GUESSED_HZ = 8
_EPOCH_SECONDS = (1e9, 4e9)
_MOST_BACKWARDS_S = 0.5
_LONGEST_PAUSE_S = 86400
_RESTART_GAP_S = 1.0
_NEIGHBOURS = 2


def usual_step(stamps: Values) -> float:
    """Taken over many rows, as rows may share a stamp."""
    rows = np.flatnonzero(~np.isnan(stamps))
    reach = max(1, min(len(rows) // 4, 2000))
    steps = (stamps[rows[reach:]] - stamps[rows[:-reach]]) / (rows[reach:] - rows[:-reach])
    if not np.any(steps > 0):
        raise Unreadable("its time stamps do not advance; correct or remove that column")
    return float(np.median(steps[steps > 0]))


def guess_unit(stamps: Values) -> float:
    """Seconds per unit, for a column that does not say."""
    step = usual_step(stamps)
    # A spreadsheet keeps times in days. As seconds, its steps would be too short for any rate.
    if 1 / step > limits.HIGHEST_HZ and limits.is_usable_rate(1 / (step * dates.DAY_S)):
        return dates.DAY_S
    for unit, longest_s in ((1.0, 1), (1e-3, 0.1), (1e-6, 0.1), (1e-9, 0.1)):
        is_date = _EPOCH_SECONDS[0] < np.nanmedian(stamps) * unit < _EPOCH_SECONDS[1]
        if is_date and step * unit <= longest_s:
            return unit
    return next((unit for unit in (1, 1e-3, 1e-6) if step * unit <= 1 / _LEAST_GUESSED_HZ), 1e-9)


def mend(stamps: Spool, seconds_per_unit: float, is_clock: bool, request: Request) -> None:
    """In place, and starting from 0. Stamps that hold a date give the request its start."""
    usual = usual_step(stamps.read(0, _PIECE))
    before = np.empty(0)
    elapsed = latest = 0.0
    restarts = 0
    for start in range(0, stamps.length, _PIECE):
        count = min(_PIECE, stamps.length - start)
        raw = np.concatenate([before, stamps.read(start, start + count + _NEIGHBOURS)])
        raw = _without_strays(raw, usual, seconds_per_unit)
        # The last stamp of the piece before is known to be sound.
        raw[: len(before)] = before
        sound = _filled(raw, usual)[: len(before) + count]
        steps = np.diff(sound) if len(before) else np.diff(sound, prepend=sound[0])
        before = sound[-1:]
        if not (start or is_clock):
            request.recorded = dates.of_stamp(sound[0], seconds_per_unit) or request.recorded
        for wrap in _CLOCK_WRAPS if is_clock else _COUNTER_WRAPS:
            steps[(steps < -0.9 * wrap) & (steps >= -wrap)] += wrap
        steps *= seconds_per_unit
        restarted = (steps < -_MOST_BACKWARDS_S) | (steps > _LONGEST_PAUSE_S)
        restarts += int(restarted.sum())
        steps[restarted] = _RESTART_GAP_S
        times = elapsed + np.cumsum(steps)
        elapsed = times[-1]
        times = np.maximum.accumulate(np.maximum(times, latest))
        latest = times[-1]
        stamps.write(start, times)
    if restarts > max(3, stamps.length / 100):
        raise Unreadable("its time stamps are out of order; sort the rows from the earliest")
    if restarts:
        request.warnings.append(
            f"its clock jumps back, or on by over a day, at {restarts} of its rows, as at a "
            f"restart; each jump is read as a gap of {_RESTART_GAP_S:g} s"
        )


def _without_strays(stamps: Values, usual: float, seconds_per_unit: float) -> Values:
    """A stamp out of line with both its neighbours is a cut or garbled one."""
    rows = np.flatnonzero(~np.isnan(stamps))
    if len(rows) < 4:
        return stamps
    known = stamps[rows]
    early, own, late = known[:-2], known[1:-1], known[2:]
    stray = np.concatenate([[False], (early <= late) & ((own < early) | (own > late)), [False]])
    # The rows beside a stray one look out of line too, but lie close to their other neighbour.
    far = max(10 * usual, 0.05 / seconds_per_unit)
    jumps = np.abs(np.diff(known)) > far
    stray[1:-1] &= jumps[:-1] & jumps[1:]
    # A log may well wait after its first row, but it cannot go back.
    stray[0] = not -far <= known[1] - known[0] <= 30 * far and not jumps[1]
    stamps[rows[stray]] = np.nan
    return stamps


def _filled(stamps: Values, usual: float) -> Values:
    unknown = np.isnan(stamps)
    if not unknown.any():
        return stamps
    rows = np.arange(len(stamps))
    # Less the trend, so that the ends are continued and not held.
    trend = rows * usual
    return np.interp(rows, rows[~unknown], (stamps - trend)[~unknown]) + trend
