"""The nRF52840's modules, imported from their one file by unix MicroPython."""

import subprocess

import pytest

from wristrate_tools.install.boards import board_facts
from wristrate_tools.install.build import build
from wristrate_tools.playback.engine import has_micropython, micropython_command

PROGRAM = """
import os, sys
import wristrate.settings
os.chdir("/")
from wristrate import sampling
print(sampling.SAMPLE_HZ, hasattr(wristrate, "ring"), sampling.__file__)
try:
    import wristrate.absent
except ImportError as error:
    print(error)
wristrate.settings.Settings(colour=1)
"""


@pytest.mark.skipif(not has_micropython(), reason="needs MicroPython's unix port")
def test_modules_load_one_by_one_and_tracebacks_name_their_lines(tmp_path):
    (tmp_path / "wristrate").mkdir()
    for name, data in build(board_facts("xiao_nrf52840")).items():
        (tmp_path / name).write_bytes(data)
    command, environment = micropython_command("-c", PROGRAM)
    done = subprocess.run(
        command, cwd=tmp_path, env=environment | {"MICROPYPATH": ""}, capture_output=True, text=True
    )
    said = done.stdout + done.stderr
    assert "250 False /wristrate/sampling.mpy\nno module named 'wristrate.absent'" in said
    assert 'File "wristrate/settings.py", line' in said
    assert "colour is not a setting" in said
