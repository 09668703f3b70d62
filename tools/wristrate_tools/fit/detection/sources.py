"""The tuning part of the recordings, as stretches in which every beat is known."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
from scipy import signal

from wristrate_tools.fit.synthesis.rhythms import looped
from wristrate_tools.scoring import databases
from wristrate_tools.scoring.beats import match
from wristrate_tools.scoring.databases import Record, Seconds
from wristrate_tools.scoring.peers import peer_beats
from wristrate_tools.scoring.twelve_leads import LEAST_VOTES, with_beats
from wristrate_tools.scoring.twelve_leads import votes as lead_votes

_SHORTEST_S = 12
_SETTLED_S = 1.5
_MARGIN_S = 0.15
_LUDB_LEADS = ("i", "ii", "iii", "avl", "v1", "v3")
_LUDB_REPEATS = 5
# A tachycardia's cycles are counted where they are this fast, this alike and this even.
_COUNTED_S = 9
_CYCLE_S = (0.22, 0.6)
_LEAST_CORRELATION = 0.4
_MOST_UNEVEN = 0.3
# Twelve leads are left out if a beat hangs on a vote or two, as the limb leads share their noise.
_DISPUTED_VOTES = (LEAST_VOTES - 1, LEAST_VOTES)
_PLAUSIBLE_INTERVALS_S = (0.25, 2.2)
# A lead is kept as an artefact if what is left without its beats is this large, and twice theirs.
_LEAST_ARTEFACT_MV = 0.3
_BEAT_SPANS_S = (-0.1, 0.15)


@dataclass(frozen=True)
class Sources:
    """`monitored` and `second_leads` have their publishers' labels, and so has `resting`.

    `hands`, `beginnings` and `tachycardias` are model-labelled. Each of `beginnings` starts with
    an artefact, where nothing is known: that stretch is its `flutter`. `chaos` has no beats.
    `twelve_leads` has each lead of a person, model-labelled by all twelve. `artefacts` are those
    of them that pop or move, with their beats taken out.
    """

    monitored: dict[str, list[Record]]
    second_leads: list[Record]
    resting: list[Record]
    hands: dict[str, list[Record]]
    beginnings: list[Record]
    tachycardias: list[Record]
    chaos: list[Record]
    twelve_leads: dict[str, list[list[Record]]] = field(default_factory=dict)
    artefacts: list[Record] = field(default_factory=list)


def tuning_sources() -> Sources:
    long = ("mitdb", "svdb", "svdb-more")
    whole = {name: _tuning(name) for name in (*long, "cpsc2021", "cudb", "vfdb")}
    twelve_leads = {name: list(_agreed_leads(name)) for name in databases.TWELVE_LEADS}
    classes = databases.cinc_classes("cinc2017-hard")
    fibrillating = [record for record in _tuning("cinc2017-hard") if classes[record.name] == "A"]
    episodes = [(record, episode) for record in whole["vfdb"] for episode in record.episodes]
    chaos = [(record, *span) for record in whole["cudb"] for span in record.flutter]
    chaos += [(r, e.start_s, e.stop_s) for r, e in episodes if e.rhythm in ("VFL", "VF", "VFIB")]
    hands = {
        "wrists": _agreed(_tuning("ecgiddb")),
        "fingers": _agreed([r for name in databases.FINGERS for r in _tuning(name)] + fibrillating),
    }
    return Sources(
        monitored={
            "mitdb": [part for record in whole["mitdb"] for part in _between_flutters(record)],
            "svdb": whole["svdb"] + whole["svdb-more"],
            "cpsc2021": whole["cpsc2021"],
            "cudb": [
                part for record in whole["cudb"] for part in list(_between_flutters(record))[:1]
            ],
        },
        second_leads=[
            part
            for database in long
            for record in whole[database]
            for part in _between_flutters(_second_lead(database, record))
        ],
        resting=[lead for name in _tuning_names("ludb") for lead in _resting_leads(name)],
        hands={
            name: [record.part(record.flutter[0][1], record.duration_s) for record in records]
            for name, records in hands.items()
        },
        beginnings=[r for r in hands["fingers"] if _SETTLED_S < r.flutter[0][1] < _SHORTEST_S],
        tachycardias=[
            counted
            for record, episode in episodes
            if episode.rhythm == "VT"
            for start_s in np.arange(episode.start_s, episode.stop_s - _COUNTED_S, 3)
            for counted in _counted(record.part(start_s, start_s + _COUNTED_S))
        ],
        chaos=[record.part(start, stop) for record, start, stop in chaos if stop - start > 8],
        twelve_leads=twelve_leads,
        artefacts=[
            artefact
            for leads in twelve_leads["cinc2011"]
            for lead in leads
            for artefact in _artefact_in(lead)
        ],
    )


def _tuning_names(database: str) -> list[str]:
    return [n for n in databases.record_names(database) if databases.is_tuning(database, n)]


def _tuning(database: str) -> list[Record]:
    return [databases.load(database, name) for name in _tuning_names(database)]


def _between_flutters(record: Record) -> Iterator[Record]:
    edges = [0, *np.ravel(record.flutter), record.duration_s]
    for start_s, stop_s in zip(edges[::2], edges[1::2], strict=True):
        if stop_s - start_s >= _SHORTEST_S:
            yield record.part(start_s, stop_s)


def _second_lead(database: str, record: Record) -> Record:
    import wfdb

    path = str(databases.database_folder(database) / record.name)
    return replace(record, millivolts=wfdb.rdrecord(path, channels=[1]).p_signal[:, 0])


def _resting_leads(name: str) -> Iterator[Record]:
    """Only the middle of a LUDB record is labelled, so those beats are played several times."""
    import wfdb

    path = str(databases.database_folder("ludb") / name)
    # The headers' gains are wrong: the digital values are µV.
    leads = wfdb.rdrecord(path, channel_names=list(_LUDB_LEADS), physical=False)
    marks = wfdb.rdann(path, "i")
    beats = marks.sample[np.array(marks.symbol) == "N"]
    if len(beats) < 4:
        return
    for microvolts in leads.d_signal.T:
        yield looped(_labelled(name, microvolts / 1000, leads.fs, beats / leads.fs), _LUDB_REPEATS)


def _agreed(records: list[Record]) -> list[Record]:
    """Each record up to the end of the longest stretch in which two other detectors agree."""
    stretches = []
    for record in records:
        one, other = (peer_beats(peer, record) for peer in ("SleepECG", "NeuroKit2"))
        disputed = [*one[match(one, other) < 0], *other[match(other, one) < 0]]
        edges = np.sort([0, *disputed, record.duration_s])
        longest = np.argmax(np.diff(edges))
        inside = one[(one > edges[longest]) & (one < edges[longest + 1])]
        if len(inside) > 5 and inside[-1] - inside[0] >= _SHORTEST_S:
            labelled = _labelled(record.name, record.millivolts, record.fs, inside)
            unknown = ((-1.0, max(inside[0] - _MARGIN_S, 0)),)
            stretches.append(replace(labelled.part(0, inside[-1] + _MARGIN_S), flutter=unknown))
    return stretches


def _agreed_leads(database: str) -> Iterator[list[Record]]:
    for name in _tuning_names(database):
        leads = databases.load_leads(database, name)
        times, votes = lead_votes(leads)
        beats = times[votes >= LEAST_VOTES]
        inside = (times > 2 * _MARGIN_S) & (times < leads[0].duration_s - 2 * _MARGIN_S)
        shortest, longest = _PLAUSIBLE_INTERVALS_S
        gaps = np.diff(beats)
        plausible = len(beats) > 5 and shortest < gaps.min() and gaps.max() < longest
        if plausible and not np.isin(votes[inside], _DISPUTED_VOTES).any():
            yield [with_beats(lead, beats) for lead in leads if np.ptp(lead.millivolts)]


def _artefact_in(lead: Record) -> Iterator[Record]:
    """Scaled so that its sharpest part is 1 mV from top to bottom."""
    before, after = (round(seconds * lead.fs) for seconds in _BEAT_SPANS_S)
    around = np.rint(lead.beats[1:-1] * lead.fs).astype(int)[:, None] + np.arange(before, after)
    beats = lead.millivolts[around]
    usual = np.median(
        beats - np.linspace(beats[:, 0], beats[:, -1], after - before, axis=1), axis=0
    )
    rest = lead.millivolts - lead.millivolts[0]
    rest[around] -= usual
    band = signal.butter(2, (5, 30), "bandpass", fs=lead.fs, output="sos")
    size_mv = np.ptp(signal.sosfilt(band, rest))
    if size_mv > max(_LEAST_ARTEFACT_MV, 2 * np.ptp(usual)):
        yield _labelled(lead.name, rest / size_mv, lead.fs, np.empty(0))


def _counted(record: Record) -> Iterator[Record]:
    """A steady tachycardia with each cycle marked at its steepest slope; else nothing."""
    slow = signal.butter(2, (1.5, 15), "bandpass", fs=record.fs, output="sos")
    wave = signal.sosfiltfilt(slow, np.nan_to_num(record.millivolts))
    shortest, longest = (round(seconds * record.fs) for seconds in _CYCLE_S)
    alike = np.array([wave[lag:] @ wave[:-lag] for lag in range(shortest, longest)]) / (wave @ wave)
    lags, _ = signal.find_peaks(alike, _LEAST_CORRELATION)
    if not len(lags):
        return
    period = shortest + lags[0]
    slope = np.gradient(wave)
    slope *= np.sign(np.sum(slope**3))
    marks, _ = signal.find_peaks(slope, distance=0.7 * period)
    marks = marks[1:-1]
    if np.abs(np.diff(marks) / period - 1).max() <= _MOST_UNEVEN:
        counted = _labelled(record.name, record.millivolts, record.fs, marks / record.fs)
        yield counted.part(counted.beats[0] - 0.1, counted.beats[-1] + 0.1)


def _labelled(name: str, millivolts: Seconds, fs: float, beats: Seconds) -> Record:
    return Record(name, millivolts, fs, beats, np.full(len(beats), "N"))
