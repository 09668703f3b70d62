"""The watch. test_board_watch.py holds its pins and its front end to the KiCad files."""

from wristrate.board.nrf.board import NrfBoard
from wristrate.sampling import FrontEnd

# 3.3 V over a gain of 463, and the corner of the high-pass.
_FRONT_END = FrontEnd(span_uv=7132, highpass_mhz=426)


class Hardware(NrfBoard):
    # SCL and SDA. If nothing answers there, the watch goes without the time.
    clock_pins = (5, 43)
    # It cannot be worn on USB, so `wristrate selftest` asks for no touch.
    tested_hands_off = True
    # Its inputs carry no direct current, so the AD8232 cannot tell that a lead is open.
    has_lead_off_line = False

    def __init__(self) -> None:
        super().__init__(ecg=2, button=3, lead=29, enable=4, lcd=(46, 45, 47), front_end=_FRONT_END)
