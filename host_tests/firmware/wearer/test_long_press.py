"""The press that lets a phone in, and the presses that must not."""

from types import SimpleNamespace

import pytest

from recorded_watch import CIRCUIT
from wristrate.listener import Listener
from wristrate.settings import Settings
from wristrate.watch import Watch
from wristrate.wearer.long_press import LongPress
from wristrate_simulator.board import SimulatedBoard


class Visited(Listener):
    """An untouched watch, whose button is down for each span of seconds."""

    def __init__(self, *spans, visit_s=0, **settings):
        self.board = SimulatedBoard(CIRCUIT, self._work_button)
        self.spans, self.visit_s = spans, visit_s
        self.calls, self.shown = [], {}
        self.watch = Watch(self.board, Settings(**settings))
        self.watch.listeners.append(self)

    def _work_button(self, block):
        now = self.board.elapsed_ms / 1000
        self.shown[now] = self.board.lcd.text()
        self.board.held = any(down <= now < up for down, up in self.spans)
        # A board reports no press for the one that woke it.
        if now and any(now == down for down, _ in self.spans):
            self.board.press()

    def on_off(self):
        self.calls.append("off")

    def visit(self, rest):
        self.calls.append("visit")
        until = self.board.elapsed_ms + 1000 * self.visit_s
        while self.board.elapsed_ms < until and rest():
            pass

    def run(self):
        LongPress(self.watch, self.visit)
        self.watch.run()
        self.off_s = self.board.elapsed_ms / 1000
        return self

    def signing(self):
        times = [now for now, text in self.shown.items() if text == "Phon"]
        return times and [times[0], times[-1]]


@pytest.mark.parametrize("settings", [{}, {"computer": True}, {"continuous": True}])
@pytest.mark.parametrize("held_s", [3.2, 5.8])
def test_letting_go_at_the_sign_ends_the_reading_and_opens_a_visit_of_any_length(held_s, settings):
    seen = Visited((2, 2 + held_s), visit_s=60, **settings).run()
    assert seen.calls == ["off", "visit"]
    assert seen.off_s == pytest.approx(62 + held_s, abs=0.3)
    assert seen.signing() == pytest.approx([5, seen.off_s], abs=0.15)
    assert not seen.board.lcd.is_on()


@pytest.mark.parametrize(
    "spans",
    [[(0, 4)], [(0, 99)], [(2, 4.8)], [(2, 8.2)], [(2, 99)], [(1, 3), (3.2, 5.2), (5.4, 7.4)]],
    ids=["waking", "stuck at waking", "short", "squeezed", "stuck", "knocked"],
)
def test_no_other_press_opens_it_or_keeps_the_watch_on(spans):
    seen = Visited(*spans).run()
    assert (seen.calls, seen.off_s, seen.shown[9]) == (["off"], 12, " ---")


def test_the_watch_stays_on_for_a_press_that_begins_late():
    assert Visited((11.5, 15)).run().calls == ["off", "visit"]


def test_a_full_recorder_s_notice_does_not_hide_the_sign():
    seen = Visited((1, 6), visit_s=1)
    seen.on_block = lambda block: seen.watch.display.show(b"FULL")
    seen.run()
    assert {text for now, text in seen.shown.items() if now > 4.1} == {"Phon"}


def test_a_press_ends_the_visit():
    assert Visited((2, 6), (20, 20.2), visit_s=60).run().off_s == pytest.approx(20, abs=0.3)


def test_a_flat_cell_ends_the_visit():
    seen = Visited((2, 6), visit_s=60)
    seen.board.battery_mv = lambda: 3900 if seen.board.elapsed_ms < 20_000 else 3300
    assert seen.run().off_s == pytest.approx(20, abs=0.3)


def test_a_board_that_cannot_tell_a_held_button_has_no_long_press():
    host = SimpleNamespace(board=object(), chores=[])
    LongPress(host, print)
    assert not host.chores
