"""The strip of one finding."""

from wristrate_tools.playback.analysis import Analysis
from wristrate_tools.report.findings import Finding
from wristrate_tools.report.trace import MM_PER_MV, MM_PER_S, PAPER, Trace
from wristrate_tools.signals.recording import Recording

__all__ = ["MM_PER_MV", "MM_PER_S", "PAPER", "strip"]


def strip(recording: Recording, analysis: Analysis, finding: Finding) -> str:
    trace = Trace(recording, analysis, *finding.window(recording.duration_s))
    return trace.rows(trace.paper(), [finding])
