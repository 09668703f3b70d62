"""The LCD, and its first sign. This is all that must load before a press is answered."""

from wristrate.compat import const
from wristrate.display import Display, segment_map
from wristrate.display.ht1621 import HT1621

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from wristrate.board import Board
    from wristrate.settings import Settings

_HOLD = const(b"HoLd")


class Glass:
    """`first_sign` is the time, `HoLd` or None. If `shows_time`, the colon goes with it."""

    def __init__(self, board: "Board", settings: "Settings") -> None:
        self._driver = HT1621(board.set_lcd_lines)
        segments = segment_map.BENCH_MODULE if settings.bench_lcd else segment_map.LUMEX
        self.display = Display(self._driver, segments)
        time = _time_text(board) if settings.clock else None
        self.shows_time = time is not None
        self.first_sign = time or (_HOLD if settings.guided and not settings.continuous else None)
        self._is_on = False

    def turn_on(self) -> None:
        """If it is on already, nothing flickers."""
        if self._is_on:
            return
        self._is_on = True
        self._driver.start()
        if self.first_sign:
            self.display.show(self.first_sign)
            self.display.show_colon(self.shows_time)

    def turn_off(self) -> None:
        self._is_on = False
        self._driver.stop()


def _time_text(board: "Board") -> "bytes | None":
    # Imported here so that it takes no RAM unless the time is wanted.
    from wristrate.board.clock import read_time

    time = read_time(board)
    return f"{time[3]:2}{time[4]:02}".encode() if time else None
