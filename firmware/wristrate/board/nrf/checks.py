"""What `wristrate selftest` asks of the watch's clock."""

from time import sleep_ms

from machine import Pin

from wristrate.compat import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from wristrate.board.nrf.board import NrfBoard

_OVER_A_SECOND_MS = const(1100)


def clock_state(board: "NrfBoard") -> str:
    """One of running, unset, stopped, silent and absent."""
    chip = board.open_clock()
    if not chip or not board.clock_pins:
        return "absent"
    try:
        before = chip.seconds()
        sleep_ms(_OVER_A_SECOND_MS)
        if chip.seconds() == before:
            return "stopped"
        return "running" if chip.read() else "unset"
    except OSError:
        # A board that was made for a clock has pull-ups for it.
        return "silent" if any(_is_pulled_up(pin) for pin in board.clock_pins) else "absent"


def _is_pulled_up(number: int) -> bool:
    pin = Pin(number, Pin.IN, Pin.PULL_DOWN)
    sleep_ms(1)
    high = bool(pin())
    pin.init(Pin.IN, Pin.PULL_UP)
    return high
