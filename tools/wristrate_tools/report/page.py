"""Puts each recording's heading, headline and figures over its sheet or its trends."""

import re
from collections.abc import Sequence
from html import escape
from importlib.metadata import version
from importlib.resources import files
from pathlib import PurePath
from typing import NamedTuple

from wristrate_tools.playback.analysis import Analysis
from wristrate_tools.report import summary, wording
from wristrate_tools.report.banner import banner
from wristrate_tools.report.scope import fits_a_sheet
from wristrate_tools.report.sheet import whole_trace
from wristrate_tools.report.trace import PAPER
from wristrate_tools.report.trends import trends_and_strips
from wristrate_tools.report.usual_beat import usual_beat_figure
from wristrate_tools.signals.recording import Recording


class Chapter(NamedTuple):
    """One recording's part of the page."""

    name: str
    html: str

    def anchor(self) -> str:
        found = re.match(r'<article id="(\w+)"', self.html)
        return found[1] if found else ""


def document(chapters: Sequence[Chapter]) -> str:
    style = (files(__package__) / "style.css").read_text("utf-8")
    several = len(chapters) > 1
    title = f"{len(chapters)} recordings" if several else _text(chapters[0].name)
    links = "".join(f'<a href="#{each.anchor()}">{_text(each.name)}</a>' for each in chapters)
    return f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>{title}: wristrate report</title>
<style>{style}</style>
</head>
<body>
{PAPER}
{f'<nav class="files">{links}</nav>' if several else ""}
{"".join(chapter.html for chapter in chapters)}
</body>
</html>
"""


def chapter(
    number: int,
    recording: Recording,
    analysis: Analysis,
    start_s: float,
    warnings: Sequence[str],
    raw: bool = False,
) -> Chapter:
    """`number` is its place on the page, from 1; `start_s`, where it begins in its file.

    A `raw` trace keeps its hum and wander.
    """
    anchor = f"r{number}"
    folder, name = _split(recording.name)
    notes = [f"Warning: {_text(warning.replace(folder, ''))}" for warning in warnings]
    if analysis.inverted:
        notes.append(wording.INVERTED)
    if fits_a_sheet(analysis):
        style, body = "sheet", whole_trace(recording, analysis, notes, raw)
    else:
        style, body = "long", trends_and_strips(anchor, recording, analysis, raw)
    return Chapter(
        name,
        f"""<article id="{anchor}" class="{style}">
<header><h1>{_text(name)}</h1><p>{" · ".join(_facts(recording, start_s))}</p></header>
<div class="top"><div>{banner(analysis)}{_figures(recording, analysis)}</div>
{usual_beat_figure(analysis, recording.calibrated)}</div>
{"".join(f'<p class="warning">{note}</p>' for note in notes)}
{body}
<footer>{wording.NO_MEDICAL_DEVICE} Made by wristrate {version("wristrate")}.</footer>
</article>
""",
    )


def _split(path: str) -> tuple[str, str]:
    """The folder and the name. A report is handed on, and a folder can name its owner."""
    name = PurePath(path).name
    return path.removesuffix(name), name


def _text(text: str) -> str:
    return escape(summary.printable(text))


def _facts(recording: Recording, start_s: float) -> list[str]:
    recorded = recording.recorded
    facts = [
        f"{recorded.day} {recorded:%B %Y, %H:%M %Z}".strip() if recorded else "Undated",
        summary.length_in_words(recording.duration_s),
        _text(recording.lead or "lead not named"),
        f"{recording.fs:g} Hz",
    ]
    if start_s:
        facts.append(f"times count from {start_s:g} s into the file")
    if not recording.calibrated:
        facts.append("uncalibrated")
    return facts


def _figures(recording: Recording, analysis: Analysis) -> str:
    told = {"Result", "Rhythm"} if analysis.fast_wide else {"Result"}
    if fits_a_sheet(analysis):
        # The result tells the rhythm, and the trace shows the rest.
        told |= {"Rhythm", "Dashes", "Fast wide"}
    figures = "".join(
        f"<div><dt>{topic}</dt><dd><b>{figure}</b> {detail.replace('; ', '<br>')}</dd></div>"
        for topic, (figure, detail) in summary.summarise(analysis, recording.calibrated).items()
        if topic not in told
    )
    return f"<dl>{figures}</dl>" if figures else ""
