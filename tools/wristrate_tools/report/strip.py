"""A stretch of the unfiltered signal on standard ECG paper. The SVG's unit is the millimetre."""

import math
from bisect import bisect_left

import numpy as np
from numpy.typing import NDArray

from wristrate_tools.playback.analysis import Analysis
from wristrate_tools.report.axes import clock
from wristrate_tools.report.findings import STRIP_S, Finding
from wristrate_tools.signals.recording import Millivolts, Recording

MM_PER_S = 25
MM_PER_MV = 10
_BOX = 5
_LEFT = 2 * _BOX
_WIDTH = _LEFT + STRIP_S * MM_PER_S
_HEADER = 2 * _BOX
_LEAST_ROOM = 4 * _BOX
_MOST_ROOM = 16 * _BOX
_MOST_HZ = 500
# Heights are whole numbers of this part of a millimetre, which keeps the page small.
_STEPS_PER_MM = 20
_LETTERS = {"normal": "N", "ventricular": "V", "unknown": "?"}

PAPER = (
    f'<svg class="paper" aria-hidden="true"><pattern id="paper" width="{_BOX}" height="{_BOX}" '
    'patternUnits="userSpaceOnUse"><path class="fine" d="M1 0v5M2 0v5M3 0v5M4 0v5M0 1h5M0 2h5M0 '
    '3h5M0 4h5"/><path class="bold" d="M0 0h5v5H0z"/></pattern></svg>'
)


def strip(recording: Recording, analysis: Analysis, finding: Finding) -> str:
    start, end = finding.window(recording.duration_s)
    first = int(start * recording.fs)
    start = first / recording.fs
    samples = recording.read(first, min(math.ceil(end * recording.fs), recording.length))
    millivolts, fs = _thin(samples, recording.fs)
    present = millivolts[np.isfinite(millivolts)]
    lowest, level, highest = np.percentile(present, (0, 50, 100)) if len(present) else (0, 0, 0)
    # The scale never changes: the paper grows to suit the signal, up to a limit.
    above = min(max(_whole_boxes(highest - level), 2 * _BOX), _MOST_ROOM // 2)
    below = min(max(_whole_boxes(level - lowest), _LEAST_ROOM - above), _MOST_ROOM // 2)
    baseline = _HEADER + above
    height = baseline + below + _BOX
    y = np.clip(baseline - (millivolts - level) * MM_PER_MV, 0, height)

    def x(t: float) -> float:
        return _LEFT + (min(t, end) - start) * MM_PER_S

    left, right = max(_LEFT, x(finding.start) - 4), min(x(finding.end) + 4, _WIDTH)
    pulse = f'<path class="trace" d="M1 {baseline}h1.5v-{MM_PER_MV}h5v{MM_PER_MV}h1.5"/>'
    times = "".join(
        f'<text class="time" x="{x(t):.1f}" y="{height - 1.3}">'
        f"{clock(t, recording.duration_s)}</text>"
        for t in range(math.ceil(start), math.ceil(end - 0.3), 2)
    )
    return (
        f'<svg width="{_WIDTH}mm" height="{height}mm" viewBox="0 0 {_WIDTH} {height}" role="img" '
        f'aria-label="ECG strip"><rect width="{_WIDTH}" height="{height}" fill="url(#paper)"/>'
        f'<path class="focus" d="M{left:.1f} 0H{right:.1f}v1.2H{left:.1f}z"/>'
        f"{pulse if recording.calibrated else ''}"
        f'<path class="trace signal" d="{_path(y)}" '
        f'transform="translate({_LEFT}) scale({MM_PER_S / fs:.7g} {1 / _STEPS_PER_MM})"/>'
        f"{_beat_labels(analysis, start, end)}{times}</svg>"
    )


def _whole_boxes(millivolts: float) -> int:
    return math.ceil(min(millivolts * MM_PER_MV, _MOST_ROOM) / _BOX) * _BOX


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


def _beat_labels(analysis: Analysis, start: float, end: float) -> str:
    first, stop = (bisect_left(analysis.beats, t, key=lambda beat: beat.t) for t in (start, end))
    labels = []
    for beat in analysis.beats[first:stop]:
        x = _LEFT + (beat.t - start) * MM_PER_S
        labels.append(f'<text class="{beat.kind}" x="{x:.1f}" y="4.8">{_LETTERS[beat.kind]}</text>')
        middle = x - (beat.rr_ms or 0) / 2000 * MM_PER_S
        if beat.rr_ms and middle > _LEFT:
            labels.append(f'<text class="time" x="{middle:.1f}" y="8.3">{beat.rr_ms}</text>')
    return "".join(labels)
