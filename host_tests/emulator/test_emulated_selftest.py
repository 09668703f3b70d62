"""The watch's hands-off self-test, over mpremote, on the emulated nRF52840."""

import pytest

from nrf_image import ON_EMULATED_NRF
from wristrate_simulator.pcf8563 import Pcf8563
from wristrate_tools.cli import main
from wristrate_tools.emulator.nrf.watch import CONSOLE, NrfWatch, flashed
from wristrate_tools.emulator.port import serve

pytestmark = ON_EMULATED_NRF

SDA = 43


class WatchWithConsole(NrfWatch):
    """The serial port that stands in for USB drives SDA high at each start. USB would not."""

    def _tell_clock(self, pin):
        if self.gpio.driven(SDA) != 1:
            super()._tell_clock(pin)


class Unsoldered:
    """Only the pull-ups are left on the bus."""

    sda = 1

    def set_lines(self, scl, sda):
        pass


@pytest.fixture
def watch():
    files = flashed("watch", guided=True, clock=True, record=True, radio=True)
    return WatchWithConsole(files | CONSOLE, usb=True)


def selftest(watch, capsys):
    watch.run(1.5)
    with serve(watch) as port:
        status = main(["selftest", "--port", port, "--seconds", "2"])
    report, said = capsys.readouterr()
    assert "Never touch the electrodes while USB is plugged in." in said
    assert "hold" not in said and "exception" not in said
    return status, report


def test_revision_b_passes_untouched(watch, capsys):
    watch.fit_clock()
    status, report = selftest(watch, capsys)
    assert status == 0
    assert "Clock     runs" in report and "Flash     2 MB" in report
    assert "contact goes by the signal" in report
    assert ("8888", True) in [frame[1:] for frame in watch.shown]


def test_revision_a_passes_with_no_clock(watch, capsys):
    status, report = selftest(watch, capsys)
    assert status == 0 and "Clock     none" in report


def test_a_dead_crystal_and_a_dead_flash_chip_fail(watch, capsys):
    watch.clock_chip, watch.flash_chip = Pcf8563(lambda: 0), None
    status, report = selftest(watch, capsys)
    assert (status, report.count("CHECK")) == (1, 2)
    assert "does not tick" in report and "flash chip does not answer" in report


def test_a_clock_that_does_not_answer_is_not_taken_for_revision_a(watch, capsys):
    watch.clock_chip = Unsoldered()
    status, report = selftest(watch, capsys)
    assert status == 1 and "Clock     does not answer" in report
