"""wristrate image: from random flash, through a model of the bootloader, to a reading."""

import random

import pytest

from nrf_image import ON_EMULATED_NRF
from uf2_bootloaders import drag_onto_nrf52840, drag_onto_rp2040
from watch_checks import assert_reading, real_codes
from wristrate.sampling import SAMPLE_HZ
from wristrate_tools.cli import main
from wristrate_tools.emulator import image as rp2040_image
from wristrate_tools.emulator import watch as rp2040
from wristrate_tools.emulator.nrf import flash as nrf_image
from wristrate_tools.emulator.nrf import watch as nrf
from wristrate_tools.install.ram_stage import with_header_only

pytestmark = pytest.mark.emulator


def image_for(board, stock, folder, record=True):
    options = ["--board", board, "--micropython", str(stock), "--set", f"record={record}"]
    assert main(["image", *options, str(folder / "watch.uf2")]) == 0
    return (folder / "watch.uf2").read_bytes()


def assert_recorded_beside(files, firmware):
    [recording] = files.keys() - firmware.keys()
    assert len(files.pop(recording)) > 1000
    assert files == firmware


def test_rp2040(tmp_path):
    flash = bytearray(random.Random(2040).randbytes(2 << 20))
    assert drag_onto_rp2040(image_for(rp2040.BOARD, rp2040_image.find_image(), tmp_path), flash)
    watch = rp2040.EmulatedWatch({}, usb=False)
    watch.mcu.flash[: len(flash)] = flash
    codes = real_codes()[: 8 * SAMPLE_HZ]
    watch.play(codes)
    watch.press()
    watch.run(20, until=lambda: len(watch.holds) == 2)
    assert_reading(watch.shown, watch.started, watch.holds[1][0], codes)
    assert_recorded_beside(watch.files(), rp2040.flashed(record=True))


class TestNrf52840:
    pytestmark = ON_EMULATED_NRF

    # Writing to flash is slow on this emulator, so only one board records.
    @pytest.mark.parametrize(("board", "record"), [(nrf.BOARD, True), ("watch", False)])
    def test_board(self, tmp_path, board, record):
        flash = bytearray(random.Random(52840).randbytes(0xF4000))
        assert drag_onto_nrf52840(image_for(board, nrf_image.find_image(), tmp_path, record), flash)
        codes = real_codes()[: 8 * SAMPLE_HZ]
        watch = nrf.NrfWatch(None, codes)
        # What lies below is the SoftDevice, which the emulator stands in for.
        watch.processor.write(0x27000, bytes(flash[0x27000:]))
        # So that it records to the file system that the image laid out.
        watch.flash_chip = None
        watch.tap()
        watch.run(20, until=lambda: watch.off)
        assert_reading(watch.shown, watch.started / 1e6, watch.now, codes)
        if record:
            assert_recorded_beside(watch.files(), with_header_only(nrf.flashed(board, record=True)))
