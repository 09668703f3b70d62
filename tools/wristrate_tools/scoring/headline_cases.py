"""Plays half minutes whose rhythm is known, and keeps what the wearer would be told of each."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import NamedTuple

import numpy as np
import pandas as pd
from tqdm import tqdm

from wristrate_tools.playback.analysis import analyze
from wristrate_tools.report.scope import screened
from wristrate_tools.scoring import databases, interruptions, ptbxl
from wristrate_tools.scoring.databases import Record
from wristrate_tools.scoring.fingers import ALL_FINGERS
from wristrate_tools.scoring.stress import random_for
from wristrate_tools.scoring.touches import touches_of
from wristrate_tools.signals.recording import Recording

_HALF_MINUTE_S = 30
# This share of the normal ones is played again with each interruption.
_INTERRUPTED_ONE_IN = 3

# The groups that a recording belongs to, and the recording.
Played = tuple[set[str], Recording]


class Told(NamedTuple):
    """`groups` has PTB-XL's statements, or the names that headline_scores.py uses."""

    person: str
    tuning: bool
    groups: frozenset[str]
    headline: str | None
    p_wave: bool | None


def _resting(_database: str, name: str) -> Iterator[Played]:
    entry = databases.ptbxl_entry(name)
    record = ptbxl.half_minute(ptbxl.labelled_leads(name)[0][0])
    if record is None:
        return
    memberships = {
        "worrying": entry.is_worrying,
        "normal": entry.is_normal,
        "fibrillation": entry.is_fibrillation,
        "extra or breathing": entry.has_extra_beats_or_breathing,
    }
    yield {*entry.codes, *filter(memberships.get, memberships)}, record.recording()
    if entry.is_normal:
        yield from _interrupted(record, interruptions.OF_THE_HEART)


def _finger(database: str, name: str) -> Iterator[Played]:
    record, group = databases.load(database, name), databases.cinc_classes(database)[name]
    if record.duration_s >= _HALF_MINUTE_S:
        record = record.part(0, _HALF_MINUTE_S)
        yield {f"finger {group}"}, record.recording()
        if group == "N":
            yield from _interrupted(record, interruptions.OF_THE_SIGNAL)


def _interrupted(record: Record, ways: dict[str, interruptions.Interruption]) -> Iterator[Played]:
    random = random_for(record)
    if random.integers(_INTERRUPTED_ONE_IN) == 0:
        for group, interrupt in ways.items():
            yield {group}, interrupt(record, random).recording()


def _touched(database: str, name: str) -> Iterator[Played]:
    for recording in touches_of(databases.load(database, name), 3):
        yield {"touch"}, recording


def _long_fibrillation(database: str, name: str) -> Iterator[Played]:
    record = databases.load(database, name)
    for rhythm, start_s, stop_s in record.episodes:
        starts = np.arange(start_s, stop_s - _HALF_MINUTE_S, _HALF_MINUTE_S)
        for t in starts if rhythm == "AFIB" else ():
            yield {"long fibrillation"}, record.part(t, t + _HALF_MINUTE_S).recording()


_SOURCES: dict[str, Callable[[str, str], Iterator[Played]]] = {
    "ptbxl": _resting,
    **dict.fromkeys(ALL_FINGERS, _finger),
    "ecgiddb": _touched,
    "mitdb": _long_fibrillation,
    "cpsc2021": _long_fibrillation,
}


def play_record(source: tuple[str, str]) -> list[Told]:
    """`source` is a database and a record's name."""
    person, tuning = databases.person_of(source[1]), databases.is_tuning(*source)
    told = []
    for groups, recording in _SOURCES[source[0]](*source):
        found = screened(recording, analyze(recording))
        told.append(Told(person, tuning, frozenset(groups), found.headline, found.p_wave))
    return told


def play(sources: Iterable[tuple[str, str]], processes: int | None = None) -> pd.DataFrame:
    """A row of Told for each half minute."""
    sources = list(sources)
    with ProcessPoolExecutor(processes, get_context("spawn")) as pool:
        each = (
            map(play_record, sources)
            if processes == 1
            else pool.map(play_record, sources, chunksize=20)
        )
        counted = tqdm(each, "Headlines", len(sources), False, disable=None)
        return pd.DataFrame([told for of_a_record in counted for told in of_a_record])


def all_sources(tuning: bool | None = None) -> list[tuple[str, str]]:
    return [
        (database, name)
        for database in _SOURCES
        for name in databases.record_names(database)
        if tuning in (None, databases.is_tuning(database, name))
    ]
