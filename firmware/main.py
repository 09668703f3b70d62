"""Runs at power-on: one reading for each press. Whatever happens, the watch ends up off."""

import sys

from wristrate_board import Hardware

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wristrate.board import RealBoard

board: "RealBoard" = Hardware()
# Only now, as on the cell nothing but the button held the power until then.
import select  # noqa: E402

from wristrate.display.ht1621 import HT1621  # noqa: E402

# A reset leaves the LCD showing whatever it had.
HT1621(board.set_lcd_lines).stop()
# A Ctrl-C that came during a soft reset was only queued, and mpremote sends no second one.
while select.select([sys.stdin], [], [], 0)[0]:  # type: ignore[func-returns-value, index, unused-ignore]
    if sys.stdin.buffer.read(1) == b"\x03":
        raise KeyboardInterrupt
print("wristrate ready")
while True:
    settings = None
    try:
        board.wait_for_press()
        # Imported here, so that the power is held first and a damaged file shows as an error.
        from wristrate.settings_file import load_settings

        settings = load_settings()
        # After them, or a damaged file would be taken for a bad setting.
        from wristrate.waking import wake

        wake(board, settings).measure()
    # Ctrl-C is no Exception, so it passes through to the REPL.
    except Exception as error:
        from wristrate.display.fault import report

        report(board, error, settings)
    finally:
        board.power_off()
