"""The same modules under real MicroPython."""

import subprocess

import numpy as np
import pytest

from bench_signals import FS, real
from wristrate_tools.playback.analysis import analyze
from wristrate_tools.playback.engine import has_micropython, micropython_command
from wristrate_tools.playback.replay import replay
from wristrate_tools.signals.builtin import builtin_recording, toy_recording
from wristrate_tools.signals.front_end import FRONT_ENDS, digitise
from wristrate_tools.signals.recording import Recording

pytestmark = pytest.mark.skipif(not has_micropython(), reason="MicroPython is not installed here")

LOCKED = """
import micropython, sys
from array import array
from wristrate.settings import Settings
from wristrate.sampling import FrontEnd
from wristrate.watch import Watch
from wristrate_simulator.board import SimulatedBoard

codes = open("codes", "rb")
board = SimulatedBoard(FrontEnd(3000, 426), codes.readinto)
# The decoder of the LCD's wires is no part of the firmware, and does allocate.
board.set_lcd_lines = lambda select, clock, data: None
watch = Watch(board, Settings(computer=True, continuous=True))
if "leak" in sys.argv:
    watch.pages[0] = lambda text: [text]
watch.start()
trusted = 0
micropython.heap_lock()
for step in range(int(sys.argv[1])):
    if step % 70 == 69:
        board.press()
    watch.step()
    trusted += watch.meter.verdict == 0
micropython.heap_unlock()
print(trusted)
"""


def troubled():
    """A real ECG with a gap, noise, a rail, a drop-out and pacemaker spikes."""
    millivolts = np.tile(real(), 2)
    millivolts[12_000:13_000] = np.nan
    millivolts[20_000:26_000] += np.random.default_rng(0).normal(0, 1, 6000)
    millivolts[33_000:34_000] = 50
    millivolts[42_000:44_000] = 0
    millivolts[50_000::700] = 5
    return Recording.from_array(millivolts, FS)


@pytest.mark.parametrize("front_end", FRONT_ENDS)
@pytest.mark.parametrize("source", [toy_recording, troubled])
def test_the_results_are_identical(source, front_end):
    found = analyze(source(), front_end, "micropython")
    assert len(found.beats) > 80
    assert found == analyze(source(), front_end, "cpython")


def test_the_whole_watch_is_identical():
    shown = list(replay(builtin_recording(), engine="micropython"))
    assert len(shown) > 100
    assert shown == list(replay(builtin_recording(), engine="cpython"))


def run_locked(folder, recording, *arguments):
    codes = np.concatenate(list(digitise(recording, "ad8232")[1]))
    (folder / "codes").write_bytes(codes.tobytes())
    command, environment = micropython_command("-c", LOCKED, str(len(codes) // 25), *arguments)
    return subprocess.run(command, env=environment, cwd=folder, capture_output=True, text=True)


@pytest.mark.parametrize("source", [toy_recording, troubled])
def test_nothing_is_allocated_while_measuring(tmp_path, source):
    result = run_locked(tmp_path, source())
    assert result.returncode == 0, result.stdout + result.stderr
    assert int(result.stdout) > 250


def test_an_allocation_would_be_caught(tmp_path):
    result = run_locked(tmp_path, builtin_recording(), "leak")
    assert "MemoryError" in result.stdout + result.stderr
