"""A record on its way to be scored, and the steps that every work shares."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from wristrate_tools.playback.analysis import Analysis, analyze
from wristrate_tools.scoring.beats import LEARNING_S, beat_errors, tally_errors
from wristrate_tools.scoring.databases import Record, Seconds
from wristrate_tools.scoring.peers import peer_beats
from wristrate_tools.scoring.readings import Readings, Ticks, averaged_readings, score_readings
from wristrate_tools.scoring.results import OURS, Trial
from wristrate_tools.signals.recording import Recording

FIRST_READING_S = 6
PATIENCE_S = 10

_NO_TICKS = Ticks()


@dataclass(frozen=True)
class Case:
    """A record of the database `source`, and the detectors to try on it."""

    source: str
    record: Record
    tuning: bool
    detectors: Sequence[str] = (OURS,)

    def of(self, record: Record) -> "Case":
        """The same, with a signal made from this one."""
        return replace(self, record=record)

    def trial(self, work: str, ticks: Ticks = _NO_TICKS, by: str = OURS, **more: Any) -> Trial:
        return Trial(work, self.record.name, self.tuning, by, ticks, **more)

    def against_labels(self, work: str, from_s: float = LEARNING_S) -> list[Trial]:
        """Each detector's beats and readings."""
        return [self.scored(work, *detect(by, self.record), from_s, by) for by in self.detectors]

    def scored(
        self, work: str, beats: Seconds, readings: Readings, from_s: float, by: str = OURS
    ) -> Trial:
        record = self.record
        missed, false = beat_errors(record, beats, from_s)
        labels = Counter(map(str, record.labels[np.isin(record.beats, missed)]))
        tally = tally_errors(record, missed, false, from_s)
        return self.trial(work, score_readings(record, readings), by, tally=tally, missed=labels)


def play(recording: Recording, front_end: str = "ideal", computer: bool = False) -> Analysis:
    return analyze(recording, front_end, settings={"computer": computer})


def readings_of(analysis: Analysis) -> Readings:
    return [(reading.t, reading.bpm) for reading in analysis.readings]


def detect(detector: str, record: Record, front_end: str = "ideal") -> tuple[Seconds, Readings]:
    if detector != OURS:
        beats = peer_beats(detector, record)
        return beats, averaged_readings(beats, record.duration_s)
    found = play(record.recording(), front_end)
    return np.array([beat.t for beat in found.beats]), readings_of(found)


def has_number_by(readings: Readings, latest_s: float) -> bool:
    return any(bpm for t, bpm in readings if t <= latest_s)
