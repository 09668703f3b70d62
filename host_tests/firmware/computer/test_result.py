import subprocess
from statistics import median_low

import numpy as np
import pytest

from made_up_beats import FS, at_times, recording, rhythm, with_intervals
from wristrate_tools.playback import headlines, results
from wristrate_tools.playback.analysis import analyze
from wristrate_tools.playback.engine import has_micropython, micropython_command
from wristrate_tools.playback.replay import replay
from wristrate_tools.signals.front_end import digitise

STEADY = rhythm("N" * 40)[: 30 * FS]
UNEVEN = with_intervals(np.random.default_rng(1).uniform(0.5, 1.1, 45))[: 30 * FS]
BIGEMINY = rhythm("NV" * 20)[: 30 * FS]
TACHYCARDIA = at_times("V" * 92, 0.33 * np.arange(1, 93))[: 30 * FS]
NOISE = np.convolve(np.random.default_rng(1).normal(0, 0.1, 30 * FS), np.hanning(15), "same")
GAP = np.full(30 * FS, np.nan)


def first(seconds, millivolts):
    return millivolts[: round(seconds * FS)]


def analyzed(*parts):
    return analyze(recording(np.concatenate(parts)))


@pytest.mark.parametrize(
    ("parts", "result"),
    [
        ([first(3, STEADY)], "too short"),
        ([first(19, STEADY)], "too short"),
        ([first(20, STEADY)], "regular"),
        ([STEADY[:-1]], "regular"),
        ([first(22, UNEVEN)], "irregular"),
        ([BIGEMINY], "irregular"),
        ([TACHYCARDIA], "fast wide"),
        ([first(12, TACHYCARDIA), STEADY, STEADY], "fast wide"),
        ([first(10, NOISE)], "poor recording"),
        ([first(17, STEADY), first(13, GAP)], "poor recording"),
        ([NOISE, first(24, STEADY)], "regular"),
        ([STEADY, *[GAP] * 5], "poor recording"),
        ([STEADY, UNEVEN, STEADY], "regular"),
        ([*[STEADY] * 4, *[UNEVEN] * 3], "irregular"),
    ],
)
def test_the_result(parts, result):
    analysis = analyzed(*parts)
    assert analysis.result == result
    if result != "fast wide":
        assert analysis.irregular == {"regular": False, "irregular": True}.get(result)


@pytest.mark.parametrize(
    ("millivolts", "page"),
    [
        (STEADY, "rEG "),
        (UNEVEN, "irr "),
        (BIGEMINY, "notE"),
        (TACHYCARDIA, "FA5t"),
        (NOISE, "ir--"),
    ],
)
def test_the_watch_and_the_report_agree(millivolts, page):
    part = recording(first(26, millivolts))
    settings = {"computer": True, "continuous": True}
    events = replay(part, "ideal", settings=settings, presses_s=(7, 9, 11, 25))
    texts = {event["t"]: event["text"] for _, event in events if "text" in event}
    analysis = analyze(part)
    sign = headlines.wording(analysis.headline, analysis.headline_bpm).sign
    assert texts[24] == page == sign.replace("AGAn", "ir--").ljust(4)
    assert texts[26][1:].strip() == str(analysis.rmssd_ms).replace("None", "---")


def test_an_epoch_without_a_rate_has_no_verdict():
    assert analyzed(first(31, rhythm("N" * 20, interval_s=2.3))).epochs[0].irregular is None


@pytest.mark.parametrize("sign", [1, -1])
def test_an_inverted_lead_is_known(sign):
    assert analyzed(sign * STEADY).inverted == (sign < 0)


_LOCKED = """
import micropython, sys
from wristrate.computer import Computer
from wristrate.meter import Meter
from wristrate.sampling import FrontEnd, words

def measure(codes):
    front_end = FrontEnd(20000)
    meter = Meter(front_end, lambda beat: computer.on_beat(beat))
    computer = Computer(meter.history, front_end)
    judge, block = computer.judge, words(25)
    micropython.heap_lock()
    while codes.readinto(block) == 50:
        computer.on_block(block)
        meter.process(block)
        if meter.history.count >= 1500 and meter.history.count % 500 == 0:
            computer.on_reading(meter.read(), meter.verdict)
            result, bpm, good_ms = judge.result(), judge.bpm(), judge.good_ms()
            judge.inverted()
    micropython.heap_unlock()
    print(result, bpm, good_ms)

measure(open(sys.argv[1], "rb"))
"""


@pytest.mark.skipif(not has_micropython(), reason="MicroPython is not installed")
@pytest.mark.parametrize("parts", [(UNEVEN, UNEVEN), (TACHYCARDIA, TACHYCARDIA)])
def test_the_watch_gets_the_reports_result_and_rate_without_allocating(tmp_path, parts):
    played = recording(np.concatenate(parts))
    np.concatenate(list(digitise(played, "ideal")[1])).tofile(tmp_path / "codes")
    command, environment = micropython_command("-c", _LOCKED, str(tmp_path / "codes"))
    code, bpm, good_ms = map(int, subprocess.check_output(command, env=environment).split())
    analysis = analyze(played, engine="cpython")
    assert results.BY_CODE[code] == analysis.result
    assert bpm == median_low(reading.bpm for reading in analysis.readings if reading.bpm)
    assert good_ms == pytest.approx(58_000, abs=2500)
