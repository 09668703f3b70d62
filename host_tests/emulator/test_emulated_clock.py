"""The clock's driver on a real MicroPython image for the nRF52840, through the watch's pins."""

import pytest

from nrf_image import ON_EMULATED_NRF
from watch_checks import real_codes
from wristrate_tools.emulator.nrf.watch import NrfWatch, flashed

pytestmark = ON_EMULATED_NRF

SETTER = b"""
from wristrate_board import Hardware
from wristrate.board.clock import read_time, set_time
if not read_time(Hardware):
    set_time(Hardware, (2027, 3, 14, 21, 5, 0))
"""


@pytest.mark.parametrize(("has_chip", "text"), [(True, "2105"), (False, "    ")])
def test_a_press_shows_the_time_that_was_set_before_it_turned_off(has_chip, text):
    watch = NrfWatch(flashed("watch", clock=True) | {"boot.py": SETTER}, real_codes())
    if has_chip:
        watch.fit_clock()
    watch.tap()
    watch.run(5, until=lambda: watch.started)
    watch.run(0.4)
    assert watch.started
    assert (watch.lcd.text(), watch.lcd.colon()) == (text, has_chip)
    assert [watch.gpio.driven(pin) for pin in (5, 43)] == [None, None]
