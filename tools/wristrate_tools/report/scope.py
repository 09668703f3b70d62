"""What may be told of a recording, and how much room that takes."""

from dataclasses import replace

from wristrate_tools.playback import results
from wristrate_tools.playback.analysis import Analysis, Epoch, Reading
from wristrate_tools.signals.likeness import not_an_ecg
from wristrate_tools.signals.recording import Recording

# The longest guided reading, with a second to spare.
_LONGEST_SHEET_S = 91


def fits_a_sheet(analysis: Analysis) -> bool:
    """Whether the report is the whole trace, and has no trends."""
    return analysis.duration_s <= _LONGEST_SHEET_S


def screened(recording: Recording, analysis: Analysis) -> Analysis:
    """Without the claims that a poor recording, or a signal that is no ECG, cannot bear."""
    no_verdicts = [Epoch(epoch.t, None) for epoch in analysis.epochs]
    if likeness := not_an_ecg(recording):
        return Analysis(
            analysis.duration_s,
            readings=[Reading(each.t, None, results.NO_ECG) for each in analysis.readings],
            epochs=no_verdicts,
            result=results.NO_ECG,
            headline=results.NO_ECG,
            likeness=likeness,
        )
    return replace(analysis, epochs=no_verdicts) if analysis.result == results.POOR else analysis
