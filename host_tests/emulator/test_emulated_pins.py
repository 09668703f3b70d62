"""The pins while the watch is off, as a real MicroPython and its SPI driver leave them."""

import pytest

from chip_files import recordings_on
from nrf_image import ON_EMULATED_NRF
from pins_at_rest import assert_pins_at_rest
from watch_checks import real_codes
from wristrate.sampling import SAMPLE_HZ
from wristrate_tools.emulator.nrf.watch import NrfWatch, flashed

pytestmark = ON_EMULATED_NRF

BRIEF = {"blank_ms": 1000, "idle_off_ms": 2500}


@pytest.mark.parametrize(
    "settings",
    [
        pytest.param({"clock": True, "contact_by_signal": True, **BRIEF}, id="a look"),
        pytest.param({"blink_ms": 5}, id="an error"),
    ],
)
def test_on_a_new_cell_and_after_a_press_that_never_opens_the_flash_chip(settings):
    watch = NrfWatch(flashed("watch", **settings))
    watch.fit_clock()
    watch.run(10, until=lambda: watch.off)
    assert_pins_at_rest(watch)
    watch.tap()
    watch.run(20, until=lambda: watch.off)
    assert watch.off and watch.shown
    assert_pins_at_rest(watch)


def test_while_it_charges_before_and_after_a_recording_and_when_it_is_unplugged():
    watch = NrfWatch(flashed("watch", record=True, **BRIEF), real_codes()[: 4 * SAMPLE_HZ], True)
    watch.run(2)
    assert_pins_at_rest(watch)
    watch.press_at(watch.now)
    watch.run(5, until=lambda: watch.started)
    watch.run(20, until=lambda: not watch.gpio.driven(watch.wiring.enable))
    watch.run(0.5)
    assert recordings_on(watch.flash_chip) and not watch.off
    assert_pins_at_rest(watch)
    watch.usb = False
    watch.run(1, until=lambda: watch.off)
    assert watch.off
    assert_pins_at_rest(watch)
