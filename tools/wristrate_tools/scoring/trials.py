"""The list of works, and the running of them over the records of each database."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from typing import NamedTuple

from tqdm import tqdm

from wristrate_tools.scoring import (
    blinks,
    databases,
    fast_wide,
    made_up,
    ptbxl,
    recorded,
    stress,
    touches,
)
from wristrate_tools.scoring.case import Case
from wristrate_tools.scoring.hard_strips import interpolated, unseen_noise
from wristrate_tools.scoring.made_up import EXERCISE_DB, MOTION
from wristrate_tools.scoring.peers import PEERS
from wristrate_tools.scoring.results import OURS, Trial, select, total
from wristrate_tools.scoring.twelve_leads import twelve_leads

__all__ = ["EXERCISE_DB", "MOTION", "OURS", "Trial", "select", "total"]

LABELLED = ("mitdb", "svdb", "cpsc2021")
STRESSED = ("mitdb", "svdb")
NO_HEART = "no heart"


class Work(NamedTuple):
    """`score` is handed each record of `sources`, and may give trials under several names."""

    score: Callable[[Case], Iterable[Trial]]
    sources: tuple[str, ...]


# By the names that `wristrate score` takes.
DATABASE_WORKS = {
    database: Work(score, (database,))
    for database, score in {
        "mitdb": recorded.long_records,
        "svdb": recorded.long_records,
        "svdb-more": recorded.long_records,
        "chapman": twelve_leads,
        "cinc2011": twelve_leads,
        "ptbxl": ptbxl.first_lead,
        "cinc2017-hard": recorded.fingers,
        "cpsc2021": recorded.short_records,
        "ecgiddb": recorded.wrists,
        "cinc2017": recorded.fingers,
        "cinc2017-more": recorded.fingers,
        "cudb": recorded.before_fibrillation,
        "vfdb": fast_wide.fast_wide,
    }.items()
}
STRESS_WORKS = {
    "no-heart": Work(made_up.no_heart, (NO_HEART,)),
    "motion": Work(made_up.motion, STRESSED),
    "exercise": Work(made_up.exercise, STRESSED),
    "running": Work(made_up.running, ("svdb",)),
    "strips": Work(made_up.strips, STRESSED),
    "unseen-noise": Work(unseen_noise, STRESSED),
    "interpolated": Work(interpolated, (*STRESSED, "svdb-more")),
    "touch": Work(touches.touch, ("ecgiddb",)),
    "hum": Work(touches.hum, ("ecgiddb",)),
    "blink": Work(blinks.blink, ("ecgiddb", "mitdb", NO_HEART)),
}
WORKS = DATABASE_WORKS | STRESS_WORKS

_HEARTLESS = {"recorded": stress.recorded_noise, "made up": stress.made_up_noise}

# For each source, the works to run on it.
Plan = dict[str, list[str]]


def _work(name: str) -> Work:
    """Any other name is taken for a database of long records with labelled beats."""
    return WORKS.get(name, Work(recorded.long_records, (name,)))


def plan(works: Iterable[str] = (), stressed_sources: Iterable[str] = ()) -> Plan:
    """These works on all their sources, and every stress work on `stressed_sources`."""
    pairs = [(source, name) for name in works for source in _work(name).sources]
    for source in stressed_sources:
        pairs += [(source, name) for name, work in STRESS_WORKS.items() if source in work.sources]
    planned: Plan = {}
    for source, name in dict.fromkeys(pairs):
        planned.setdefault(source, []).append(name)
    return planned


def run_plan(
    planned: Plan, peers: bool = False, tuning: bool | None = None, processes: int | None = None
) -> list[Trial]:
    """`tuning` picks one half. There is a process for each CPU unless `processes` says."""
    jobs = [
        (source, name, works)
        for source, works in planned.items()
        for name in (_HEARTLESS if source == NO_HEART else databases.record_names(source))
        if tuning in (None, source == NO_HEART or databases.is_tuning(source, name))
    ]
    run = partial(_run_job, (OURS, *PEERS) if peers else (OURS,))
    # The pool starts no process until it is given a job.
    with ProcessPoolExecutor(processes, get_context("spawn")) as pool:
        results = map(run, jobs) if processes == 1 else pool.map(run, jobs)
        counted = tqdm(results, "Scoring", len(jobs), False, unit="record", disable=None)
        return [trial for trials in counted for trial in trials]


def run_trials(sources: Iterable[str], peers: bool = False, stressed: bool = False) -> list[Trial]:
    """`sources` are databases, or "no heart". `stressed` adds the stress works on them."""
    sources = list(sources)
    works = ["no-heart" if source == NO_HEART else source for source in sources]
    return run_plan(plan(works, sources if stressed else ()), peers)


def _run_job(detectors: Sequence[str], job: tuple[str, str, list[str]]) -> list[Trial]:
    source, name, works = job
    if source == NO_HEART:
        cases = [
            Case(f"{source}, {name}", signal, True, detectors) for signal in _HEARTLESS[name]()
        ]
    else:
        record = databases.load(source, name)
        cases = [Case(source, record, databases.is_tuning(source, name), detectors)]
    return [trial for work in works for case in cases for trial in _work(work).score(case)]
