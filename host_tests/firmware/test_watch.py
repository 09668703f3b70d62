"""The state machine, seen on the glass of the simulated watch."""

from itertools import pairwise

import numpy as np
import pytest

from bench_signals import FS, events, off_time, steady
from wristrate.monitor import Monitor
from wristrate.settings import Settings

WRAP = 1 << 30


def test_blank_for_6_s_then_an_update_every_2_s():
    shown = events(steady(77, 20), "display")
    assert [event["t"] for event in shown] == list(range(6, 26, 2))
    assert [(event["text"], event["bpm"]) for event in shown[:8]] == [("  77", 77)] * 8
    assert (shown[-1]["text"], shown[-1]["reason"]) == (" ---", "no contact")
    assert not events(steady(77, 20), "page")


@pytest.mark.parametrize("bpm", [40, 77, 180])
def test_off_6_s_after_the_last_beat(bpm):
    *_, last = events(steady(bpm, 20), "beat")
    assert 6 <= off_time(steady(bpm, 20)) - last["t"] <= 6.1


def test_the_count_starts_when_the_first_6_s_are_over():
    assert off_time(np.full(FS, np.nan)) == 12
    assert off_time(steady(77, 3)) == 12


def test_off_after_30_s_without_a_trustworthy_reading():
    weak = steady(77, 80, height_mv=0.09, width_s=0.07)
    assert off_time(weak) == 30
    late = np.r_[steady(77, 10), weak]
    *_, last = (event["t"] for event in events(late, "display") if event["bpm"])
    assert off_time(late) == last + 30


def test_the_timings_are_settings():
    settings = {"blank_ms": 4000, "update_ms": 1000, "idle_off_ms": 3000}
    shown = events(steady(120, 8), "display", settings=settings)
    assert [event["t"] for event in shown] == [4, 5, 6, 7, 8, 9, 10]
    assert off_time(np.zeros(FS), settings=settings) == 7


@pytest.mark.parametrize("before_ms", [1, 3000, 6000, 7050, 14_000, 19_900])
def test_the_wrap_of_the_ticks_changes_nothing(before_ms):
    assert events(steady(77), first_tick=WRAP - before_ms) == events(steady(77))


def test_updates_missed_in_a_stall_are_skipped():
    monitor = Monitor(Settings(), WRAP - 500)
    monitor.advance(10_000)
    assert [monitor.take_update(), monitor.take_update()] == [True, False]
    monitor.advance(11_499)
    assert not monitor.take_update()
    monitor.advance(11_500)
    assert monitor.take_update()


@pytest.mark.parametrize("bpm", [50, 120, 200])
def test_the_colon_blinks_once_for_each_beat(bpm):
    millivolts = np.r_[steady(bpm, 12)[: -FS // 5], np.zeros(FS)]
    beats, colon = events(millivolts, "beat"), events(millivolts, "colon")
    assert [event["on"] for event in colon] == [True, False] * (len(colon) // 2)
    # The first beat is known only with the second, and they may share a blink.
    assert len(beats) - 1 <= len(colon) // 2 <= len(beats)
    assert all(b["t"] - a["t"] < 0.25 for a, b in pairwise(colon) if a["on"])
    assert 0 < colon[-2]["t"] - beats[-1]["t"] < 0.45


def colon_for(blinks, blink_ms):
    """One character for each 100 ms: ! where the meter asks for a blink, # where it is lit."""
    monitor = Monitor(Settings(blink_ms=blink_ms), 0)
    shown = ""
    for step, asked in enumerate(blinks):
        monitor.advance(100 * step)
        if asked == "!":
            monitor.blink()
        shown += "#" if monitor.colon_lit() else "."
    return shown


@pytest.mark.parametrize(
    ("blink_ms", "blinks", "shown"),
    [
        (100, "!.!..!.!..!.", "#.#..#.#..#."),
        (200, "!.......!...", "##......##.."),
        (200, "!..!.!..!.!.", "##.#.#..#.#."),
        (200, "!.!..!......", "##.#.#......"),
        (100, "!!....!.....", "#.#...#....."),
    ],
)
def test_each_blink_is_its_own_and_waits_only_for_one_that_is_showing(blink_ms, blinks, shown):
    assert colon_for(blinks, blink_ms) == shown


def test_a_blink_alone_does_not_keep_the_watch_on():
    monitor = Monitor(Settings(), 0)
    monitor.advance(11_900)
    monitor.blink()
    monitor.advance(12_000)
    assert monitor.expired()


def test_a_low_battery_keeps_the_colon_lit_from_the_first_beat():
    millivolts = steady(77, first_s=2)
    lit, dark = events(millivolts, "colon", battery_volts=3.4)
    assert (lit["on"], dark["on"]) == (True, False)
    assert 2 < lit["t"] < 3.5
    assert dark["t"] == off_time(millivolts)
    assert not events(np.zeros(FS), "colon", battery_volts=3.4)


def test_with_no_cell_the_colon_still_blinks():
    assert events(steady(77), "colon", battery_volts=0) == events(steady(77), "colon")


def test_the_low_threshold_has_hysteresis():
    monitor = Monitor(Settings(), 0)
    states = []
    for millivolts in (3500, 3499, 3599, 3600, 3500):
        monitor.note_battery(millivolts)
        states.append(monitor.battery_low)
    assert states == [False, True, True, False, False]


@pytest.mark.parametrize(
    "given",
    [
        {"blank_ms": 0},
        {"update_ms": 2000.0},
        {"refractory_ms": True},
        {"idle_off_ms": "6000"},
        {"computer": 1},
        {"blnak_ms": 6000},
        {"untrusted_off_ms": 5000},
    ],
)
def test_an_invalid_setting_is_refused_by_name(given):
    with pytest.raises(ValueError, match=next(iter(given))):
        Settings(**given)
