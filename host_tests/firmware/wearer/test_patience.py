"""A slow wearer, and an open plate, with the lead-off line and without."""

from array import array

import numpy as np
import pytest

from bench_signals import FS, steady
from wristrate.listener import Listener
from wristrate.open_face import OpenFace
from wristrate.sampling import BLOCK, LEAD_OFF, LOWEST_CODE
from wristrate.settings import Settings
from wristrate.watch import Watch
from wristrate_simulator.board import SimulatedBoard
from wristrate_tools.signals.ad8232 import ANALOG_HZ
from wristrate_tools.signals.front_end import describe, digitise
from wristrate_tools.signals.recording import Recording
from wristrate_tools.signals.touch import Hum

either_way = pytest.mark.parametrize("by_signal", [False, True])


def blocks_of(millivolts, fs=FS, circuit="watch"):
    codes = np.concatenate(list(digitise(Recording.from_array(millivolts, fs), circuit)[1]))
    return [array("H", codes[at - BLOCK : at].tobytes()) for at in range(BLOCK, len(codes), BLOCK)]


class Reading(Listener):
    """From the press until it is off. `texts` has what the glass showed, in order."""

    def __init__(self, blocks, **settings):
        coming = iter(blocks)

        def fill_block(block):
            block[:] = next(coming, array("H", [LEAD_OFF] * BLOCK))

        board = SimulatedBoard(describe("watch"), fill_block)
        watch = Watch(board, Settings(**settings))
        watch.listeners.append(self)
        self.numbers, self.texts = [], []
        watch.start()
        while watch.step():
            if self.texts[-1:] != [board.lcd.text()]:
                self.texts.append(board.lcd.text())
        watch.stop()
        self.off_s = board.elapsed_ms / 1000

    def on_reading(self, bpm, verdict):
        self.numbers += [bpm] if bpm else []


def without_finger(bpm, from_s, to_s):
    millivolts = steady(bpm, 55).copy()
    millivolts[round(from_s * FS) : round(to_s * FS)] = np.nan
    return blocks_of(millivolts)


@either_way
@pytest.mark.parametrize(("from_s", "to_s"), [(0, 10), (3.1, 8.1), (14.9, 19.9)])
def test_a_finger_that_lands_late_or_lifts_gets_its_result(by_signal, from_s, to_s):
    reading = Reading(without_finger(52, from_s, to_s), guided=True, contact_by_signal=by_signal)
    assert reading.texts[-1] == "rEG "


@either_way
def test_the_plain_rate_monitor_does_not_wait(by_signal):
    assert 20 < Reading(without_finger(60, 15, 22), contact_by_signal=by_signal).off_s < 21.1
    assert Reading([], contact_by_signal=by_signal).off_s == 12


def test_fast_wide_waves_are_a_finger_even_with_no_line_to_say_so():
    turns = 2 * np.pi * 3.2 * np.arange(40 * FS) / FS
    wide = blocks_of(np.sin(turns) + 0.3 * np.sin(2 * turns + 1))
    assert Reading(wide, guided=True, contact_by_signal=True).texts[-1] == "FA5t"


@pytest.mark.parametrize("mains_hz", [50, 60])
@pytest.mark.parametrize("hum_mv", [1, 8, 25, 40, 70, 150, 500])
def test_an_open_humming_plate_gives_no_number_and_no_result(
    hum_mv, mains_hz, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    random, seconds = np.random.default_rng(hum_mv), np.arange(17 * ANALOG_HZ) / ANALOG_HZ
    hum = Hum(random, hum_mv, mains_hz).at(seconds) + random.normal(0, 0.05, len(seconds))
    reading = Reading(blocks_of(hum, ANALOG_HZ), guided=True, record=True, contact_by_signal=True)
    assert (reading.texts, reading.numbers, reading.off_s) == (["HoLd"], [], 16)
    assert not list(tmp_path.glob("recordings/*"))


@pytest.mark.parametrize(("circuit", "beat_mv"), [("watch", 5), ("ad8232", 2)])
@pytest.mark.parametrize("bpm", [60, 150, 240])
def test_fast_beats_that_clip_in_hum_are_no_open_plate(circuit, beat_mv, bpm):
    millivolts = steady(bpm, 10)
    millivolts = beat_mv * millivolts / np.ptp(millivolts)
    millivolts += 2.5 * np.sin(2 * np.pi * 50.2 * np.arange(len(millivolts)) / FS)
    face = OpenFace(describe(circuit).span_uv)
    blocks = [block for block in blocks_of(millivolts, FS, circuit) if block[0] >= LOWEST_CODE]
    assert len(blocks) > 90 and not any(face.is_open(block) for block in blocks)
