"""Ventricular beats and their runs against the cardiologists' labels."""

from collections import Counter
from collections.abc import Iterable
from itertools import groupby

import numpy as np
from tqdm import tqdm

from wristrate_tools.playback.analysis import Analysis, Beat, analyze
from wristrate_tools.report.findings import ventricular_groups
from wristrate_tools.scoring import fingers, wide_stretches
from wristrate_tools.scoring.beats import WINDOW_S, Tally, is_scored, match
from wristrate_tools.scoring.databases import (
    MITDB_PACED,
    Record,
    is_tuning,
    load,
    record_names,
)
from wristrate_tools.scoring.markdown_table import halves, table

_VENTRICULAR = ("V", "E")
_EITHER_WAY = ("F", "Q")
_WORST = 8
_RUN = 3
_TITLES = {"mitdb": "MIT-BIH, unpaced", "svdb": "svdb", "cpsc2021": "cpsc2021"}

_METHOD = """\
Labels V and E are ventricular; F and Q count neither way. A ventricular beat that was not detected,
or was called unknown, is missed. A false detection that was called ventricular is false. The first
5 minutes and ventricular flutter are not scored. For MIT-BIH, tuning is DS1 and test is DS2."""
_RUNS_METHOD = """\
A run is three or more ventricular beats in a row. A labelled one is found if one of ours overlaps
it. One of ours is false if it meets no two labelled V, E or F in a row.
Records are scored whole."""


def score_ectopics(record: Record, beats: list[Beat], from_s: float = 300) -> Tally:
    times = np.array([beat.t for beat in beats])
    called = np.array([beat.kind == "ventricular" for beat in beats] + [False])
    # An undetected beat's partner is -1, which picks the False at the end.
    partners = match(record.beats, times)
    ventricular = np.isin(record.labels, _VENTRICULAR)
    due = ventricular & is_scored(record, record.beats, from_s)
    found = int(called[partners[due]].sum())
    called[partners[ventricular | np.isin(record.labels, _EITHER_WAY)]] = False
    false = int((called[:-1] & is_scored(record, times, from_s)).sum())
    return Tally(found, int(due.sum()) - found, false)


def score_runs(record: Record, beats: list[Beat]) -> Tally:
    groups = ventricular_groups(Analysis(record.duration_s, beats))
    ours = [
        (group[0].t - WINDOW_S, group[-1].t + WINDOW_S) for group in groups if len(group) >= _RUN
    ]
    found = [
        any(start <= run[-1] and run[0] <= stop for start, stop in ours)
        for run in _labelled_runs(record, _VENTRICULAR)
        if len(run) >= _RUN
    ]
    neighbours = _labelled_runs(record, (*_VENTRICULAR, "F"))
    false = [
        not any(sum(start <= t <= stop for t in run) >= 2 for run in neighbours)
        for start, stop in ours
        if is_scored(record, np.array([start, stop]), 0).all()
    ]
    return Tally(sum(found), len(found) - sum(found), sum(false))


def _labelled_runs(record: Record, labels: tuple[str, ...]) -> list[list[float]]:
    marked = zip(np.isin(record.labels, labels), record.beats, strict=True)
    return [[t for _, t in run] for is_one, run in groupby(marked, lambda beat: beat[0]) if is_one]


def score_record(database: str, name: str) -> Tally:
    record = load(database, name)
    return score_ectopics(record, analyze(record.recording()).beats)


def score_database(database: str) -> dict[str, Tally]:
    return score_beats_and_runs(database)[0]


def score_beats_and_runs(database: str) -> tuple[dict[str, Tally], dict[str, Tally]]:
    names = [n for n in record_names(database) if database != "mitdb" or n not in MITDB_PACED]
    beats, runs = {}, {}
    for name in _progress(names, database):
        record = load(database, name)
        found = analyze(record.recording()).beats
        beats[name], runs[name] = score_ectopics(record, found), score_runs(record, found)
    return beats, runs


def count_kinds(database: str, names: Iterable[str]) -> Counter[str]:
    analyses = (analyze(load(database, name).recording()) for name in names)
    return Counter(beat.kind for analysis in analyses for beat in analysis.beats)


def section() -> str:
    scores = {database: score_beats_and_runs(database) for database in _TITLES}
    beats = {database: tallies for database, (tallies, _) in scores.items()}
    runs = {database: scores[database][1] for database in ("mitdb", "svdb")}
    motion = ["118e06", "tuning", *_figures(score_record("nstdb", "118e06"))]
    records = [(db, name, tally) for db in beats for name, tally in beats[db].items()]
    records.sort(key=lambda record: -record[2].missed - record[2].false)
    worst = [
        [f"{db} {name}", "tuning" if is_tuning(db, name) else "test", *_figures(tally)]
        for db, name, tally in records[:_WORST]
    ]
    columns = ["Half", "Found", "Missed", "False", "Se / +P, %"]
    return "\n\n".join(
        [
            "## Ectopic beats",
            _METHOD,
            table(["Database", *columns], [*_totals(beats), motion]),
            "The records with the most errors:",
            table(["Record", *columns], worst),
            _RUNS_METHOD,
            table(["Runs", *columns], _totals(runs)),
            fingers.section(),
            wide_stretches.section(),
        ]
    )


def _totals(scores: dict[str, dict[str, Tally]]) -> list[list[object]]:
    return [
        [_TITLES[database], half, *_figures(sum(part, Tally()))]
        for database, tallies in scores.items()
        for half, part in halves(database, tallies)
    ]


def _figures(tally: Tally) -> list[object]:
    shares = f"{tally.sensitivity:.1f} / {tally.predictivity:.1f}".replace("nan", "–")
    return [tally.found, tally.missed, tally.false, shares]


def _progress(names: list[str], database: str) -> Iterable[str]:
    return tqdm(names, f"Ectopics, {database}", unit="record", leave=False, disable=None)
