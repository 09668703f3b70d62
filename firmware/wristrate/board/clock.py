"""The wearer's local time, from whatever clock the board has. It never gives a false date."""

from wristrate.compat import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from wristrate.board.interface import Clock, Time

_DAYS_IN_MONTH = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)


def read_time(board: object) -> "Time | None":
    """None if there is no clock, or it has lost the time. This allocates."""
    clock = _clock_of(board)
    if not clock:
        return None
    try:
        # A bus has no checksum, so two reads must agree. A second may end between them once.
        first, time = clock.read(), clock.read()
        if time and (time == first or time == clock.read()) and _is_real(time):
            return time
    except OSError:
        pass
    return None


def set_time(board: object, time: "Time") -> bool:
    """False if there is no clock, or it did not take the time."""
    if not _is_real(time):
        raise ValueError("the time must be a real one, from 2000 to 2099")
    clock = _clock_of(board)
    if not clock:
        return False
    try:
        clock.set(time)
    except OSError:
        return False
    return read_time(board) is not None


def _clock_of(board: object) -> "Clock | None":
    open_clock = getattr(board, "open_clock", None)
    return open_clock() if open_clock else None


def _is_real(time: "Time") -> bool:
    year, month, day, hour, minute, second = time
    if not (2000 <= year <= 2099 and 1 <= month <= 12):
        return False
    days = _DAYS_IN_MONTH[month - 1] + (month == 2 and year % 4 == 0)
    return 1 <= day <= days and 0 <= hour < 24 and 0 <= minute < 60 and 0 <= second < 60
