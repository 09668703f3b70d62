"""Runs at power-on: one reading for each press. Whatever happens, the watch ends up off."""

from wristrate.ht1621 import HT1621
from wristrate.settings_file import load_settings
from wristrate.watch import Watch
from wristrate_board import Hardware

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wristrate.board import RealBoard

board: "RealBoard" = Hardware()
# A reset leaves the LCD showing whatever it had.
HT1621(board.set_lcd_lines).stop()
while True:
    settings = None
    try:
        board.wait_for_press()
        settings = load_settings()
        Watch(board, settings).measure()
    # Ctrl-C is no Exception, so it passes through to the REPL.
    except Exception as error:
        from wristrate.fault import report

        report(board, error, settings)
    finally:
        board.power_off()
