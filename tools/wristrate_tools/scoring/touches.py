"""Wrist recordings under a modelled finger, and in hum that clips."""

from collections.abc import Iterator

import numpy as np

from wristrate_tools.playback.analysis import Analysis
from wristrate_tools.scoring.case import (
    FIRST_READING_S,
    PATIENCE_S,
    Case,
    has_number_by,
    play,
    readings_of,
)
from wristrate_tools.scoring.databases import NOISE_HZ, Record
from wristrate_tools.scoring.peers import model_labelled
from wristrate_tools.scoring.readings import is_wrong, score_readings
from wristrate_tools.scoring.results import Ratio, Trial, share
from wristrate_tools.scoring.stress import noise_at, random_for
from wristrate_tools.signals.ad8232 import ANALOG_HZ
from wristrate_tools.signals.recording import Recording
from wristrate_tools.signals.touch import Hum, at_analog_rate, touched

_TOUCHES = 3
_CLIPPING_HUM_MV = 8
_SECOND_READING_S = 8


def touches_of(record: Record, count: int, hum_mv: float | None = None) -> list[Recording]:
    """The same ones every time."""
    random, muscle = random_for(record), noise_at("MA", NOISE_HZ)
    return [
        touched(record.millivolts, record.fs, random, muscle, hum_mv, muscle_fs=NOISE_HZ)
        for _ in range(count)
    ]


def in_hum(record: Record) -> Recording:
    signal = at_analog_rate(record.millivolts, record.fs)
    hum = Hum(random_for(record), _CLIPPING_HUM_MV).at(np.arange(len(signal)) / ANALOG_HZ)
    return Recording.from_array(signal + hum, ANALOG_HZ, record.name)


def touch(case: Case) -> Iterator[Trial]:
    if record := model_labelled(case.record):
        for recording in touches_of(record, _TOUCHES):
            found = play(recording, computer=True)
            readings = readings_of(found)
            ratios = {
                "at_6_s": share([has_number_by(readings, FIRST_READING_S)]),
                "by_10_s": share([has_number_by(readings, PATIENCE_S)]),
                "ventricular": share([any(beat.kind == "ventricular" for beat in found.beats)]),
            }
            yield case.trial("touch", score_readings(record, readings), ratios=ratios)


def hum(case: Case) -> Iterator[Trial]:
    if record := model_labelled(case.record):
        [under_finger] = touches_of(record, 1, _CLIPPING_HUM_MV)
        for work, recording in (("hum", in_hum(record)), ("hum and touch", under_finger)):
            found = play(recording, "ad8232")
            ticks = score_readings(record, readings_of(found))
            yield case.trial(work, ticks, ratios={"wrong_at_8_s": _wrong_at_8_s(record, found)})


def _wrong_at_8_s(record: Record, found: Analysis) -> Ratio:
    bpm = dict(readings_of(found))[_SECOND_READING_S]
    return share([bpm is not None and is_wrong(bpm, record.beats, _SECOND_READING_S)])
