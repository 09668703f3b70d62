"""The result and the findings, against the classes and labels of the databases."""

from collections.abc import Iterable
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np
from tqdm import tqdm

from wristrate_tools.playback import results
from wristrate_tools.playback.analysis import Analysis, analyze
from wristrate_tools.playback.pauses import SHORTEST_MS
from wristrate_tools.report import findings
from wristrate_tools.report.scope import screened
from wristrate_tools.scoring import st
from wristrate_tools.scoring.beats import per_cent
from wristrate_tools.scoring.databases import (
    FINGERS,
    MITDB_PACED,
    Record,
    cinc_classes,
    is_tuning,
    load,
    record_names,
)
from wristrate_tools.scoring.fast_wide import cold_starts
from wristrate_tools.scoring.markdown_table import table

ALL_FINGERS = (*FINGERS, "cinc2017-hard")
ALARMS = frozenset(("run", "pause", "st", "fast wide"))

_CLASSES = {"N": "Normal (N)", "A": "Class A", "O": "Other rhythm (O)", "~": "Too noisy (~)"}
_RESULTS = (*results.BY_CODE.values(), results.NO_ECG)
_PARTS = {"tuning": True, "test": False}
_SHORTEST_JUDGED_S = 20
# A labelled pause this long is still 2 s when its ends are a few samples off.
_SURE_PAUSE_S = SHORTEST_MS / 1000 + 0.05
# An ST finding meets a labelled peak if it is this near.
_ST_NEAR_S = 60

_FINGERS_METHOD = """\
Whole CinC 2017 recordings, as `wristrate analyze` tells them, in per cent of each class. An alarm
is a finding of a run, a pause, ST or a fast, wide rhythm; none is expected in class N."""
_KEPT_METHOD = f"""\
Real events must still be listed. A MIT-BIH record counts if its labels have a run of three
ventricular beats, or a pause of over 2 s. An ST peak in the QT database's first signal is listed if
an ST finding is within {_ST_NEAR_S} s. The fast, wide rhythms are half minutes cut from
vfdb, each played from a cold start."""


class Outcome(NamedTuple):
    group: str
    result: str | None
    kinds: set[str | None]
    st_uv: float
    rmssd_ms: int | None


class Kept(NamedTuple):
    kept: int
    of: int


def told(record: Record) -> Analysis:
    recording = record.recording()
    return screened(recording, analyze(recording))


def _names(database: str, tuning: bool) -> list[str]:
    return [name for name in record_names(database) if is_tuning(database, name) == tuning]


def _kinds(analysis: Analysis) -> set[str | None]:
    return {finding.kind for finding in findings.choose(analysis)[0]}


def outcomes(group: str, tuning: bool, databases: Iterable[str] = ALL_FINGERS) -> list[Outcome]:
    """Of one class of finger recordings."""
    names = [
        (database, name)
        for database in databases
        for name in _names(database, tuning)
        if cinc_classes(database)[name] == group
    ]
    analyses = (told(load(*name)) for name in tqdm(names, "Results", leave=False, disable=None))
    return [
        Outcome(group, each.result, _kinds(each), st.median_level(each.beats), each.rmssd_ms)
        for each in analyses
    ]


def share_with_result(found: list[Outcome], result: str) -> float:
    return per_cent(sum(outcome.result == result for outcome in found), len(found))


def share_with_alarm(found: list[Outcome]) -> float:
    return per_cent(sum(bool(outcome.kinds & ALARMS) for outcome in found), len(found))


def labelled_kinds(record: Record) -> set[str]:
    runs = (len(list(group)) for label, group in groupby(record.labels) if label == "V")
    pauses = (
        stop - start >= _SURE_PAUSE_S and not any(start <= t <= stop for t, _ in record.flutter)
        for start, stop in pairwise(record.beats)
    )
    present = {"run": max(runs, default=0) > 2, "pause": any(pauses)}
    return {kind for kind in present if present[kind]}


def kept_in_mitdb(tuning: bool) -> dict[str, Kept]:
    """The records that get a finding of each kind, among those whose labels have one."""
    listed: dict[str, list[bool]] = {"run": [], "pause": []}
    for name in sorted(set(_names("mitdb", tuning)) - MITDB_PACED):
        record = load("mitdb", name)
        if due := labelled_kinds(record):
            kinds = _kinds(told(record))
            for kind in due:
                listed[kind].append(kind in kinds)
    return {kind: Kept(sum(found), len(found)) for kind, found in listed.items()}


def kept_st_peaks(tuning: bool) -> Kept:
    listed = []
    for name in _names("qtdb", tuning):
        chosen, _ = findings.choose(told(load("qtdb", name)))
        times = np.array([finding.start for finding in chosen if finding.kind == "st"])
        listed += [bool((abs(times - t) <= _ST_NEAR_S).any()) for t, _, _ in st.episodes(name)]
    return Kept(sum(listed), len(listed))


def cold_fast_wide(tuning: bool) -> list[str | None]:
    """The result of each part that is long enough to have been called regular."""
    parts = (part for name in _names("vfdb", tuning) for part in cold_starts(load("vfdb", name)))
    return [told(part).result for part in parts if part.duration_s >= _SHORTEST_JUDGED_S]


def _kept_rows(part: str, tuning: bool) -> list[list[object]]:
    mitdb, cold = kept_in_mitdb(tuning), cold_fast_wide(tuning)
    kept = {
        "MIT-BIH records with a run, listed": mitdb["run"],
        "MIT-BIH records with a pause, listed": mitdb["pause"],
        "ST peaks, listed": kept_st_peaks(tuning),
        "Fast and wide, and called so": Kept(cold.count(results.FAST_WIDE), len(cold)),
        "Fast and wide, and called regular": Kept(cold.count(results.REGULAR), len(cold)),
    }
    return [[title, part, f"{count} of {of}"] for title, (count, of) in kept.items()]


def _usual(normal: list[Outcome]) -> str:
    st_low, st_high = np.nanpercentile([outcome.st_uv for outcome in normal], (5, 95))
    low, high = np.nanpercentile(np.array([each.rmssd_ms for each in normal], float), (5, 95))
    return (
        f"Nine in ten of the tuning part of class N have an ST level from {st_low:+.0f} to "
        f"{st_high:+.0f} µV, and an RMSSD from {low:.0f} to {high:.0f} ms. The report gives these, "
        "rounded, as usual."
    )


def section() -> str:
    found = {(group, part): outcomes(group, _PARTS[part]) for group in _CLASSES for part in _PARTS}
    rows = [
        [_CLASSES[group], part, len(each)]
        + [f"{share_with_result(each, result):.1f}" for result in _RESULTS]
        + [f"{share_with_alarm(each):.1f}"]
        for (group, part), each in found.items()
    ]
    heads = ["Class", "Part", "Recordings", *(f"`{result}`" for result in _RESULTS), "An alarm"]
    kept = [row for part, tuning in _PARTS.items() for row in _kept_rows(part, tuning)]
    return "\n\n".join(
        [
            "## The result and the findings",
            _FINGERS_METHOD,
            table(heads, rows),
            _usual(found["N", "tuning"]),
            _KEPT_METHOD,
            table(["Events", "Part", "Count"], kept),
        ]
    )
