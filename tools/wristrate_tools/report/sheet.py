"""The body of a short recording's report: its findings in a line, and the whole trace."""

import math

from wristrate_tools.playback.analysis import Analysis
from wristrate_tools.report import findings
from wristrate_tools.report.axes import clock
from wristrate_tools.report.trace import Trace, legend
from wristrate_tools.signals.recording import Recording

# What A4 and Letter have left for the rows, in mm, under the headline and the figures.
_ROOM = 126
# What each line of notes or findings takes of that, and how many characters it holds.
_LINE = 7
_LINE_CHARACTERS = 140
_LOWEST_ROW = 22
_MOST_ROWS_A_PAGE = 4
_ROW_OF_A_LONG_SHEET = 44


def whole_trace(
    recording: Recording, analysis: Analysis, notes: list[str], raw: bool = False
) -> str:
    """The `notes` stand above it, and leave it less of the page."""
    noted = [finding for finding in findings.choose(analysis)[0] if finding.kind]
    trace = Trace(recording, analysis, 0, recording.duration_s, raw)
    rows = len(trace.starts)
    one_page = rows <= _MOST_ROWS_A_PAGE
    texts = [*notes, " ".join(finding.title for finding in noted)]
    room = _ROOM - _LINE * sum(math.ceil(len(text) / _LINE_CHARACTERS) for text in texts)
    paper = trace.paper(max(room // rows, _LOWEST_ROW) if one_page else _ROW_OF_A_LONG_SHEET)
    return (
        f'{_in_a_line(noted, analysis)}<div class="whole{" one-page" if one_page else ""}">'
        f"{trace.rows(paper, noted)}</div>"
        f'<p class="legend">{legend(recording, analysis, paper.mm_per_mv, raw)}</p>'
    )


def _in_a_line(noted: list[findings.Finding], analysis: Analysis) -> str:
    """Findings with the same title share it."""
    times: dict[tuple[str, str], list[str]] = {}
    for finding in noted:
        time = clock(finding.start, analysis.duration_s)
        times.setdefault((finding.topic, finding.title), []).append(time)
    items = "".join(
        f'<li class="{topic}"><b>{title}</b> at {", ".join(its_times)}'
        for (topic, title), its_times in times.items()
    )
    return f'<ul class="noted" aria-label="Findings">{items}</ul>' if items else ""
