"""The moments of a recording that deserve a strip. They describe; they never diagnose."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import chain, groupby, pairwise
from statistics import median_low
from typing import NamedTuple

import numpy as np

from wristrate.computer.headlines import FASTEST_USUAL_BPM, SLOWEST_USUAL_BPM
from wristrate_tools.playback import headlines, pauses, results
from wristrate_tools.playback.analysis import Analysis, Beat
from wristrate_tools.report.scope import fits_a_sheet
from wristrate_tools.report.st_peaks import st_peaks
from wristrate_tools.report.summary import (
    EPOCH_S,
    FAST_WIDE,
    in_fast_wide,
    length_in_words,
    reason_for,
    shown_rates,
)

MOST_FINDINGS = 24
STRIP_S = 10
# A strip shows little at its very edge.
_EDGE_S = 0.4
_READING_COVERS_S = 8
_NOTABLE_BPM_CHANGE = 10
# An odd beat is listed only if this many on each side of it are of a known kind.
_NEIGHBOURS = 2

# The order of telling. Within one of these, a larger size comes first.
_FAST_WIDE, _RUN, _LONG_INTERVAL, _IRREGULAR, _DROPPED, _SLOW, _FAST, _ST = range(8)
_PAIR, _SINGLE, _EXTRA, _RATE, _DASHES, _TYPICAL = range(8, 14)
_KINDS = {
    _FAST_WIDE: "fast wide",
    _RUN: "run",
    _LONG_INTERVAL: "pause",
    _IRREGULAR: "irregular",
    _DROPPED: headlines.DROPPED_BEATS,
    _SLOW: headlines.SLOW,
    _FAST: headlines.FAST,
    _ST: "st",
    _PAIR: "ventricular",
    _SINGLE: "ventricular",
    _EXTRA: headlines.EXTRA_BEATS,
}


class Finding(NamedTuple):
    """`topic` is the chart that it belongs to, and the name of its colour."""

    title: str
    topic: str
    start: float
    end: float
    order: tuple[int, float]

    @property
    def kind(self) -> str | None:
        """As the JSON names it. None for a strip that is only there to compare with."""
        return _KINDS.get(self.order[0])

    def window(self, duration_s: float) -> tuple[float, float]:
        """The seconds that its strip shows: all of a short finding, the onset of a long one."""
        lead_in = max((STRIP_S - (self.end - self.start)) / 2, 1)
        start = max(0, min(self.start - lead_in, duration_s - STRIP_S))
        return start, min(start + STRIP_S, duration_s)


_START = Finding("Start of the recording", "dashes", 0, 0, (_TYPICAL, 0))


class Stretch(NamedTuple):
    start: float
    end: float
    reason: str


def untrusted_stretches(analysis: Analysis) -> list[Stretch]:
    """Where readings had no number. Each reading answers for the time since the one before."""
    stretches = []
    start = 0.0
    for reason, readings in groupby(analysis.readings, partial(reason_for, analysis)):
        *_, last = readings
        if reason:
            stretches.append(Stretch(start, last.t, reason))
        start = last.t
    return stretches


def choose(analysis: Analysis) -> tuple[list[Finding], int]:
    """The most telling findings in order, and how many were left out.

    Each kind takes a turn, so that a thousand beats of one kind cannot crowd out the rest.
    """
    if analysis.result in results.UNREADABLE:
        return [_START], 0
    groups = _credible_groups(analysis)
    queues = [
        _fast_wide(analysis),
        _runs(groups),
        _long_intervals(analysis),
        _irregular(analysis),
        _dropped_beats(analysis),
        _fast_runs(analysis),
        _unusual_rate(analysis),
        _st_episodes(analysis),
        _single_beats(groups),
        _extra_beats(analysis),
        _rate_extremes(analysis),
        _dashes(analysis),
        _typical(analysis),
    ]
    turns = [queue[turn] for turn in range(MOST_FINDINGS) for queue in queues if turn < len(queue)]
    chosen: list[Finding] = []
    # The spans in which ventricular beats are in full view already.
    views: list[tuple[float, float]] = []
    for finding in turns:
        if len(chosen) < MOST_FINDINGS and not _is_in_view(finding, views):
            chosen.append(finding)
            if finding.topic == "ectopic" and not fits_a_sheet(analysis):
                start, end = finding.window(analysis.duration_s)
                views.append((start + _EDGE_S, end - _EDGE_S))
    listed = set(chosen)
    left_out = sum(
        not (finding in listed or _is_in_view(finding, views)) for finding in chain(*queues)
    )
    return sorted(chosen, key=lambda finding: (finding.order, finding.start)), left_out


def _is_in_view(finding: Finding, views: list[tuple[float, float]]) -> bool:
    """A run is listed even so."""
    return finding.order[0] in (_PAIR, _SINGLE) and any(
        start <= finding.start and finding.end <= end for start, end in views
    )


def _stretch(words: str, topic: str, start: float, end: float, place: int) -> Finding:
    title = f"{words} for {length_in_words(end - start)}"
    return Finding(title, topic, start, end, (place, start - end))


def _fast_wide(analysis: Analysis) -> list[Finding]:
    findings = [
        _stretch("Fast, wide rhythm", "wide", start, end, _FAST_WIDE)
        for start, end in analysis.fast_wide
    ]
    return sorted(findings, key=lambda finding: finding.order)


def _irregular(analysis: Analysis) -> list[Finding]:
    findings = []
    for irregular, group in groupby(analysis.epochs, lambda epoch: epoch.irregular):
        ends = [epoch.t for epoch in group]
        if irregular:
            start = ends[0] - EPOCH_S
            findings.append(_stretch("Irregular rhythm", "irregular", start, ends[-1], _IRREGULAR))
    if analysis.irregular and not findings and analysis.headline in (None, results.IRREGULAR):
        return [_stretch("Irregular rhythm", "irregular", 0, analysis.duration_s, _IRREGULAR)]
    return sorted(findings, key=lambda finding: finding.order)


def ventricular_groups(analysis: Analysis) -> Iterator[list[Beat]]:
    """Ventricular beats that follow each other with no gap in the signal between them."""
    group: list[Beat] = []
    for beat in analysis.beats:
        if group and (beat.kind != "ventricular" or not beat.rr_ms):
            yield group
            group = []
        if beat.kind == "ventricular":
            group.append(beat)
    if group:
        yield group


def _credible_groups(analysis: Analysis) -> list[list[Beat]]:
    """All runs, but no single beat or pair among unknown ones, where it is most often noise."""
    beats = analysis.beats
    unknown = [index for index, beat in enumerate(beats) if beat.kind == "unknown"]
    in_noise = {
        beat.t
        for index in unknown
        for beat in beats[max(0, index - _NEIGHBOURS) : index + _NEIGHBOURS + 1]
    }
    return [
        group
        for group in ventricular_groups(analysis)
        if len(group) > 2 or not (group[0].t in in_noise or group[-1].t in in_noise)
    ]


def _runs(groups: list[list[Beat]]) -> list[Finding]:
    runs = [
        Finding(
            f"{len(group):,} ventricular beats in a row",
            "ectopic",
            group[0].t,
            group[-1].t,
            (_RUN if len(group) > 2 else _PAIR, -len(group)),
        )
        for group in groups
        if len(group) > 1
    ]
    return sorted(_spread(runs), key=lambda finding: finding.order)


def _single_beats(groups: list[list[Beat]]) -> list[Finding]:
    times = [group[0].t for group in groups if len(group) == 1]
    return _spread([Finding("Ventricular beat", "ectopic", t, t, (_SINGLE, 0)) for t in times])


def _spread(findings: list[Finding]) -> list[Finding]:
    """Reordered so that the first few, however many are taken, come from all over the recording."""
    golden_steps = np.arange(len(findings)) * 0.6180339887 % 1
    return [findings[index] for index in np.argsort(np.argsort(golden_steps))]


def _long_intervals(analysis: Analysis) -> list[Finding]:
    findings = [
        Finding(
            f"R-R interval of {beat.rr_ms / 1000:.1f} s",
            "interval",
            before.t,
            beat.t,
            (_LONG_INTERVAL, -beat.rr_ms),
        )
        for before, beat in pairwise(analysis.beats)
        # Between unknown beats, the gap is more likely a beat lost in noise.
        if beat.rr_ms
        and beat.rr_ms >= pauses.SHORTEST_MS
        and {before.kind, beat.kind} != {"unknown"}
        and beat.t not in analysis.noisy_pauses
        and not in_fast_wide(analysis, (before.t + beat.t) / 2)
    ]
    # The firmware's pauses are all listed, with one that no beat ended.
    listed = {finding.start for finding in findings}
    findings += [
        Finding(f"No beat for {end - start:.1f} s", "interval", start, end, (_LONG_INTERVAL, -ms))
        for start, end in _spans(analysis, headlines.PAUSE)
        if start not in listed and (ms := 1000 * (end - start))
    ]
    return sorted(findings, key=lambda finding: finding.order)


def _spans(analysis: Analysis, headline: str) -> list[tuple[float, float]]:
    return [(each.start, each.end) for each in analysis.patterns if each.headline == headline]


def _spans_of_the_headline(analysis: Analysis, headline: str) -> list[tuple[float, float]]:
    """Under a graver headline these are a part of it, or would crowd out its own findings."""
    return _spans(analysis, headline) if analysis.headline == headline else []


def _dropped_beats(analysis: Analysis) -> list[Finding]:
    """Each pattern starts with one gap and ends with another."""
    spans = _spans_of_the_headline(analysis, headlines.DROPPED_BEATS)
    starts, ends = {start for start, _ in spans}, {end for _, end in spans}
    gaps = pairwise(beat.t for beat in analysis.beats) if spans else ()
    return _spread(
        [
            Finding("Dropped beat", "interval", start, end, (_DROPPED, 0))
            for start, end in gaps
            if start in starts or end in ends
        ]
    )


def _fast_runs(analysis: Analysis) -> list[Finding]:
    spans = _spans_of_the_headline(analysis, headlines.FAST)
    findings = [_stretch("Sudden fast run", "rate", start, end, _FAST) for start, end in spans]
    return sorted(findings, key=lambda finding: finding.order)


def _unusual_rate(analysis: Analysis) -> list[Finding]:
    """Where the rate that the headline is about was shown, or the nearest to it."""
    place = {headlines.SLOW: _SLOW, headlines.FAST: _FAST}.get(analysis.headline or "")
    bpm = analysis.headline_bpm
    if place is None or not bpm or SLOWEST_USUAL_BPM <= bpm <= FASTEST_USUAL_BPM:
        return []
    nearest = min(analysis.readings, key=lambda reading: abs((reading.bpm or math.inf) - bpm))
    return [_at_reading(f"Rate of {bpm} bpm", "rate", nearest.t, (place, 0))]


def _extra_beats(analysis: Analysis) -> list[Finding]:
    """Only the first, as each is marked on the trace."""
    spans = _spans_of_the_headline(analysis, headlines.EXTRA_BEATS)
    return [Finding("First extra beat", "ectopic", t, t, (_EXTRA, 0)) for t, _ in spans[:1]]


def _st_episodes(analysis: Analysis) -> list[Finding]:
    findings = [
        Finding(peak.title(), "st", peak.t, peak.t, (_ST, -abs(peak.uv - peak.usual_uv)))
        for peak in st_peaks(analysis.beats)
    ]
    return sorted(findings, key=lambda finding: finding.order)


def _at_reading(title: str, topic: str, t: float, order: tuple[int, float]) -> Finding:
    return Finding(title, topic, max(0, t - _READING_COVERS_S), t, order)


def _rate_extremes(analysis: Analysis) -> list[Finding]:
    rates = shown_rates(analysis)
    findings = []
    for word, bpm in (("Highest", max(rates)), ("Lowest", min(rates))) if rates else ():
        change = abs(bpm - median_low(rates))
        if change >= _NOTABLE_BPM_CHANGE:
            t = next(reading.t for reading in analysis.readings if reading.bpm == bpm)
            findings.append(_at_reading(f"{word} rate, {bpm} bpm", "rate", t, (_RATE, -change)))
    return findings


def _dashes(analysis: Analysis) -> list[Finding]:
    """The longest stretch for each reason. A fast, wide rhythm is a finding already."""
    by_length = sorted(untrusted_stretches(analysis), key=lambda each: each.end - each.start)
    return [
        Finding(
            f"No rate for {length_in_words(end - start)}: {reason}",
            "dashes",
            start,
            end,
            (_DASHES, start - end),
        )
        for start, end, reason in {stretch.reason: stretch for stretch in by_length}.values()
        if reason != FAST_WIDE
    ]


def _typical(analysis: Analysis) -> list[Finding]:
    """Something to compare the rest with: the usual rate, with as few odd beats as can be."""
    shown = [reading for reading in analysis.readings if reading.bpm]
    if not shown:
        return [] if analysis.readings else [_START]
    ends = np.array([reading.t for reading in shown])
    rates = np.array([reading.bpm for reading in shown], int)
    usual_ms = 60_000 / float(np.median(rates))
    others = [
        beat.t
        for beat in analysis.beats
        if beat.kind != "normal" or abs((beat.rr_ms or 0) - usual_ms) > usual_ms / 5
    ]
    intruders = np.searchsorted(others, ends + 1) - np.searchsorted(others, ends - STRIP_S + 1)
    best = shown[int(np.argmin(np.abs(rates - np.median(rates)) + 5 * intruders))]
    return [_at_reading(f"Typical stretch, {best.bpm} bpm", "rate", best.t, (_TYPICAL, 0))]
