"""Ventricular beats against the cardiologists' labels, and false ones in finger recordings."""

from collections import Counter
from collections.abc import Iterable

import numpy as np
from tqdm import tqdm

from wristrate_tools.playback.analysis import Beat, analyze
from wristrate_tools.scoring.beats import Tally, is_scored, match, per_cent
from wristrate_tools.scoring.databases import (
    MITDB_PACED,
    Record,
    cinc_classes,
    is_tuning,
    load,
    record_names,
)
from wristrate_tools.scoring.markdown_table import halves, table

_VENTRICULAR = ("V", "E")
_EITHER_WAY = ("F", "Q")
_WORST = 8
_TARGETS = {
    "mitdb": ("MIT-BIH, unpaced", "94 / 97"),
    "svdb": ("svdb", "86 / 93"),
    "cpsc2021": ("cpsc2021", ""),
}

_METHOD = """\
Labels V and E are ventricular; F and Q count neither way. A ventricular beat that was not detected,
or was called unknown, is missed. A false detection that was called ventricular is false. The first
5 minutes and ventricular flutter are not scored. For MIT-BIH, tuning is DS1 and test is DS2."""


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


def score_record(database: str, name: str) -> Tally:
    record = load(database, name)
    return score_ectopics(record, analyze(record.recording()).beats)


def score_database(database: str) -> dict[str, Tally]:
    names = [n for n in record_names(database) if database != "mitdb" or n not in MITDB_PACED]
    return {name: score_record(database, name) for name in _progress(names, database)}


def count_kinds(database: str, names: Iterable[str]) -> Counter[str]:
    analyses = (analyze(load(database, name).recording()) for name in names)
    return Counter(beat.kind for analysis in analyses for beat in analysis.beats)


def section() -> str:
    scores = {database: score_database(database) for database in _TARGETS}
    totals = []
    for database, (title, target) in _TARGETS.items():
        for half, part in halves(database, scores[database]):
            totals.append([title, half, *_figures(sum(part, Tally())), target * (half == "all")])
    totals.append(["118e06", "tuning", *_figures(score_record("nstdb", "118e06")), "10 false"])
    records = [(db, name, tally) for db in scores for name, tally in scores[db].items()]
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
            table(["Database", *columns, "Target"], totals),
            "The records with the most errors:",
            table(["Record", *columns], worst),
            "Short recordings, from their first beat. Their beats have no labels, but few of them "
            "should be ventricular.",
            table(["Recordings", "Half", "Beats", "Ventricular, %", "Unknown, %"], _short_rows()),
        ]
    )


def _short_rows() -> list[list[object]]:
    classes = cinc_classes()
    normal = [name for name in record_names("cinc2017") if classes[name] == "N"]
    rows: list[list[object]] = []
    for title, database, names in (
        ("ECG-ID, wrists", "ecgiddb", record_names("ecgiddb")),
        ("CinC 2017 class N, fingers", "cinc2017", normal),
    ):
        for half, part in halves(database, {name: name for name in names})[:2]:
            kinds = count_kinds(database, _progress(part, database))
            shares = (per_cent(kinds[kind], kinds.total()) for kind in ("ventricular", "unknown"))
            rows.append([title, half, kinds.total(), *(f"{share:.2f}" for share in shares)])
    return rows


def _figures(tally: Tally) -> list[object]:
    shares = f"{tally.sensitivity:.1f} / {tally.predictivity:.1f}".replace("nan", "–")
    return [tally.found, tally.missed, tally.false, shares]


def _progress(names: list[str], database: str) -> Iterable[str]:
    return tqdm(names, f"Ectopics, {database}", unit="record", leave=False, disable=None)
