"""Runs the watch and its peers on one record of one kind of work, and scores them."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from multiprocessing import get_context

import numpy as np
from tqdm import tqdm

from wristrate_tools.playback.analysis import analyze
from wristrate_tools.scoring import databases, stress
from wristrate_tools.scoring.beats import LEARNING_S, Tally, beat_errors, tally_errors
from wristrate_tools.scoring.databases import Record, Seconds
from wristrate_tools.scoring.peers import PEERS, agreed_beats, peer_beats
from wristrate_tools.scoring.readings import (
    Readings,
    Ticks,
    averaged_readings,
    mean_rate,
    score_readings,
)

OURS = "wristrate"
LABELLED = ("mitdb", "svdb", "cpsc2021")
STRESSED = ("mitdb", "svdb")
# Each work, and its ratio of signal to noise.
MOTION = {f"motion at {db} dB": db for db in (6, 0)}
EXERCISE_DB = (12, 6)

_FIRST_READING_S = 6
_WITHIN_BPM = 5
_PATIENCE_S = 10


@dataclass(frozen=True)
class Trial:
    """One detector on one record. `missed` counts the labels of the beats that it missed."""

    work: str
    record: str
    tuning: bool
    detector: str
    ticks: Ticks
    tally: Tally = field(default_factory=Tally)
    missed: Counter[str] = field(default_factory=Counter)


def run_trials(sources: Iterable[str], peers: bool = False, stressed: bool = False) -> list[Trial]:
    """`sources` are databases, or "no heart". `stressed` adds motion and exercise."""
    jobs = [(source, name) for source in sources for name in _names(source)]
    detectors = (OURS, *PEERS) if peers else (OURS,)
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        results = pool.map(partial(_run_job, detectors, stressed), jobs)
        counted = tqdm(results, "Scoring", len(jobs), False, unit="record", disable=None)
        return [trial for trials in counted for trial in trials]


def _names(source: str) -> list[str]:
    return ["recorded", "made up"] if source == "no heart" else databases.record_names(source)


def _run_job(detectors: Sequence[str], stressed: bool, job: tuple[str, str]) -> list[Trial]:
    source, name = job
    if source == "no heart":
        signals = stress.recorded_noise() if name == "recorded" else stress.made_up_noise()
        work = f"no heart, {name}"
        return [_labelled_trial(work, s, True, by) for s in signals for by in detectors]
    record = databases.load(source, name)
    tuning = databases.is_tuning(source, name)
    if source == "ecgiddb":
        return list(_wrist_trials(record, tuning, detectors))
    if source == "cinc2017":
        return list(_finger_trials(record, tuning, detectors))
    works = [(source, record)]
    if stressed and source in STRESSED:
        works += [(work, stress.with_motion(record, db)) for work, db in MOTION.items()]
        works += [("exercise", stress.exercising(record, db)) for db in EXERCISE_DB]
    return [_labelled_trial(work, signal, tuning, by) for work, signal in works for by in detectors]


def _detect(detector: str, record: Record, front_end: str = "ideal") -> tuple[Seconds, Readings]:
    if detector != OURS:
        beats = peer_beats(detector, record)
        return beats, averaged_readings(beats, len(record.millivolts) / record.fs)
    found = analyze(record.recording(), front_end, settings={"computer": False})
    return np.array([beat.t for beat in found.beats]), [(r.t, r.bpm) for r in found.readings]


def _labelled_trial(work: str, record: Record, tuning: bool, detector: str) -> Trial:
    beats, readings = _detect(detector, record)
    # Most of its records are over within the usual five minutes.
    from_s = _FIRST_READING_S if work == "cpsc2021" else LEARNING_S
    missed, false = beat_errors(record, beats, from_s)
    labels = Counter(map(str, record.labels[np.isin(record.beats, missed)]))
    ticks = score_readings(record, readings)
    tally = tally_errors(record, missed, false, from_s)
    return Trial(work, record.name, tuning, detector, ticks, tally, labels)


def _wrist_trials(record: Record, tuning: bool, detectors: Sequence[str]) -> Iterator[Trial]:
    """The first reading against the labelled beats up to it, or all ten if it has too few."""
    end_s = len(record.millivolts) / record.fs
    true = mean_rate(record.beats, _FIRST_READING_S, _FIRST_READING_S)
    true = true or mean_rate(record.beats, end_s, end_s) or 0
    runs = [("ecgiddb", by, "ideal") for by in detectors] + [("ecgiddb, ad8232", OURS, "ad8232")]
    for work, detector, front_end in runs:
        _, bpm = _detect(detector, record, front_end)[1][0]
        wrong = bpm is not None and abs(bpm - true) > _WITHIN_BPM
        yield Trial(work, record.name, tuning, detector, Ticks(1, bpm is not None, wrong))


def _finger_trials(record: Record, tuning: bool, detectors: Sequence[str]) -> Iterator[Trial]:
    if databases.cinc_classes()[record.name] == "~":
        return
    found = {detector: _detect(detector, record) for detector in detectors}
    for detector, (_, readings) in found.items():
        soon = any(bpm for t, bpm in readings if t <= _PATIENCE_S)
        yield Trial("cinc2017", record.name, tuning, detector, Ticks(1, soon))
    if "NeuroKit2" in found:
        duration_s = len(record.millivolts) / record.fs
        beats = agreed_beats(found["SleepECG"][0], found["NeuroKit2"][0], duration_s)
        if beats is not None:
            truth = Record(record.name, record.millivolts, record.fs, beats, np.empty(0, str))
            for detector in (OURS, "XQRS"):
                ticks = score_readings(truth, found[detector][1])
                yield Trial("cinc2017, agreed", record.name, tuning, detector, ticks)


def total(trials: Iterable[Trial]) -> tuple[Tally, Ticks]:
    """Gross figures: every beat and every tick counts once."""
    tally, ticks = Tally(), Ticks()
    for trial in trials:
        tally += trial.tally
        ticks += trial.ticks
    return tally, ticks


def select(
    trials: Iterable[Trial], *works: str, detector: str = OURS, tuning: bool | None = None
) -> list[Trial]:
    return [
        trial
        for trial in trials
        if trial.work in works and trial.detector == detector and tuning in (None, trial.tuning)
    ]
