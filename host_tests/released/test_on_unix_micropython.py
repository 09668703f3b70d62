"""What the releases offered still works under MicroPython on the host."""

import subprocess

import pytest

from wristrate_tools.playback.engine import has_micropython, micropython_command

pytestmark = pytest.mark.skipif(not has_micropython(), reason="MicroPython is not installed")


def printed(program):
    command, environment = micropython_command("-c", program)
    return subprocess.check_output(command, env=environment, text=True).split()


@pytest.mark.parametrize(
    "program",
    [
        "import wristrate.points; print(wristrate.points.grade(252))",
        "import wristrate.points as old; print(old.grade(252))",
        "from wristrate import points; print(points.grade(252))",
        "from wristrate.points import grade; print(grade(252))",
        "from wristrate.points import *; print(grade(252))",
        "from wristrate.clues import *; print(PEER_GAP_MS + FORERUNNER_GAP_MS + 56)",
        "from wristrate import wrr, recorder; wrr.X = 128; print(recorder.wrr.X)",
    ],
)
def test_each_way_to_import_an_old_path(program):
    assert printed(program) == ["128"]


def test_an_old_path_loads_nothing_until_it_is_used():
    assert printed("import sys, wristrate; print('wristrate.detector' in sys.modules)") == ["False"]


def test_what_was_plain_python_takes_keywords_as_viper_would_not():
    program = """
from wristrate.bandpass import BandPass
from wristrate.candidate import Candidate
from wristrate.history import History
from wristrate.templates import Templates

history, peak = History(), Candidate()
BandPass(history).start_at(n=100, level=5000)
Templates(history.smooth).compare(candidate=peak)
print(history.raw[99], peak.template)
"""
    assert printed(program) == ["5000", "-1"]


def test_so_do_the_outlines_and_their_families():
    program = """
from wristrate.families import Families, difference
from wristrate.outline import LENGTH, Tracer, mismatch
from wristrate.sampling import words

beat, families = words(LENGTH), Families()
Tracer(words(512)).trace(outline=beat, at=200, model=words(LENGTH))
families.add(family=families.usual, beat=beat, on_time=True)
print(mismatch(one=beat, other=beat), difference(one=beat, other=families.usual))
print(families.share(family=families.usual))
"""
    assert printed(program) == ["0", "0", "33"]
