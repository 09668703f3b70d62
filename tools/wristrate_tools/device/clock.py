"""Sets a board's clock to this computer's local time."""

from datetime import datetime

from mpremote.transport_serial import SerialTransport

# It makes no Hardware(), which would disturb the pins of whatever else is going on.
_ON_BOARD = """
try:
    from wristrate_board import Hardware
    from wristrate.board.clock import set_time
except ImportError:
    def set_time(board, time): return False
    Hardware = None
"""
# A computer that has lost the time itself starts from a year that is past.
_YEARS = range(2025, 2100)


def set_clock(board: SerialTransport) -> str | None:
    """A line for the user. None where the board has no clock, or its firmware knows of none."""
    board.exec(_ON_BOARD)
    now = datetime.now()
    if now.year not in _YEARS:
        return f"no clock was set, as this computer says that the year is {now.year}"
    if board.eval(f"set_time(Hardware, {now.timetuple()[:6]})"):
        return f"clock set to {now:%Y-%m-%d %H:%M}"
    return None
