"""The mode without shut-off, and the two things that end it."""

import pytest

from wristrate.monitor import Monitor
from wristrate.settings import Settings


def after_presses(count, apart_ms, continuous=True, pages=1):
    monitor = Monitor(Settings(continuous=continuous), 0)
    for press in range(count):
        monitor.advance(press * apart_ms)
        monitor.note_press(pages)
    return monitor


def test_it_stays_on_without_a_beat():
    monitor = Monitor(Settings(continuous=True), 0)
    monitor.advance(86_400_000)
    assert not monitor.expired()


def test_five_quick_presses_end_it_even_if_a_beat_follows():
    monitor = after_presses(5, 900)
    monitor.note_beat(0)
    assert monitor.expired()


def test_fewer_or_slower_presses_do_not():
    assert not after_presses(4, 200).expired()
    assert not after_presses(20, 1000).expired()
    assert not after_presses(5, 200, continuous=False).expired()


def test_reading_through_five_pages_does_not():
    assert not after_presses(10, 600, pages=5).expired()
    assert after_presses(5, 400, pages=5).expired()


@pytest.mark.parametrize(
    ("millivolts", "continuous", "ends"),
    [(3400, True, False), (3399, True, True), (0, True, False), (3000, False, False)],
)
def test_a_flat_cell_ends_it_but_a_missing_one_does_not(millivolts, continuous, ends):
    monitor = Monitor(Settings(continuous=continuous), 0)
    monitor.note_battery(millivolts)
    assert monitor.expired() == ends
