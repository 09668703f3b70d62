"""The strip of one finding, unfiltered, as it has no legend to say otherwise."""

from wristrate_tools.playback.analysis import Analysis
from wristrate_tools.report.findings import Finding
from wristrate_tools.report.trace import MM_PER_MV, MM_PER_S, PAPER, Trace
from wristrate_tools.signals.recording import Recording

__all__ = ["MM_PER_MV", "MM_PER_S", "PAPER", "strip"]


def strip(recording: Recording, analysis: Analysis, finding: Finding) -> str:
    trace = Trace(recording, analysis, *finding.window(recording.duration_s), raw=True)
    return trace.rows(trace.paper(), [finding])
