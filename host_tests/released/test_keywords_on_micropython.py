"""Viper takes no keyword arguments, so what was released as plain Python must stay so."""

import subprocess

import pytest

from wristrate_tools.playback.engine import has_micropython, micropython_command

pytestmark = pytest.mark.skipif(not has_micropython(), reason="MicroPython is not installed")

PROGRAM = """
from wristrate.detector.bandpass import BandPass
from wristrate.detector.candidate import Candidate
from wristrate.detector.history import History
from wristrate.detector.templates import Templates

history, peak = History(), Candidate()
BandPass(history).start_at(n=100, level=5000)
Templates(history.smooth).compare(candidate=peak)
print(history.raw[99], peak.template)
"""


def test_the_detector_s_methods_take_their_arguments_by_name():
    command, environment = micropython_command("-c", PROGRAM)
    assert subprocess.check_output(command, env=environment, text=True).split() == ["5000", "-1"]
