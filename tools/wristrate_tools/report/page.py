"""Puts the summary, the charts and the strips together."""

import re
from collections.abc import Sequence
from html import escape
from importlib.metadata import version
from importlib.resources import files
from pathlib import PurePath
from typing import NamedTuple

from wristrate_tools.playback.analysis import Analysis
from wristrate_tools.report import findings, summary
from wristrate_tools.report.axes import clock
from wristrate_tools.report.charts import charts, shading_key
from wristrate_tools.report.strip import MM_PER_MV, MM_PER_S, PAPER, strip
from wristrate_tools.signals.recording import Recording

# Pins closer than this share of the width go on separate rows.
_PIN_SPACING = 0.035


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
<footer>Made by wristrate {version("wristrate")}. Every label is automatic; check it against its
strip.</footer>
</body>
</html>
"""


def chapter(
    number: int, recording: Recording, analysis: Analysis, start_s: float, warnings: Sequence[str]
) -> Chapter:
    """`number` is its place on the page, from 1; `start_s`, where it begins in its file."""
    anchor = f"r{number}"
    folder, name = _split(recording.name)
    warnings = [warning.replace(folder, "") for warning in warnings]
    facts = [summary.length_in_words(analysis.duration_s), f"{recording.fs:g} Hz"]
    if start_s:
        facts.append(f"times count from {start_s:g} s into the file")
    if not recording.calibrated:
        facts.append("uncalibrated")
    figures = "".join(
        f"<div><dt>{topic}</dt><dd><b>{figure}</b> {detail}</dd></div>"
        for topic, (figure, detail) in summary.summarise(analysis, recording.calibrated).items()
    )
    chosen, left_out = findings.choose(analysis)
    strips = "".join(
        f'<figure class="strip {finding.topic}" id="{anchor}-{n}"><figcaption>'
        f"{_heading(n, finding, analysis)}"
        f'<a href="#{anchor}-trends">Back to the trends</a></figcaption>'
        f'<div tabindex="0">{strip(recording, analysis, finding)}</div></figure>\n'
        for n, finding in enumerate(chosen, 1)
    )
    links = "".join(
        f'<li class="{finding.topic}"><a href="#{anchor}-{n}">{_heading(n, finding, analysis)}</a>'
        for n, finding in enumerate(chosen, 1)
    )
    return Chapter(
        name,
        f"""<article id="{anchor}">
<header><h1>{_text(name)}</h1><p>{" · ".join(facts)}</p></header>
{"".join(f'<p class="warning">Warning: {_text(warning)}</p>' for warning in warnings)}
<dl>{figures}</dl>
<section id="{anchor}-trends">
<h2>Trends <span>{shading_key(analysis)}</span></h2>
<nav class="pins" aria-label="Findings over time">{_pins(anchor, chosen, analysis)}</nav>
{charts(analysis, recording.calibrated)}
</section>
<section>
<h2>Findings</h2>
<p>The most telling come first{f"; {left_out:,} more have no strip" if left_out else ""}.</p>
<ol>{links}</ol>
<p>{_scale(recording.calibrated)} N is a normal beat, V a ventricular one and ? unknown; between
them are R-R intervals in ms. The bar along the top marks the finding.</p>
{strips}
</section>
</article>
""",
    )


def _split(path: str) -> tuple[str, str]:
    """The folder and the name. A report is handed on, and a folder can name its owner."""
    name = PurePath(path).name
    return path.removesuffix(name), name


def _text(text: str) -> str:
    return escape(summary.printable(text))


def _scale(calibrated: bool) -> str:
    if calibrated:
        return f"Strips are unfiltered, at {MM_PER_S} mm/s and {MM_PER_MV} mm/mV."
    return (
        f"Strips are unfiltered, at {MM_PER_S} mm/s. "
        "<b>The signal is uncalibrated, so their heights are not millivolts.</b>"
    )


def _heading(number: int, finding: findings.Finding, analysis: Analysis) -> str:
    time = clock(finding.start, analysis.duration_s)
    return f'<span class="pin">{number}</span><b>{finding.title}</b><time>{time}</time>'


def _pins(anchor: str, chosen: list[findings.Finding], analysis: Analysis) -> str:
    """A numbered link above the charts for each finding, at its time."""
    rows: list[dict[float, str]] = [{}]
    for number, finding in enumerate(chosen, 1):
        place = (finding.start + finding.end) / 2 / analysis.duration_s
        if rows[-1]:
            rows.append({})
        row = next(row for row in rows if all(abs(place - x) >= _PIN_SPACING for x in row))
        row[place] = (
            f'<a class="pin {finding.topic}" style="left:{place:.2%}" href="#{anchor}-{number}" '
            f'title="{finding.title}">{number}</a>'
        )
    return "".join(f"<div>{''.join(row.values())}</div>" for row in reversed(rows) if row)
