"""Ventricular beats, their runs, early beats and RMSSD against the cardiologists' labels."""

from collections import Counter
from collections.abc import Iterable
from itertools import groupby
from typing import NamedTuple

import numpy as np
from tqdm import tqdm

from wristrate_tools.playback.analysis import Analysis, Beat, analyze
from wristrate_tools.report.findings import ventricular_groups
from wristrate_tools.scoring import fingers, wide_stretches
from wristrate_tools.scoring.beats import WINDOW_S, Tally, is_scored, match, per_cent
from wristrate_tools.scoring.databases import (
    MITDB_PACED,
    Record,
    is_tuning,
    load,
    record_names,
)
from wristrate_tools.scoring.early import EARLY_LABELS, RmssdTally, score_rmssd
from wristrate_tools.scoring.markdown_table import halves, table

_VENTRICULAR = ("V", "E")
_EITHER_WAY = ("F", "Q")
_WORST = 8
_RUN = 3
_TITLES = {
    "mitdb": "MIT-BIH, unpaced",
    "svdb": "svdb",
    "svdb-more": "svdb-more",
    "cpsc2021": "cpsc2021",
}

_METHOD = """\
Labels V and E are ventricular; F and Q count neither way. A ventricular beat that was not detected,
or was called unknown, is missed. A false detection that was called ventricular is false. The first
5 minutes and ventricular flutter are not scored. For MIT-BIH, tuning is DS1 and test is DS2."""
_RUNS_METHOD = """\
A run is three or more ventricular beats in a row. A labelled one is found if one of ours overlaps
it. One of ours is false if it meets no two labelled V, E or F in a row.
Records are scored whole."""
_EARLY_METHOD = """\
Labels S, A, a and J against our `early`, scored as ventricular beats are. Most that are missed lie
in long runs, such as 1,786 beats of svdb 865, or in a rhythm that has no pace. In several records
of svdb, beats that are plainly early are labelled normal."""
_RMSSD_METHOD = """\
Each epoch with ten differences between labelled normal beats. Ours is wrong if it is off by more
than the larger of 10 ms and 25 %. Wrong is a share of those given."""


class _Scores(NamedTuple):
    ventricular: Tally
    runs: Tally
    early: Tally
    rmssd: RmssdTally


def score_ectopics(record: Record, beats: list[Beat], from_s: float = 300) -> Tally:
    called = [beat.kind == "ventricular" for beat in beats]
    return _score_calls(record, beats, called, _VENTRICULAR, from_s)


def _score_early(record: Record, beats: list[Beat], from_s: float = 300) -> Tally:
    return _score_calls(record, beats, [beat.early for beat in beats], EARLY_LABELS, from_s)


def _score_calls(
    record: Record, beats: list[Beat], calls: list[bool], labels: tuple[str, ...], from_s: float
) -> Tally:
    times = np.array([beat.t for beat in beats])
    # An undetected beat's partner is -1, which picks the False at the end.
    called = np.array([*calls, False])
    partners = match(record.beats, times)
    labelled = np.isin(record.labels, labels)
    due = labelled & is_scored(record, record.beats, from_s)
    found = int(called[partners[due]].sum())
    called[partners[labelled | np.isin(record.labels, _EITHER_WAY)]] = False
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
    scores = _score_all(database)
    return _pick(scores, "ventricular"), _pick(scores, "runs")


def _score_all(database: str, names: Iterable[str] = ()) -> dict[str, _Scores]:
    """Of the named records, or of all."""
    chosen = [
        n for n in names or record_names(database) if database != "mitdb" or n not in MITDB_PACED
    ]
    scores = {}
    for name in _progress(chosen, database):
        record = load(database, name)
        found = analyze(record.recording())
        scores[name] = _Scores(
            score_ectopics(record, found.beats),
            score_runs(record, found.beats),
            _score_early(record, found.beats),
            score_rmssd(record, found.epochs),
        )
    return scores


def _pick(scores: dict[str, _Scores], field: str) -> dict[str, Tally]:
    return {name: getattr(score, field) for name, score in scores.items()}


def count_kinds(database: str, names: Iterable[str]) -> Counter[str]:
    analyses = (analyze(load(database, name).recording()) for name in names)
    return Counter(beat.kind for analysis in analyses for beat in analysis.beats)


def section() -> str:
    scores = {database: _score_all(database) for database in _TITLES}
    holter = {database: scores[database] for database in ("mitdb", "svdb", "svdb-more")}
    beats = {database: _pick(its, "ventricular") for database, its in scores.items()}
    runs = {database: _pick(its, "runs") for database, its in holter.items()}
    early = {database: _pick(its, "early") for database, its in holter.items()}
    motion = ["118e06", "tuning", *_figures(score_record("nstdb", "118e06"))]
    records = [(db, name, tally) for db in beats for name, tally in beats[db].items()]
    records.sort(key=lambda record: -record[2].missed - record[2].false)
    worst = [
        [f"{db} {name}", "tuning" if is_tuning(db, name) else "test", *_figures(tally)]
        for db, name, tally in records[:_WORST]
    ]
    columns = ["Part", "Found", "Missed", "False", "Se / +P, %"]
    return "\n\n".join(
        [
            "## Ectopic beats",
            _METHOD,
            table(["Database", *columns], [*_totals(beats), motion]),
            "The records with the most errors:",
            table(["Record", *columns], worst),
            _RUNS_METHOD,
            table(["Runs", *columns], _totals(runs)),
            _EARLY_METHOD,
            table(["Early beats", *columns], _totals(early)),
            _RMSSD_METHOD,
            table(["RMSSD", "Part", "Epochs", "Given, %", "Wrong, %"], _rmssd_rows(holter)),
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


def _rmssd_rows(scores: dict[str, dict[str, _Scores]]) -> list[list[object]]:
    rows: list[list[object]] = []
    for database, its in scores.items():
        for half, part in halves(database, its):
            epochs, given, wrong = np.sum([score.rmssd for score in part], axis=0)
            shares = (per_cent(given, epochs), per_cent(wrong, given))
            rows.append([_TITLES[database], half, epochs, *(f"{share:.1f}" for share in shares)])
    return rows


def _figures(tally: Tally) -> list[object]:
    shares = f"{tally.sensitivity:.1f} / {tally.predictivity:.1f}".replace("nan", "–")
    return [tally.found, tally.missed, tally.false, shares]


def _progress(names: list[str], database: str) -> Iterable[str]:
    return tqdm(names, f"Ectopics, {database}", unit="record", leave=False, disable=None)
