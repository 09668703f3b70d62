"""Every way of turning off leaves every pin at rest. These run on the fake nRF52840."""

import json
from pathlib import Path

import pytest

from fake_nrf import Xiao
from pins_at_rest import assert_pins_at_rest
from watch_checks import real_codes
from wristrate.sampling import SAMPLE_HZ
from wristrate_tools.install.boards import board_facts
from wristrate_tools.install.build import firmware_sources

SOURCES = firmware_sources(board_facts("watch"))
BRIEF = {"blank_ms": 1000, "idle_off_ms": 2500}
BOARD = "from machine import Pin\nfrom wristrate_board import Hardware\nboard = Hardware()\n"


@pytest.fixture(autouse=True)
def flash_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def tapped(settings, seconds=0):
    chip = Xiao(real_codes()[: seconds * SAMPLE_HZ])
    chip.fit_clock()
    chip.tap(SOURCES)
    Path("settings.json").write_text(json.dumps(settings))
    return chip


def test_when_the_cell_is_first_connected():
    chip = Xiao()
    assert chip.run(SOURCES) == "off"
    assert_pins_at_rest(chip)


@pytest.mark.parametrize(
    ("settings", "seconds"),
    [
        pytest.param({"clock": True, "guided": True, "contact_by_signal": True}, 0, id="a look"),
        pytest.param(BRIEF, 3, id="a reading"),
        pytest.param({"record": True, **BRIEF}, 3, id="a recording"),
        pytest.param({"blink_ms": 5}, 0, id="a bad setting"),
    ],
)
def test_after_a_press(settings, seconds):
    chip = tapped(settings, seconds)
    assert chip.run(SOURCES) == "off"
    assert_pins_at_rest(chip)


def test_after_an_error():
    chip = tapped({"record": True, "clock": True}, 3)
    chip.at(2, lambda: 1 / 0)
    assert chip.run(SOURCES) == "off"
    assert "Err2" in [text for _, text, _ in chip.shown]
    assert_pins_at_rest(chip)


def test_with_the_button_stuck():
    chip = tapped(BRIEF)
    chip.button_down = True
    assert chip.run(SOURCES) == "off"
    assert_pins_at_rest(chip)


@pytest.mark.parametrize("pressed", [False, True])
def test_while_it_charges_and_when_it_is_unplugged(pressed):
    Path("settings.json").write_text(json.dumps({"record": True, **BRIEF}))
    chip = Xiao(real_codes()[: 2 * SAMPLE_HZ], usb=True)
    if pressed:
        chip.press_at(0.5)
    chip.at(9, lambda: assert_pins_at_rest(chip))
    chip.set_at(9.1, usb=False)
    assert chip.run(SOURCES) == "off"
    assert chip.now > 9.1 and (chip.started is not None) == pressed
    assert "Err2" not in [text for _, text, _ in chip.shown]
    assert_pins_at_rest(chip)


def test_when_the_flash_chip_was_left_open_on_usb():
    chip = Xiao(usb=True)
    chip.run({**SOURCES, "main": f"{BOARD}board.open_flash().wake()\nboard.power_off()"})
    assert_pins_at_rest(chip)


@pytest.mark.parametrize("pin", [17, 22, 23, 24, 28, 29, 44])
def test_when_other_code_left_a_pin_floating(pin):
    chip = Xiao()
    assert chip.run({**SOURCES, "main": f"{BOARD}Pin({pin}, Pin.IN)\nboard.power_off()"}) == "off"
    assert_pins_at_rest(chip)
