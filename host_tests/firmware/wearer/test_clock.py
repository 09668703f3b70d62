"""The clock's driver against a model of the PCF8563, on its two wires, and the time on the LCD."""

import random
from datetime import datetime, timedelta

import pytest

from recorded_watch import CIRCUIT, real_codes, run, watch_fed
from wristrate.board.clock import read_time, set_time
from wristrate.sampling import SAMPLE_HZ
from wristrate.settings import Settings
from wristrate.watch import Watch
from wristrate_simulator.board import SimulatedBoard

NOON = (2027, 3, 14, 12, 5, 9)
CONTROL, SECONDS, MINUTES, HOURS, DAYS, MONTHS, YEARS = 0, 2, 3, 4, 5, 7, 8


def with_clock(time=None, board=None):
    board = board or SimulatedBoard(CIRCUIT, id)
    board.fit_clock()
    assert not time or set_time(board, time)
    return board


def cut_after(board, changes, then):
    """After this many changes of the lines, `then` stands in for them."""
    chip, calls = board.clock_chip, iter(range(changes))
    whole = chip.set_lines
    chip.set_lines = lambda *lines: then() if next(calls, None) is None else whole(*lines)


def mend(board):
    del board.clock_chip.set_lines
    # A reset of the processor lets go of both lines.
    board.clock_chip.set_lines(1, 1)


def reset():
    raise KeyboardInterrupt


def test_the_registers_are_the_data_sheet_s():
    chip = with_clock((2059, 12, 31, 23, 48, 17)).clock_chip
    places = (CONTROL, SECONDS, MINUTES, HOURS, DAYS, MONTHS, YEARS)
    assert bytes(chip.registers[place] for place in places).hex() == "00174823311259"
    assert not chip.clkout_enabled


@pytest.mark.parametrize(
    "day", ["2027-02-28", "2028-02-28", "2028-02-29", "2027-04-30", "2027-07-31", "2029-12-31"]
)
def test_it_runs_through_midnight_as_the_calendar_does(day):
    before = datetime.fromisoformat(f"{day}T23:59:58")
    board = with_clock(before.timetuple()[:6])
    board.elapsed_ms += 3000
    assert read_time(board) == (before + timedelta(seconds=3)).timetuple()[:6]


def test_a_new_chip_counts_seconds_but_gives_no_date_and_is_made_quiet():
    board = with_clock()
    first = board.open_clock().seconds()
    board.elapsed_ms += 2000
    assert board.open_clock().seconds() == first + 2
    assert board.clock_chip.clkout_enabled
    assert read_time(board) is None
    assert not board.clock_chip.clkout_enabled


@pytest.mark.parametrize("mishap", ["lose_power", "sag"])
def test_a_lost_time_stays_lost_until_it_is_set(mishap):
    board = with_clock(NOON)
    getattr(board.clock_chip, mishap)()
    assert [read_time(board), read_time(board)] == [None, None]
    assert set_time(board, NOON)
    assert read_time(board) == NOON


@pytest.mark.parametrize(
    ("register", "value"),
    [(CONTROL, 0x20), (CONTROL, 0x80), (MINUTES, 0x1A), (HOURS, 0x24), (DAYS, 0), (MONTHS, 0x83)],
)
def test_a_stopped_clock_or_an_impossible_time_gives_none(register, value):
    board = with_clock(NOON)
    board.clock_chip.registers[register] = value
    assert read_time(board) is None


@pytest.mark.parametrize("level", [0, 1])
def test_a_bus_that_is_shorted_or_has_no_chip_gives_none(level):
    board = with_clock(NOON)
    cut_after(board, 0, lambda: level)
    assert (read_time(board), set_time(board, NOON)) == (None, False)


@pytest.mark.parametrize("board", [object(), SimulatedBoard(CIRCUIT, id)])
def test_a_board_may_have_no_clock(board):
    assert (read_time(board), set_time(board, NOON)) == (None, False)


@pytest.mark.parametrize("level", [0, 1])
def test_a_bus_that_fails_at_any_moment_of_a_read_gives_no_false_date(level):
    board = with_clock(NOON)
    for changes in range(0, 1050, 7):
        cut_after(board, changes, lambda: level)
        assert read_time(board) in (None, NOON)
        mend(board)
        assert read_time(board) == NOON


def test_a_reset_at_any_moment_of_a_setting_leaves_the_old_time_the_new_or_none():
    new = (2031, 11, 2, 7, 40, 55)
    left = set()
    for changes in range(0, 490, 2):
        board = with_clock(NOON)
        cut_after(board, changes, reset)
        with pytest.raises(KeyboardInterrupt):
            set_time(board, new)
        mend(board)
        left.add(read_time(board))
    assert left == {NOON, new, None}


def test_noise_on_the_bus_gives_no_date():
    board, noise = with_clock(), random.Random(0)
    cut_after(board, 0, lambda: int(noise.random() < 0.15))
    assert not any(read_time(board) for _ in range(1000))


@pytest.mark.parametrize(
    "time",
    [
        (1999, 12, 31, 0, 0, 0),
        (2100, 1, 1, 0, 0, 0),
        (2027, 2, 29, 0, 0, 0),
        (2027, 13, 1, 0, 0, 0),
        (2027, 1, 1, 24, 0, 0),
        (2027, 1, 1, 0, 0, -1),
        (2027, 1, 1),
    ],
)
def test_a_time_that_is_not_real_is_refused_and_changes_nothing(time):
    board = with_clock(NOON)
    with pytest.raises(ValueError):
        set_time(board, time)
    assert read_time(board) == NOON


def frames(time, presses=(), **settings):
    """The text and the colon after each block of the first 8 s."""
    watch = Watch(with_clock(time, watch_fed(real_codes()).board), Settings(**settings))
    lcd, shown = watch.board.lcd, []

    def look():
        shown.append((lcd.text(), lcd.colon()))
        if len(shown) in presses:
            watch.board.press()

    watch.chores.append(look)
    run(watch, 8 * SAMPLE_HZ)
    return shown


@pytest.mark.parametrize(("hour", "text"), [(0, " 005"), (9, " 905"), (23, "2305")])
def test_the_time_fills_the_blank_seconds_with_the_colon_lit(hour, text):
    time = (2027, 3, 14, hour, 5, 0)
    shown = frames(time, clock=True)
    assert set(shown[1:59]) == {(text, True)}
    assert shown[60:] == frames(time)[60:]


def test_without_the_setting_or_the_time_the_watch_is_as_ever():
    assert frames(NOON) == frames(None, clock=True) == frames(None)


def test_another_page_has_neither_the_time_nor_its_colon():
    shown = frames(NOON, presses=[10], clock=True, computer=True)
    assert shown[12:] == frames(NOON, presses=[10], computer=True)[12:]
