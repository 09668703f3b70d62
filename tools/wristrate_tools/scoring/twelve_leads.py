"""Recordings of twelve leads, which label each other: a beat is where most of them find one."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from wristrate_tools.scoring.case import Case, detect
from wristrate_tools.scoring.databases import Record, Seconds, load_leads
from wristrate_tools.scoring.peers import run_peer
from wristrate_tools.scoring.readings import score_readings
from wristrate_tools.scoring.results import Trial

LEAST_VOTES = 6
_SCORED_LEADS = {"Lead I": 0, "Lead III": 2}
# One complex can be marked on its first wave in one lead, and on its last in another.
_SAME_BEAT_S = 0.12
# Or on its P wave, after which that lead is deaf to the QRS.
_REFRACTORY_S = 0.2
_FEWEST_BEATS = 4


def votes(leads: list[Record]) -> tuple[Seconds, Seconds]:
    """Each time at which SleepECG finds a beat in any lead, and in how many leads it does."""
    marks = np.sort(np.concatenate([run_peer("SleepECG", lead) for lead in leads]))
    found = []
    while len(marks):
        near = np.searchsorted(marks, marks + _SAME_BEAT_S) - np.arange(len(marks))
        first = near.argmax()
        time = np.median(marks[first : first + near[first]])
        together = abs(marks - time) < _REFRACTORY_S
        found.append((time, together.sum()))
        marks = marks[~together]
    times, counts = np.array(sorted(found)).reshape(-1, 2).T
    return times, counts


def with_beats(lead: Record, beats: Seconds) -> Record:
    return replace(lead, beats=beats, labels=np.full(len(beats), "Q"))


def twelve_leads(case: Case) -> Iterator[Trial]:
    """Single leads from a cold start, against the model-labelled beats of all twelve."""
    leads = load_leads(case.source, case.record.name)
    times, counts = votes(leads)
    for name, index in _SCORED_LEADS.items():
        yield from one_lead(case, name, with_beats(leads[index], times[counts >= LEAST_VOTES]))


def one_lead(case: Case, name: str, lead: Record) -> Iterator[Trial]:
    if len(lead.beats) >= _FEWEST_BEATS:
        for detector in case.detectors:
            ticks = score_readings(lead, detect(detector, lead)[1])
            yield case.trial(f"{case.source}, {name}", ticks, detector)
