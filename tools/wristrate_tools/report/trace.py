"""Stretches of the signal on standard ECG paper. The SVG's unit is the millimetre.

A row of 10 s is two halves, so that a phone can show one under the other.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wristrate_tools.playback import results
from wristrate_tools.playback.analysis import Analysis
from wristrate_tools.report import cleaning
from wristrate_tools.report.axes import clock
from wristrate_tools.report.findings import STRIP_S, Finding
from wristrate_tools.signals.recording import Millivolts, Recording

MM_PER_S = 25
MM_PER_MV = 10
_BOX = 5
_HALF_S = STRIP_S / 2
_HALF_WIDTH = STRIP_S * MM_PER_S // 2
_PULSE_WIDTH = 2 * _BOX
# A box for the labels along the top, and one for the times along the bottom.
_MARGINS = 2 * _BOX
_LEAST_ROOM = 5 * _BOX
_TALLEST_ROW = 18 * _BOX
# Less than this at the end is not worth a row.
_STUB_S = 0.12
_MOST_HZ = 500
# Sound cards give far more samples than are worth cleaning.
_MOST_HZ_CLEANED = 4000
# A shorter interval has no room for its figure.
_SHORTEST_LABELLED_MS = 450
# Heights are whole numbers of this part of a millimetre, which keeps the page small.
_STEPS_PER_MM = 20
_FILTERS = "Filtered for mains hum (50 or 60 Hz) and for wander (under 0.5 Hz, zero phase)"
_LETTERS = {"normal": "N", "ventricular": "V", "unknown": "?"}

PAPER = (
    f'<svg class="paper" aria-hidden="true"><pattern id="paper" width="{_BOX}" height="{_BOX}" '
    'patternUnits="userSpaceOnUse"><path class="fine" d="M1 0v5M2 0v5M3 0v5M4 0v5M0 1h5M0 2h5M0 '
    '3h5M0 4h5"/><path class="bold" d="M0 0h5v5H0z"/></pattern></svg>'
)


class Paper(NamedTuple):
    """The `height` of a row, and the `baseline` on which its median lies, from the top."""

    mm_per_mv: int
    height: int
    baseline: int


class Trace:
    """The rows from `start` to `end`, upright, with their beats and findings marked.

    Hum and wander are taken out, unless it is `raw`.
    """

    def __init__(
        self, recording: Recording, analysis: Analysis, start: float, end: float, raw: bool = False
    ) -> None:
        self._recording = recording if raw else _cleaned(recording, start, end)
        self._beats = [] if analysis.result in results.UNREADABLE else analysis.beats
        self._sign = -1 if analysis.inverted else 1
        self._end = min(end, recording.duration_s)
        count = max(1, math.ceil((self._end - start - _STUB_S) / STRIP_S))
        self.starts = [start + STRIP_S * row for row in range(count)]

    def paper(self, tallest: int = _TALLEST_ROW) -> Paper:
        """It grows to suit the signal. Beats that are too tall for it get half the gain."""
        rows = [self._read(start, STRIP_S)[0] for start in self.starts]
        seconds = [
            part - _level(row)
            for row in rows
            for part in np.array_split(row, math.ceil(len(row) / self._recording.fs) or 1)
            if np.isfinite(part).any()
        ] or [np.zeros(1)]
        highs = np.array([np.nanmax(part) for part in seconds])
        lows = np.array([np.nanmin(part) for part in seconds])
        # A beat may reach into the margins, and an artefact may leave the paper.
        fits = np.median(highs - lows) * MM_PER_MV <= tallest - _BOX
        gain = MM_PER_MV if fits else MM_PER_MV // 2
        room = tallest - _MARGINS
        above, below = (np.clip(gain * reach, 1, room) for reach in (highs.max(), -lows.min()))
        if above + below > room:
            above, below = (np.clip(gain * np.median(reach), 1, room) for reach in (highs, -lows))
        else:
            room = min(room, max(_LEAST_ROOM, math.ceil((above + below) / _BOX) * _BOX))
        baseline = _BOX + round(above + (room - above - below) / 2)
        return Paper(gain, room + _MARGINS, max(baseline, gain + 1))

    def rows(self, paper: Paper, marked: Sequence[Finding]) -> str:
        return "".join(self._row(start, paper, marked) for start in self.starts)

    def _read(self, start: float, seconds: float) -> tuple[Millivolts, float]:
        """The samples, with one more so that neighbours join, and the time of the first."""
        fs = self._recording.fs
        stop = min(round(min(start + seconds, self._end) * fs) + 1, self._recording.length)
        first = min(round(start * fs), stop)
        return self._sign * self._recording.read(first, stop), first / fs

    def _row(self, start: float, paper: Paper, marked: Sequence[Finding]) -> str:
        level = _level(self._read(start, STRIP_S)[0])
        rise = paper.mm_per_mv
        pulse = f'<path class="trace" d="M1 {paper.baseline}h1.5v-{rise}h5v{rise}h1.5"/>'
        parts = [_svg("pulse", _PULSE_WIDTH, paper, pulse if self._recording.calibrated else "")]
        for half in (start, start + _HALF_S):
            if half == start or half < self._end - _STUB_S:
                marks = _bars(half, marked) + self._signal(half, level, paper)
                parts.append(_svg("half", _HALF_WIDTH, paper, marks + self._labels(half, paper)))
        return f'<div class="row" role="img" aria-label="ECG strip">{"".join(parts)}</div>'

    def _signal(self, start: float, level: float, paper: Paper) -> str:
        samples, first_s = self._read(start, _HALF_S)
        millivolts, fs = _thin(samples, self._recording.fs)
        y = np.clip(paper.baseline - (millivolts - level) * paper.mm_per_mv, 0, paper.height)
        return (
            f'<path class="trace signal" d="{_path(y)}" transform="translate('
            f'{(first_s - start) * MM_PER_S:.2f}) scale({MM_PER_S / fs:.7g} {1 / _STEPS_PER_MM})"/>'
        )

    def _labels(self, start: float, paper: Paper) -> str:
        end = min(start + _HALF_S, self._end)
        labels = [
            (t + 0.02, paper.height - 1.2, "time start", clock(t, self._recording.duration_s))
            for t in range(math.ceil(start), math.ceil(end - 0.4))
            if t % 5 == 0 or (t % 5 == 1 and t - 1 < start)
        ]
        first = bisect_left(self._beats, start, key=lambda beat: beat.t)
        last = bisect_left(self._beats, end, key=lambda beat: beat.t)
        for beat in self._beats[first : last + 1]:
            style, letter = ("early", "E") if beat.early else (beat.kind, _LETTERS[beat.kind])
            labels.append((beat.t, 4.4, style, letter))
            if beat.rr_ms and beat.rr_ms >= _SHORTEST_LABELLED_MS:
                labels.append((beat.t - beat.rr_ms / 2000, 4.2, "time", str(beat.rr_ms)))
        return "".join(
            f'<text class="{style}" x="{(t - start) * MM_PER_S:.1f}" y="{y:g}">{text}</text>'
            for t, y, style, text in labels
            if start <= t < end
        )


def legend(recording: Recording, analysis: Analysis, mm_per_mv: int, raw: bool = False) -> str:
    """The scale, and what the marks mean."""
    filters = "Unfiltered" if raw else _FILTERS
    words = f"{filters}, at {MM_PER_S} mm/s and {mm_per_mv} mm/mV."
    if not recording.calibrated:
        words = (
            f"{filters}, at {MM_PER_S} mm/s. "
            "<b>The signal is uncalibrated, so its heights are not millivolts.</b>"
        )
    if analysis.result in results.UNREADABLE:
        return words
    return (
        f"{words} N is a normal beat, E an early one, V a ventricular one and ? unknown; "
        "between them are R-R intervals in ms. A bar marks a finding."
    )


def _cleaned(recording: Recording, start: float, end: float) -> Recording:
    """With the same times, but to be read only from `start` to `end`."""
    group = math.ceil(recording.fs / _MOST_HZ_CLEANED)
    fs, length = recording.fs / group, recording.length // group
    stop = min(round((end + cleaning.REACH_S) * fs), length)
    first = min(max(0, round((start - cleaning.REACH_S) * fs)), stop)
    step = round(STRIP_S * fs)
    pieces = [
        recording.read(at * group, min(at + step, stop) * group) for at in range(first, stop, step)
    ]
    samples = cleaning.cleaned(np.concatenate([[], *pieces]).reshape(-1, group).mean(axis=1), fs)
    return replace(
        recording, fs=fs, length=length, read=lambda a, b: samples[a - first : b - first]
    )


def _level(millivolts: Millivolts) -> float:
    present = millivolts[np.isfinite(millivolts)]
    return float(np.median(present)) if len(present) else 0


def _svg(style: str, width: int, paper: Paper, marks: str) -> str:
    return (
        f'<svg class="{style}" width="{width}mm" height="{paper.height}mm" '
        f'viewBox="0 0 {width} {paper.height}" preserveAspectRatio="xMinYMin slice">'
        f'<rect width="{width}" height="{paper.height}" fill="url(#paper)"/>{marks}</svg>'
    )


def _bars(start: float, marked: Sequence[Finding]) -> str:
    """The most telling finding lies on top."""
    bars = []
    for finding in reversed(marked):
        left = max((finding.start - start) * MM_PER_S - 4, 0)
        right = min((finding.end - start) * MM_PER_S + 4, _HALF_WIDTH)
        if left < right:
            shape = f"M{left:.1f} 0H{right:.1f}v1.2H{left:.1f}z"
            bars.append(f'<path class="focus {finding.topic}" d="{shape}"/>')
    return "".join(bars)


def _thin(millivolts: Millivolts, fs: float) -> tuple[Millivolts, float]:
    """At most _MOST_HZ points a second. Each group keeps both its extremes, so no spike is lost."""
    size = math.ceil(2 * fs / _MOST_HZ)
    if size <= 2:
        return millivolts, fs
    groups = millivolts[: len(millivolts) // size * size].reshape(-1, size)
    extremes = np.sort(np.column_stack([groups.argmin(axis=1), groups.argmax(axis=1)]))
    return np.take_along_axis(groups, extremes, axis=1).ravel(), 2 * fs / size


def _path(y: NDArray[np.float64]) -> str:
    """One unit across for each sample, with the pen lifted over gaps."""
    edges = np.flatnonzero(np.diff(np.isfinite(y), prepend=False, append=False))
    pieces = []
    for first, stop in edges.reshape(-1, 2):
        steps = np.rint(y[first:stop] * _STEPS_PER_MM).astype(int)
        pieces.append(f"M{first} {steps[0]}l0 0" + "".join(f" 1{d:+}" for d in np.diff(steps)))
    return "".join(pieces)
