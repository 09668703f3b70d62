"""The works that take the databases as they were recorded."""

from collections.abc import Iterator
from dataclasses import replace

from wristrate_tools.scoring.case import FIRST_READING_S, PATIENCE_S, Case, detect, has_number_by
from wristrate_tools.scoring.databases import cinc_classes
from wristrate_tools.scoring.peers import agreed_beats
from wristrate_tools.scoring.readings import Ticks, mean_rate, score_readings
from wristrate_tools.scoring.results import OURS, Trial

_WITHIN_BPM = 5


def long_records(case: Case) -> list[Trial]:
    return case.against_labels(case.source)


def short_records(case: Case) -> list[Trial]:
    """Most are over, or nearly, within the usual five minutes of learning."""
    return case.against_labels(case.source, FIRST_READING_S)


def before_fibrillation(case: Case) -> list[Trial]:
    record = case.record
    onset_s = min((start for start, _ in record.flutter), default=record.duration_s)
    return short_records(case.of(record.part(0, onset_s))) if onset_s > FIRST_READING_S else []


def wrists(case: Case) -> Iterator[Trial]:
    """The first reading against the labelled beats up to it, or all ten if it has too few."""
    record = case.record
    true = mean_rate(record.beats, FIRST_READING_S, FIRST_READING_S)
    true = true or mean_rate(record.beats, record.duration_s, record.duration_s) or 0
    runs = [("ecgiddb", by, "ideal") for by in case.detectors]
    for work, detector, front_end in [*runs, ("ecgiddb, ad8232", OURS, "ad8232")]:
        # The watch does not look ahead, so it can stop once it has shown the first reading.
        signal = record.part(0, FIRST_READING_S + 1) if detector == OURS else record
        _, bpm = detect(detector, signal, front_end)[1][0]
        wrong = bpm is not None and abs(bpm - true) > _WITHIN_BPM
        yield case.trial(work, Ticks(1, bpm is not None, wrong), detector)


def fingers(case: Case) -> Iterator[Trial]:
    """Whether a number comes soon; with the peers, also every reading where two of them agree."""
    record = case.record
    if cinc_classes(case.source)[record.name] == "~":
        return
    with_peers = "NeuroKit2" in case.detectors
    signal = record if with_peers else record.part(0, PATIENCE_S + 1)
    found = {detector: detect(detector, signal) for detector in case.detectors}
    for detector, (_, readings) in found.items():
        yield case.trial(case.source, Ticks(1, has_number_by(readings, PATIENCE_S)), detector)
    if not with_peers:
        return
    beats = agreed_beats(found["SleepECG"][0], found["NeuroKit2"][0], record.duration_s)
    if beats is not None:
        for detector in (OURS, "XQRS"):
            ticks = score_readings(replace(record, beats=beats), found[detector][1])
            yield case.trial(f"{case.source}, agreed", ticks, detector)
