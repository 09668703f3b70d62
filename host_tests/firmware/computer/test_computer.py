import ast
import random
import statistics
import subprocess
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest

from made_up_beats import FS, recording, rhythm, with_intervals
from wristrate.computer import Computer
from wristrate.computer.median import RecentMedian
from wristrate.detector.history import MASK, History
from wristrate.meter import Beat
from wristrate.sampling import FrontEnd
from wristrate_tools.playback.analysis import Epoch, analyze
from wristrate_tools.playback.engine import has_micropython, micropython_command
from wristrate_tools.playback.replay import replay
from wristrate_tools.signals.builtin import toy_recording
from wristrate_tools.signals.front_end import digitise

needs_micropython = pytest.mark.skipif(not has_micropython(), reason="MicroPython is not installed")


def test_intervals_are_none_at_the_start_and_after_a_gap():
    part = rhythm("N" * 5)
    beats = analyze(recording(np.concatenate([part, np.full(FS, np.nan), part]))).beats
    assert [beat.rr_ms for beat in beats] == [None, 800, 800, 800, 800] * 2


def test_epochs_count_only_normal_complexes_and_need_half_their_time():
    steady, bigeminy = rhythm("N" * 40)[: 30 * FS], rhythm("NV" * 20)[: 30 * FS]
    gap = np.full(30 * FS, np.nan)
    millivolts = np.concatenate([steady, bigeminy, gap[: 20 * FS], steady[: 10 * FS], gap, steady])
    epochs = analyze(recording(millivolts)).epochs
    assert epochs[1].normal_bpm == pytest.approx(37.5, abs=1.5)
    assert epochs[:1] + epochs[2:] == [(30, 75), (90, None), (120, None), Epoch(150, 75)]


def test_with_the_computer_off_nothing_is_measured():
    analysis = analyze(recording(rhythm("N" * 40)), settings={"computer": False})
    assert {(beat.kind, beat.st_uv) for beat in analysis.beats} == {("unknown", None)}
    assert analysis.beats[1].rr_ms == 800
    assert analysis.epochs == []


def shown(millivolts, presses_s, **settings):
    events = replay(recording(millivolts), settings=settings, presses_s=presses_s)
    return {e["t"]: (e["text"], e["bpm"]) for _, e in events if e["event"] in ("display", "page")}


def test_presses_step_through_the_pages():
    millivolts = rhythm("NNNVNNV" + "N" * 33, st_uv=-60)
    texts = shown(millivolts, (11, 13, 17, 25, 27, 29), computer=True)
    assert texts[11] == texts[12] == ("Ec 2", None)
    text, bpm = texts[14]
    assert (text[0], bpm) == ("t", None)
    assert int(text[1:]) == pytest.approx(-60, abs=10)
    assert [texts[t][0] for t in (18, 24, 26)] == ["ir--", "rEG ", "r  0"]
    assert (texts[28], texts[30]) == (("EA 0", None), ("  75", 75))


@pytest.mark.parametrize(("count", "page"), [(7, b"EA 7"), (100, b"A100"), (1000, b"A Hi")])
def test_the_page_of_early_beats(count, page):
    computer, text = Computer(History(), FrontEnd(3000)), bytearray(4)
    computer.early_count = count
    computer.write_early(text)
    assert text == page


def test_early_beats_are_counted_on_the_last_page():
    texts = shown(rhythm("N" * 8 + "ANNNNNA" + "N" * 6), (1, 3, 5, 7, 9), computer=True)
    assert texts[16] == ("EA 2", None)


def test_the_st_level_is_the_median_of_the_last_fifteen():
    levels, median = np.random.default_rng(1).integers(-9, 9, 80).tolist(), RecentMedian()
    for count, level in enumerate(levels, 1):
        assert median.add(level) == statistics.median_low(levels[:count][-15:])
    median.count = 0
    assert median.add(-2000) == -2000


def test_an_irregular_rhythm_shows_before_its_first_epoch_ends_and_after():
    intervals = np.random.default_rng(1).uniform(0.5, 1.1, 45)
    texts = shown(with_intervals(intervals), (7, 9, 11, 35), computer=True)
    assert [texts[t][0] for t in (12, 26, 34)] == ["ir--", "irr ", "irr "]
    assert int(texts[35][0][1:]) == pytest.approx(245, abs=60)


def test_presses_change_nothing_without_the_computer():
    assert set(shown(rhythm("N" * 12), (7,)).items()) == set(shown(rhythm("N" * 12), ()).items())


def test_an_old_st_level_is_not_shown():
    millivolts = np.concatenate([rhythm("N" * 8), np.full(14 * FS, np.nan)])
    texts = shown(millivolts, (1, 2), computer=True, continuous=True)
    assert texts[2][0] == texts[20][0] == "t---"
    assert int(texts[6][0][1:]) == pytest.approx(0, abs=15)


@pytest.mark.parametrize(
    ("value", "ectopics", "raised", "lowered"),
    [
        (0, b"Ec 0", b"t  0", b"t  0"),
        (7, b"Ec 7", b"t  7", b"t- 7"),
        (99, b"Ec99", b"t 99", b"t-99"),
        (100, b"E100", b"t100", b"-100"),
        (999, b"E999", b"t999", b"-999"),
        (1000, b"E Hi", b"t Hi", b"t Lo"),
    ],
)
def test_pages_fit_four_digits(value, ectopics, raised, lowered):
    computer = Computer(History(), FrontEnd(3000))
    computer.ventricular_count, computer.st_valid = value, True
    text = bytearray(4)
    computer.write_ectopics(text)
    assert text == ectopics
    for computer.st_uv, expected in ((value, raised), (-value, lowered)):
        computer.write_st(text)
        assert text == expected


@needs_micropython
@pytest.mark.parametrize("front_end", ["ideal", "ad8232"])
def test_both_engines_agree(front_end):
    real = toy_recording().part(0, 120)
    analysis = analyze(real, front_end, "cpython")
    assert {beat.kind for beat in analysis.beats} == {"normal", "ventricular", "unknown"}
    other = analyze(real, front_end, "micropython")
    assert analysis == other
    assert [vars(epoch) for epoch in analysis.epochs] == [vars(epoch) for epoch in other.epochs]


_LOCKED = """
import micropython, sys
from wristrate.computer import Computer
from wristrate.meter import Meter
from wristrate.sampling import FrontEnd, words

def measure(codes):
    front_end = FrontEnd(3000, 426)
    meter = Meter(front_end, lambda beat: computer.on_beat(beat))
    computer = Computer(meter.history, front_end)
    block, text, levels = words(25), bytearray(4), 0
    micropython.heap_lock()
    while codes.readinto(block) == 50:
        meter.process(block)
        computer.on_reading(0, 0)
        computer.write_ectopics(text)
        computer.write_st(text)
        computer.write_irregular(text)
        computer.write_rmssd(text)
        computer.write_early(text)
        levels += computer.st_valid
    computer.on_off()
    micropython.heap_unlock()
    print(computer.normal_count, computer.ventricular_count, levels, computer.st_valid)

measure(open(sys.argv[1], "rb"))
"""


@needs_micropython
def test_nothing_is_allocated(tmp_path):
    codes = [*digitise(toy_recording(), "ad8232")[1], np.zeros(5000, np.uint16)]
    np.concatenate(codes).tofile(tmp_path / "codes")
    command, environment = micropython_command("-c", _LOCKED, str(tmp_path / "codes"))
    result = subprocess.run(command, env=environment, capture_output=True, text=True, cwd=tmp_path)
    assert result.returncode == 0, result.stdout + result.stderr
    *counts, st_valid = result.stdout.split()
    assert min(map(int, counts)) > 50
    assert st_valid == "False"


class CheckArithmetic(ast.NodeTransformer):
    def visit_BinOp(self, node):
        return ast.Call(ast.Name("checked", ast.Load()), [self.generic_visit(node)], [])

    def visit_AugAssign(self, node):
        return [self.generic_visit(node), ast.parse(f"checked({ast.unparse(node.target)})").body[0]]

    def visit_ImportFrom(self, node):
        return ast.Pass() if node.module.removeprefix("wristrate.") in CHECKED else node


CHECKED = (
    "detector.shapes",
    "computer.outline",
    "computer.families",
    "computer.contrasts",
    "computer.timing",
    "computer.likeness",
    "computer.rmssd",
    "computer.median",
    "computer.sums",
    "computer.usual_beat",
    "computer.p_wave",
    "computer.examiner",
    "computer.ectopics",
    "computer.rhythm",
    "computer.st_level",
    "computer.computer",
)


def checked(value):
    assert not isinstance(value, float)
    assert not isinstance(value, int) or -(2**30) <= value < 2**30
    return value


def checked_computer():
    """The Computer class, with the result of every operation in its modules checked."""
    public = {}
    for name in CHECKED:
        source = Path(find_spec(f"wristrate.{name}").origin).read_text("utf-8")
        tree = ast.fix_missing_locations(CheckArithmetic().visit(ast.parse(source)))
        scope = {**public, "checked": checked}
        exec(compile(tree, name, "exec"), scope)
        public |= {key: value for key, value in scope.items() if key[0] != "_"}
    return public["Computer"]


@pytest.mark.parametrize("highpass_mhz", [0, 700])
@pytest.mark.parametrize("period", [1, 3, 6, 11, 150, 10**6, None])
def test_no_value_leaves_31_bits(period, highpass_mhz):
    """Full-scale square waves and noise, now and then flat, with beats at any spacing."""
    chance = random.Random(period or 0)
    history, beat = History(), Beat()
    beat.points = beat.evidence = 100
    computer = checked_computer()(history, FrontEnd(20_000, highpass_mhz))
    for _ in range(60):
        beat.interval = chance.choice((50, 51, 200, 200, 400, 400, 620, 700))
        beat.at += beat.interval
        top = 0 if chance.random() < 0.15 else 20_020
        for n in range(history.count, beat.at + 60):
            high = n // period % 2 == 0 if period else chance.random() < 0.5
            history.smooth[n & MASK] = top * high
        history.count = beat.at + 60
        computer.on_beat(beat)
    computer.on_off()
    assert computer.normal_count + computer.ventricular_count + computer.unknown_count == 60
