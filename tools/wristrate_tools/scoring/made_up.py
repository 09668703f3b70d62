"""The works on the harder signals that `stress` makes from the databases."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from wristrate_tools.scoring import stress
from wristrate_tools.scoring.beats import match
from wristrate_tools.scoring.case import FIRST_READING_S, Case, detect
from wristrate_tools.scoring.databases import Seconds
from wristrate_tools.scoring.readings import score_readings
from wristrate_tools.scoring.results import OURS, Ratio, Trial, share

# Each work, and its ratio of signal to noise.
MOTION = {f"motion at {db} dB": db for db in (6, 0)}
RUNNING = {f"160 bpm at {db} dB": db for db in (6, 0)}
EXERCISE_DB = (12, 6)

_POOR_MINUTE_LOSES = 0.1


def no_heart(case: Case) -> list[Trial]:
    return case.against_labels(case.source)


def motion(case: Case) -> Iterator[Trial]:
    for work, db in MOTION.items():
        yield from case.of(stress.with_motion(case.record, db)).against_labels(work)


def exercise(case: Case) -> Iterator[Trial]:
    for db in EXERCISE_DB:
        yield from case.of(stress.exercising(case.record, db)).against_labels("exercise")


def running(case: Case) -> Iterator[Trial]:
    for work, db in RUNNING.items():
        record = stress.running(case.record, db)
        beats, readings = detect(OURS, record)
        trial = case.of(record).scored(work, beats, readings, FIRST_READING_S)
        yield replace(trial, ratios={"poor_minutes": _poor_minutes(record.beats, beats)})


def _poor_minutes(true: Seconds, reported: Seconds) -> Ratio:
    lost, minutes = match(true, reported) < 0, true // 60
    return share([lost[minutes == m].mean() > _POOR_MINUTE_LOSES for m in np.unique(minutes)])


def strips(case: Case) -> Iterator[Trial]:
    for strip in stress.noisy_strips(case.record):
        yield case.of(strip).trial("strips", score_readings(strip, detect(OURS, strip)[1]))
