"""Trends over the whole recording. Values are binned, so that a day costs no more than an hour.

Plots are SVG that stretches to the page's width. Their labels are HTML, so that those do not.
"""

from collections.abc import Iterable, Sequence
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from wristrate_tools.playback.analysis import Analysis, Beat
from wristrate_tools.report.axes import clock, time_step, value_ticks
from wristrate_tools.report.findings import untrusted_stretches
from wristrate_tools.report.summary import EPOCH_S, length_in_words

_WIDTH = 960
_HEIGHT = 120
_MOST_BINS = 480
_MOST_BARS = 150
# Up to this many beats, each gets a dot of its own.
_MOST_DOTS = 1500
_LONGEST_INTERVAL_MS = 3000
_LEAST_RMSSD_SPAN_MS = 50

Values = NDArray[np.float64]


class _Plot:
    """One chart's scales and marks."""

    def __init__(self, duration_s: float, lowest: float, highest: float) -> None:
        self._duration_s = duration_s
        self.ticks = value_ticks(lowest, highest)
        self.marks: list[str] = []

    def x(self, t: Values) -> Values:
        return t / self._duration_s * _WIDTH

    def y(self, values: Values) -> Values:
        return (self.ticks[-1] - values) / (self.ticks[-1] - self.ticks[0]) * _HEIGHT

    def add(self, style: str, commands: Iterable[str]) -> None:
        if path := "".join(commands):
            self.marks.append(f'<path class="{style}" d="{path}"/>')

    def dots(self, style: str, t: Values, values: Values) -> None:
        """A dot for each value; a crowd is thinned to upright runs of cells two units square."""
        x, y = self.x(t), self.y(values)
        if len(t) <= _MOST_DOTS:
            self.add(f"dots {style}", (f"M{a:.1f} {b:.1f}h0" for a, b in zip(x, y, strict=True)))
            return
        cells, _, _ = np.histogram2d(x, y, (_WIDTH // 2, _HEIGHT // 2), ((0, _WIDTH), (0, _HEIGHT)))
        for shade, least in (("sparse", 1), ("dense", max(2, np.median(cells[cells > 0])))):
            edges = np.argwhere(np.diff(cells >= least, axis=1, prepend=False, append=False))
            runs = edges.reshape(-1, 4) * 2
            self.add(f"{shade} {style}", (f"M{a + 1} {top}V{end}" for a, top, _, end in runs))

    def trend(self, style: str, t: Values, values: Values, bin_s: float, band: bool) -> None:
        """Each bin's median, over its range if `band`. The line breaks at an empty bin."""
        bins, firsts = np.unique(np.floor(t / bin_s + 1e-6), return_index=True)
        x = self.x(np.array([part.mean() for part in np.split(t, firsts[1:])]))
        parts = np.split(self.y(values), firsts[1:])
        top, middle, bottom = np.array([(p.min(), np.median(p), p.max()) for p in parts]).T
        pieces = np.split(np.arange(len(bins)), np.flatnonzero(np.diff(bins) > 1) + 1)

        def line(y: Values, indices: Iterable[int]) -> str:
            return " ".join(f"{x[i]:.1f} {y[i]:.1f}" for i in indices)

        if band:
            self.add(f"band {style}", (f"M{line(top, p)} {line(bottom, p[::-1])}z" for p in pieces))
        self.add(f"line {style}", (f"M{line(middle, piece)}h0" for piece in pieces))


def charts(analysis: Analysis, calibrated: bool) -> str:
    no_st = (
        "No beat could be measured" if calibrated else "Not measured: the signal is uncalibrated"
    )
    bar_s = time_step(analysis.duration_s, _MOST_BARS)
    rate_key = _key("rate", "as displayed") + _key("epoch", "normal beats, per 30 s")
    beat_key = "".join(_key(kind, kind) for kind in ("normal", "ventricular", "unknown"))
    rhythm_key = _key("irregular", "irregular") + _key("epoch", "other epochs")
    rows = (
        ("Rate", "bpm", rate_key, _rate(analysis), "No reading has a number"),
        (
            "Ventricular beats",
            f"per {length_in_words(bar_s)}",
            "",
            _ectopics(analysis, bar_s),
            "None found",
        ),
        ("R-R interval", "ms", beat_key, _intervals(analysis), "No interval was measured"),
        ("RMSSD", "ms, per 30 s", rhythm_key, _rmssd(analysis), "No epoch could be measured"),
        ("ST level", "µV", "", _st_level(analysis), no_st),
    )
    step = time_step(analysis.duration_s, 8)
    times = range(0, int(analysis.duration_s) + 1, step)
    backdrop = _shading(analysis) + _grid(
        f"M{t / analysis.duration_s * _WIDTH:.1f} 0v{_HEIGHT}" for t in times
    )
    axis = "".join(
        f'<span style="left:{t / analysis.duration_s:.2%}">'
        f"{f'{t // 3600} h' if step >= 3600 else clock(t, analysis.duration_s)}</span>"
        for t in times
    )
    return "".join(
        f'<figure class="chart"><figcaption><b>{title}</b> {unit}<span>{key if plot else ""}</span>'
        f"</figcaption>{_draw(plot, title, backdrop, axis) if plot else f'<p>{empty}.</p>'}"
        "</figure>"
        for title, unit, key, plot, empty in rows
    )


def shading_key(analysis: Analysis) -> str:
    reasons = sorted({stretch.reason for stretch in untrusted_stretches(analysis)})
    return "".join(_key(f"shade {_slug(reason)}", f"no rate: {reason}") for reason in reasons)


def _key(style: str, label: str) -> str:
    return f'<i class="key {style}">{label}</i>'


def _slug(reason: str) -> str:
    return reason.replace(" ", "-")


def _grid(commands: Iterable[str]) -> str:
    return f'<path class="grid" d="{"".join(commands)}"/>'


def _draw(plot: _Plot, title: str, backdrop: str, axis: str) -> str:
    heights = plot.y(np.array(plot.ticks, float))
    labels = "".join(
        f'<span style="top:{y / _HEIGHT:.1%}">{tick}</span>'
        for tick, y in zip(plot.ticks, heights, strict=True)
    )
    grid = _grid(f"M0 {y:.1f}h{_WIDTH}" for y in heights)
    return (
        f'<div class="plot"><div class="values">{labels}</div>'
        f'<svg viewBox="0 0 {_WIDTH} {_HEIGHT}" '
        f'preserveAspectRatio="none" role="img" aria-label="{title} over time">'
        f'{backdrop}{grid}{"".join(plot.marks)}</svg><div class="times">{axis}</div></div>'
    )


def _shading(analysis: Analysis) -> str:
    """Stretches with no rate. Where a column holds many readings, its depth is their share."""
    stretches = sorted(untrusted_stretches(analysis), key=lambda stretch: stretch.reason)
    borders = np.linspace(0, analysis.duration_s, _WIDTH // 2 + 1)
    paths = []
    for reason, group in groupby(stretches, lambda stretch: stretch.reason):
        spans = np.array([(start, end) for start, end, _ in group])
        lengths = spans[:, 1] - spans[:, 0]
        total = np.cumsum(lengths)
        untrusted = np.interp(
            borders, spans.ravel(), np.column_stack([total - lengths, total]).ravel()
        )
        depths = np.ceil(np.diff(untrusted) / borders[1] * 3 - 1e-6)
        for depth in (1, 2, 3):
            runs = 2 * np.flatnonzero(np.diff(depths == depth, prepend=False, append=False))
            path = "".join(f"M{a} 0H{b}v{_HEIGHT}H{a}z" for a, b in runs.reshape(-1, 2))
            if path:
                style = f"shade {_slug(reason)}"
                paths.append(f'<path class="{style}" fill-opacity="{depth / 3:.2f}" d="{path}"/>')
    return "".join(paths)


def _columns(rows: Iterable[tuple[float, int | None]]) -> tuple[Values, Values]:
    """The times and values of the rows that have a value."""
    table = np.array([row for row in rows if row[1] is not None], float).reshape(-1, 2)
    return table[:, 0], table[:, 1]


def _rate(analysis: Analysis) -> _Plot | None:
    t, bpm = _columns((reading.t, reading.bpm) for reading in analysis.readings)
    if not len(t):
        return None
    epoch_t, epoch_bpm = _columns((epoch.t, epoch.normal_bpm) for epoch in analysis.epochs)
    both = np.concatenate([bpm, epoch_bpm])
    plot = _Plot(analysis.duration_s, max(0, both.min() - 5), both.max() + 5)
    shortest_bin_s = analysis.duration_s / _MOST_BINS
    update_s = np.ptp([reading.t for reading in analysis.readings[:2]]) or 1
    plot.trend("rate", t, bpm, max(update_s, shortest_bin_s), band=True)
    if len(epoch_t) > 1:
        plot.trend("epoch", epoch_t, epoch_bpm, max(30, shortest_bin_s), band=False)
    else:
        plot.dots("epoch", epoch_t, epoch_bpm)
    return plot


def _ectopics(analysis: Analysis, bar_s: int) -> _Plot | None:
    counts = np.bincount([int(b.t // bar_s) for b in analysis.beats if b.kind == "ventricular"])
    if not len(counts):
        return None
    plot = _Plot(analysis.duration_s, 0, max(2, counts.max()))
    bars = np.flatnonzero(counts)
    starts = bars.astype(float) * bar_s
    lefts = plot.x(starts + 0.1 * bar_s)
    rights = np.minimum(plot.x(starts + 0.9 * bar_s), _WIDTH)
    tops = plot.y(counts[bars].astype(float))
    plot.add(
        "bars ventricular",
        (
            f"M{left:.1f} {_HEIGHT}V{top:.1f}H{right:.1f}V{_HEIGHT}z"
            for left, right, top in zip(lefts, rights, tops, strict=True)
        ),
    )
    return plot


def _interval_columns(beats: Sequence[Beat], kind: str) -> tuple[Values, Values]:
    t, ms = _columns((beat.t, beat.rr_ms) for beat in beats if beat.kind == kind)
    return t, np.minimum(ms, _LONGEST_INTERVAL_MS)


def _intervals(analysis: Analysis) -> _Plot | None:
    kinds = ("unknown", "normal", "ventricular")
    series = {kind: _interval_columns(analysis.beats, kind) for kind in kinds}
    every = np.concatenate([ms for _, ms in series.values()])
    if not len(every):
        return None
    longest = min(every.max() + 50, _LONGEST_INTERVAL_MS)
    plot = _Plot(analysis.duration_s, max(0, every.min() - 50), longest)
    for kind, (t, ms) in series.items():
        plot.dots(kind, t, ms)
    return plot


def _rmssd(analysis: Analysis) -> _Plot | None:
    series = {
        style: _columns(
            (epoch.t - EPOCH_S / 2, epoch.rmssd_ms)
            for epoch in analysis.epochs
            if bool(epoch.irregular) == irregular
        )
        for style, irregular in (("epoch", False), ("irregular", True))
    }
    every = np.concatenate([ms for _, ms in series.values()])
    if not len(every):
        return None
    plot = _Plot(analysis.duration_s, 0, max(every.max(), _LEAST_RMSSD_SPAN_MS))
    for style, (t, ms) in series.items():
        plot.dots(style, t, ms)
    return plot


def _st_level(analysis: Analysis) -> _Plot | None:
    t, uv = _columns((beat.t, beat.st_uv) for beat in analysis.beats)
    if not len(t):
        return None
    # A few wild beats must not flatten the trend.
    lowest, highest = np.percentile(uv, (0.1, 99.9))
    plot = _Plot(analysis.duration_s, min(lowest, -100), max(highest, 100))
    uv = np.clip(uv, plot.ticks[0], plot.ticks[-1])
    plot.dots("st faint", t, uv)
    plot.trend("st", t, uv, max(10, analysis.duration_s / _MOST_BINS), band=False)
    return plot
