"""wristrate flash and selftest, over mpremote, on the stock MicroPython image."""

import json
import re

import numpy as np
import pytest

from watch_checks import assert_blinks, assert_reading, real_codes
from wristrate.sampling import SAMPLE_HZ
from wristrate_tools.cli import main
from wristrate_tools.emulator.port import serve
from wristrate_tools.emulator.watch import EmulatedWatch, flashed

pytestmark = pytest.mark.emulator

USERS_FILES = {"recordings/00001.wrr": b"a recording", "notes.txt": b"mine"}


def unplug_soon(watch):
    """Pull the cable once the copying is under way."""
    if watch.erases >= 4:
        watch.reset()
    else:
        watch.after(0.001, lambda: unplug_soon(watch))


def test_from_an_interrupted_flash_to_a_reading(capsys):
    stale = {"wristrate/retired.mpy": b"old", "wristrate_board.py": b"old", "main.py": b""}
    watch = EmulatedWatch({**USERS_FILES, **stale, "settings.json": b'{"blink_ms": 100}'})
    with serve(watch) as port:
        command = ["flash", "--board", "xiao_rp2040", "--port", port, "--set", "update_ms=2000"]
        unplug_soon(watch)
        assert main(command) == 1
        assert "the board stopped answering" in capsys.readouterr().err
        assert watch.files().items() >= stale.items()
        assert main(command) == 0
    files = watch.files()
    assert json.loads(files.pop("settings.json")) == {"blink_ms": 100, "update_ms": 2000}
    assert files == {**USERS_FILES, **flashed()}

    watch.run(1)
    assert not watch.held
    codes = real_codes()[: 10 * SAMPLE_HZ]
    watch.play(codes)
    watch.press(0.1)
    watch.run(20, until=lambda: len(watch.holds) == 2)
    assert_reading(watch.shown, watch.started, watch.holds[1][0], codes)
    assert_blinks(watch.shown, codes)
    assert not watch.front_end_on

    # USB keeps the power on, so it waits for the next press.
    watch.run(0.5)
    watch.press(0.1)
    watch.run(0.5)
    assert watch.held and watch.front_end_on


def test_selftest(capsys):
    watch = EmulatedWatch(flashed())
    watch.battery_mv = 3700
    hum = 0.2 / 3 * 65536 * np.sin(2 * np.pi * 60 * np.arange(5 * SAMPLE_HZ) / SAMPLE_HZ)
    watch.play(32768 + (real_codes()[: len(hum)] - 32768.0) / 2 + hum)
    with serve(watch) as port:
        assert main(["selftest", "--port", port, "--seconds", "2"]) == 0
    assert ("8888", True) in [frame[1:] for frame in watch.shown]
    report = capsys.readouterr().out
    assert "3.70 V" in report
    assert "made 100% of the time" in report
    hum_mv = re.search(r"([\d.]+) mV peak to peak at 60 Hz", report)[1]
    assert float(hum_mv) == pytest.approx(0.4, abs=0.02)
