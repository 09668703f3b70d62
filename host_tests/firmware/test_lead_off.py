"""Whatever the lead-off line does, a good signal gives a reading and an open lead gives none."""

from array import array

import numpy as np
import pytest

from bench_signals import FS, steady
from fake_nrf import Xiao
from recorded_watch import CIRCUIT, Witness
from watch_checks import real_codes
from wristrate.detector.quality import NO_CONTACT
from wristrate.sampling import BLOCK, LEAD_OFF, SAMPLE_HZ
from wristrate.settings import Settings
from wristrate.watch import Watch
from wristrate_simulator.board import SimulatedBoard
from wristrate_tools.emulator.watch import EmulatedWatch, flashed
from wristrate_tools.install.boards import board_facts
from wristrate_tools.install.build import firmware_sources
from wristrate_tools.signals.front_end import digitise
from wristrate_tools.signals.recording import Recording

# Each says whether the line is high at a time in seconds.
FAULTS = {
    "stuck high": lambda t: True,
    "stuck low": lambda t: False,
    "fast chatter": lambda t: t % 0.4 < 0.2,
    "slow chatter": lambda t: t % 2.5 < 0.7,
}
each_fault = pytest.mark.parametrize("line", FAULTS.values(), ids=FAULTS)
SECONDS = np.arange(40 * SAMPLE_HZ) / SAMPLE_HZ
# What the front end may give with no finger on it, about the middle of its range.
OPEN_LEADS = {
    "rail": np.full(len(SECONDS), 40_000),
    "flat": np.zeros(len(SECONDS)),
    "noise": np.random.default_rng(0).normal(0, 4000, len(SECONDS)),
    "hum": 15_000 * np.sin(2 * np.pi * 50.1 * SECONDS),
    "clipped hum": 900_000 * np.sin(2 * np.pi * 59.9 * SECONDS),
}
each_open_lead = pytest.mark.parametrize("kind", OPEN_LEADS)


def open_lead(kind):
    return np.clip(32_768 + OPEN_LEADS[kind], 2000, 63_500).astype(int)


def played(codes, line, **settings):
    """Until the watch turns off or the codes run out. Also the seconds for which it ran."""
    blocks = np.reshape(codes[: len(codes) // BLOCK * BLOCK], (-1, BLOCK)).tolist()

    def fill_block(block):
        block[:] = array("H", blocks.pop(0))

    board = SimulatedBoard(CIRCUIT, fill_block)
    board.lead_off = lambda: line((board.elapsed_ms - 50) / 1000)
    watch, witness = Watch(board, Settings(**settings)), Witness()
    watch.listeners.append(witness)
    watch.start()
    while blocks and watch.step():
        pass
    return witness, board.elapsed_ms / 1000


def rates(witness, from_s=0):
    return [bpm for sample, bpm, _ in witness.readings if sample >= from_s * SAMPLE_HZ]


@each_fault
def test_a_real_ecg_gives_its_rate(line):
    codes = real_codes()[: 16 * SAMPLE_HZ]
    faulty, sound = played(codes, line)[0], played(codes, lambda t: t < 0.5)[0]
    assert rates(faulty, 10) == pytest.approx(rates(sound, 10), abs=3)
    assert all(rates(sound))


@each_fault
@pytest.mark.parametrize(("bpm", "height_mv"), [(35, 0.5), (77, 5), (200, 1)])
def test_slow_tall_and_fast_beats_give_theirs(line, bpm, height_mv):
    recording = Recording.from_array(steady(bpm, 20, height_mv=height_mv), FS)
    codes = np.concatenate(list(digitise(recording, "ad8232")[1]))
    shown = rates(played(codes, line)[0])
    assert shown[-2:] == pytest.approx([bpm] * 2, abs=1)
    assert all(abs(rate - bpm) <= 1 for rate in shown if rate)


@each_fault
@each_open_lead
def test_an_open_lead_gives_no_number_and_the_watch_turns_off(line, kind):
    witness, off_s = played(open_lead(kind), line)
    assert not any(rates(witness))
    assert off_s <= 30


@each_open_lead
def test_a_sound_line_is_believed_when_the_finger_leaves(kind):
    codes = np.r_[real_codes()[: 9 * SAMPLE_HZ], open_lead(kind)]
    witness, off_s = played(codes, lambda t: not 0.5 < t < 9)
    assert set(witness.codes[9 * SAMPLE_HZ :]) == {LEAD_OFF}
    assert {reading[1:] for reading in witness.readings[2:]} == {(0, NO_CONTACT)}
    assert off_s <= 15


@pytest.mark.parametrize("kind", ["rail", "flat", "clipped hum"])
def test_each_landing_of_the_finger_is_left_to_settle(kind):
    touch = np.r_[open_lead(kind)[: 2 * SAMPLE_HZ], real_codes()[: 6 * SAMPLE_HZ]]
    witness, _ = played(np.tile(touch, 3), lambda t: t % 8 < 2.7)
    blanked = np.array(witness.codes) == LEAD_OFF
    assert list(blanked) == list(np.arange(len(blanked)) % len(touch) < 2.7 * SAMPLE_HZ)


def test_a_line_that_sticks_during_a_long_reading_is_overruled_in_the_end():
    witness, _ = played(real_codes(), lambda t: t > 7, continuous=True)
    assert all(rates(witness, 24))


def assert_a_rate_at_11_s(chip):
    texts = [text for t, text, _ in chip.shown if t < 11]
    assert 90 < int(texts[-1]) < 120


@each_fault
def test_on_the_fake_nrf52840(line, tmp_path, monkeypatch):
    class Faulty(Xiao):
        def _level(self, pin):
            return line(self.now) if pin == self.wiring.lead else super()._level(pin)

    monkeypatch.chdir(tmp_path)
    sources = firmware_sources(board_facts("xiao_nrf52840"))
    chip = Faulty(real_codes()).tap(sources)
    chip.run(sources, seconds=11)
    assert_a_rate_at_11_s(chip)


@pytest.mark.emulator
@pytest.mark.parametrize("fault", ["stuck high", "slow chatter"])
def test_on_the_emulated_rp2040(fault):
    chip = EmulatedWatch(flashed())
    chip.false_lead_off = FAULTS[fault]
    chip.play(real_codes())
    chip.press(0.3)
    chip.run(11)
    assert_a_rate_at_11_s(chip)
