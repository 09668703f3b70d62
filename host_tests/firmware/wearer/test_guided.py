"""The guided reading, as its wearer sees it."""

import subprocess
from functools import cache
from itertools import groupby

import numpy as np
import pytest

from bench_signals import FS, events, steady
from recorded_watch import watch_fed
from wristrate.computer.headlines import REGULAR
from wristrate.settings import Settings
from wristrate.watch import Watch
from wristrate_tools.playback.engine import has_micropython, micropython_command
from wristrate_tools.signals.front_end import digitise
from wristrate_tools.signals.recording import Recording
from wristrate_tools.signals.synthetic import triangle_beats

GUIDED = {"guided": True}
LOCKED = """
import micropython
from wristrate.sampling import FrontEnd
from wristrate.settings import Settings
from wristrate.watch import Watch
from wristrate.wearer.long_press import LongPress
from wristrate_simulator.board import SimulatedBoard

board = SimulatedBoard(FrontEnd(3000, 426), open("codes", "rb").readinto)
board.fit_clock((2027, 1, 1, 9, 30, 0))
# The decoder of the LCD's wires is no part of the firmware, and does allocate.
board.set_lcd_lines = lambda select, clock, data: None
watch = Watch(board, Settings(guided=True, clock=True))
LongPress(watch, print)
board.held = True
watch.start()
micropython.heap_lock()
while watch.step():
    if board.elapsed_ms % 9000 == 0 and board.elapsed_ms < 30_000:
        board.press()
micropython.heap_unlock()
print(board.elapsed_ms // 1000)
"""


class Reading:
    def __init__(self, millivolts, presses_s=(), **settings):
        self.events = events(millivolts, settings=GUIDED | settings, presses_s=presses_s)
        self.shown = [event for event in self.events if "text" in event]
        self.texts = [text for text, _ in groupby(event["text"] for event in self.shown)]
        self.results = [event for event in self.events if event["event"] == "result"]
        self.off_s = self.events[-1]["t"]

    def ended(self, result, text):
        """When it did so. The result is then all that shows, for 10 s."""
        [event] = self.results
        assert (event["result"], self.texts[-1]) == (result, text)
        assert {each["text"] for each in self.shown if each["t"] > event["t"]} == {text}
        assert self.off_s - event["t"] == pytest.approx(10, abs=0.3)
        return event["t"]


@cache
def even(seconds=60):
    return steady(77, seconds)


def even_codes():
    return np.concatenate(list(digitise(Recording.from_array(even(), FS), "ad8232")[1]))


def noise(seconds):
    return np.random.default_rng(0).normal(0, 1, seconds * FS)


def test_an_even_rhythm_shows_its_progress_and_then_regular_without_a_press():
    reading = Reading(even())
    assert reading.texts == ["HoLd", "_ 77", "= 77", "# 77", "rEG "]
    assert 30 < reading.ended("regular", "rEG ") < 35
    assert [event["bpm"] for event in reading.shown[:3]] == [None, 77, 77]


def test_an_uneven_rhythm_is_irregular():
    onsets = np.cumsum(np.random.default_rng(0).uniform(0.45, 1.1, 60))
    Reading(triangle_beats(onsets[onsets < 39], 40)).ended("irregular", "irr ")


@pytest.mark.parametrize("after_s", [0, 22])
def test_a_fast_wide_rhythm_never_reads_as_regular_on_any_page(after_s):
    turns = 2 * np.pi * 3.2 * np.arange(40 * FS) / FS
    wide = np.sin(turns) + 0.3 * np.sin(2 * turns + 1)
    reading = Reading(np.r_[even()[: after_s * FS], wide], presses_s=[1, 2, 3])
    assert "rEG " not in reading.texts
    reading.ended("fast wide", "FA5t")


def test_the_guide_asks_no_more_signal_than_the_analysis_does():
    assert Reading(even(23)).ended("regular", "rEG ") < 23 + 6.2


@pytest.mark.parametrize("seconds", [8, 18])
def test_a_finger_that_leaves_too_soon_must_try_again(seconds):
    [event] = (reading := Reading(even(seconds))).results
    assert reading.ended(event["result"], "AGAn") < seconds + 6.2


def test_a_finger_that_leaves_a_little_early_gets_its_result():
    Reading(even(29)).ended("regular", "rEG ")


def test_noise_must_try_again():
    assert Reading(noise(40)).ended("poor recording", "AGAn") <= 30


def test_only_good_signal_counts():
    lifted = even().copy()
    lifted[10 * FS : 14 * FS] = np.nan
    assert 36 < Reading(lifted).ended("regular", "rEG ") < 42


def test_it_gives_up_after_90_s_even_if_the_watch_would_stay_on():
    patient = {"idle_off_ms": 600_000, "untrusted_off_ms": 600_000}
    assert Reading(np.zeros(100 * FS), **patient).ended("poor recording", "AGAn") == 90


def test_with_no_touch_there_is_no_result():
    reading = Reading(np.full(FS, np.nan))
    assert (reading.results, reading.off_s) == ([], 12)


def test_the_result_leads_to_the_other_pages_and_each_press_gives_more_time():
    reading = Reading(even(36), presses_s=[40, 48, 49])
    assert reading.texts[-4:] == ["rEG ", "Ec 0", "t---", "rEG "]
    assert reading.off_s == pytest.approx(59, abs=0.2)


def test_the_time_takes_the_place_of_the_first_sign():
    first, second, *_ = Reading(even(8), clock=True).shown
    assert ("time" in first, second["text"]) == (True, "_ 77")


def test_a_continuous_reading_has_no_end():
    reading = Reading(even(40), continuous=True)
    assert (reading.texts, reading.results) == (["  77"], [])


def test_listeners_hear_the_result_once_and_older_ones_need_not():
    class Older:
        on_block = on_beat = on_reading = on_off = print

    class Newer(Older):
        def on_conclusion(self, result):
            heard.append(result)

    watch, heard = Watch(watch_fed(even_codes()).board, Settings(**GUIDED)), []
    watch.listeners += [Older(), Newer()]
    watch.run()
    assert heard == [REGULAR]


@pytest.mark.skipif(not has_micropython(), reason="MicroPython is not installed here")
def test_the_wearer_s_parts_allocate_nothing_from_the_start_until_off(tmp_path):
    (tmp_path / "codes").write_bytes(even_codes().tobytes())
    command, environment = micropython_command("-c", LOCKED)
    assert 40 <= int(subprocess.check_output(command, env=environment, cwd=tmp_path)) <= 45
