"""The board's part of `wristrate selftest`: lights every segment, and reports the raw inputs."""

import json

from wristrate.compat import const
from wristrate.display.ht1621 import HT1621
from wristrate.ring import Ring
from wristrate.sampling import BLOCK, words
from wristrate.settings import Settings, goes_by_signal
from wristrate.settings_file import load_settings

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from wristrate.board import Board

_ADDRESSES = const(8)
_ALL_COMMONS = const(0b1111)


def run(board: "Board", blocks: int) -> None:
    """Prints a JSON line for each block, [lead off, press, codes], then [battery mV, span µV].

    Lead off is null if the board or its settings make no use of it.
    """
    by_signal = goes_by_signal(board, _settings())
    driver = HT1621(board.set_lcd_lines)
    ring = Ring()
    block = words(BLOCK)
    try:
        driver.start()
        for address in range(_ADDRESSES):
            driver.write(address, _ALL_COMMONS)
        board.start(ring)
        for _ in range(blocks):
            while not ring.take(block):
                board.wait()
            lead_off = None if by_signal else board.lead_off()
            print(json.dumps([lead_off, board.button_pressed(), list(block)]))
        print(json.dumps([board.battery_mv(), board.front_end.span_uv]))
    finally:
        driver.stop()
        board.power_off()


def _settings() -> Settings:
    try:
        return load_settings()
    except (TypeError, ValueError):
        # The soldering can be tested whatever is wrong with the settings.
        return Settings()
