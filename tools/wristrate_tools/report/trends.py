"""The body of a long recording's report: the trends, the findings, and a strip for each."""

from dataclasses import dataclass

from wristrate_tools.playback import results
from wristrate_tools.playback.analysis import Analysis
from wristrate_tools.report import findings
from wristrate_tools.report.axes import clock
from wristrate_tools.report.charts import charts, shading_key
from wristrate_tools.report.findings import STRIP_S, Finding
from wristrate_tools.report.trace import MM_PER_MV, Trace, legend
from wristrate_tools.signals.recording import Recording

# Pins closer than this share of the width go on separate rows, on a wide screen and on a phone.
_PIN_SPACING = {"wide": 0.045, "narrow": 0.1}
# A strip that would end this near a finding's own, and still show the finding, need not grow.
_SLACK_S = 3


@dataclass
class Passage:
    """A strip of one row or more. `numbers` are those of its findings, from 1."""

    start: float
    end: float
    numbers: list[int]


def trends_and_strips(
    anchor: str, recording: Recording, analysis: Analysis, raw: bool = False
) -> str:
    chosen, left_out = findings.choose(analysis)
    strips = "".join(
        _figure(anchor, passage, chosen, recording, analysis, raw)
        for passage in passages(chosen, analysis.duration_s)
    )
    key = f'<p class="legend">{legend(recording, analysis, MM_PER_MV, raw)}</p>'
    if analysis.result in results.UNREADABLE:
        return strips + key
    links = "".join(
        f'<li class="{finding.topic}"><a href="#{anchor}-{n}">{_heading(n, finding, analysis)}</a>'
        for n, finding in enumerate(chosen, 1)
    )
    return f"""<section id="{anchor}-trends">
<h2>Trends <span>{shading_key(analysis)}</span></h2>
{"".join(_pins(anchor, chosen, analysis, screen) for screen in _PIN_SPACING)}
{charts(analysis, recording.calibrated)}
</section>
<section>
<h2>Findings</h2>
<p>The most telling come first{f"; {left_out:,} more have no strip" if left_out else ""}.</p>
<ol>{links}</ol>
{key}
{strips}
</section>"""


def passages(chosen: list[Finding], duration_s: float) -> list[Passage]:
    """Findings near each other share a passage, so that no second is drawn twice."""
    found: list[Passage] = []
    windows = sorted((finding.window(duration_s), n) for n, finding in enumerate(chosen, 1))
    for (start, end), number in windows:
        if not found or start >= found[-1].end:
            found.append(Passage(start, end, [number]))
            continue
        passage = found[-1]
        passage.numbers.append(number)
        if passage.end < max(end - _SLACK_S, min(chosen[number - 1].end + 1, end)):
            passage.end += STRIP_S
    return sorted(found, key=lambda passage: min(passage.numbers))


def _figure(
    anchor: str,
    passage: Passage,
    chosen: list[Finding],
    recording: Recording,
    analysis: Analysis,
    raw: bool,
) -> str:
    shown = {number: chosen[number - 1] for number in sorted(passage.numbers)}
    headings = "".join(
        f'<span class="heading {finding.topic}" id="{anchor}-{number}">'
        f"{_heading(number, finding, analysis)}</span>"
        for number, finding in shown.items()
    )
    trace = Trace(recording, analysis, passage.start, passage.end, raw)
    paper = trace.paper()
    if paper.mm_per_mv != MM_PER_MV and recording.calibrated:
        headings += f"<b>At {paper.mm_per_mv} mm/mV</b>"
    if analysis.result not in results.UNREADABLE:
        headings += f'<a href="#{anchor}-trends">Back to the trends</a>'
    rows = trace.rows(paper, list(shown.values()))
    topic = shown[min(shown)].topic
    return f'<figure class="strip {topic}"><figcaption>{headings}</figcaption>{rows}</figure>\n'


def _heading(number: int, finding: Finding, analysis: Analysis) -> str:
    time = clock(finding.start, analysis.duration_s)
    return f'<span class="pin">{number}</span><b>{finding.title}</b><time>{time}</time>'


def _pins(anchor: str, chosen: list[Finding], analysis: Analysis, screen: str) -> str:
    """A numbered link above the charts for each finding, at its time."""
    rows: list[dict[float, str]] = [{}]
    for number, finding in enumerate(chosen, 1):
        place = (
            (finding.start + min(finding.end, finding.start + STRIP_S)) / 2 / analysis.duration_s
        )
        if rows[-1]:
            rows.append({})
        row = next(row for row in rows if all(abs(place - x) >= _PIN_SPACING[screen] for x in row))
        row[place] = (
            f'<a class="pin {finding.topic}" style="left:{place:.2%}" href="#{anchor}-{number}" '
            f'title="{finding.title}">{number}</a>'
        )
    lines = "".join(f"<div>{''.join(row.values())}</div>" for row in reversed(rows) if row)
    return f'<nav class="pins on-{screen}" aria-label="Findings over time">{lines}</nav>'
