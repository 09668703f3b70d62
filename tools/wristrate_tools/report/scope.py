"""What may be told of a recording, and how much room that takes."""

from dataclasses import replace

from wristrate_tools.playback import headlines, results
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
    analysis = _as_the_watch_told(recording, analysis)
    return replace(analysis, epochs=no_verdicts) if analysis.result == results.POOR else analysis


def _as_the_watch_told(recording: Recording, analysis: Analysis) -> Analysis:
    """A replay hears the last beats out and reads at other moments, which can tip a close call."""
    told = recording.told
    known = told and told.headline in headlines.BY_CODE and told.result in results.BY_CODE
    if not (told and known and analysis.headline):
        return analysis
    headline = headlines.BY_CODE[told.headline]
    return replace(
        analysis,
        result=results.BY_CODE[told.result],
        headline=headline,
        headline_bpm=told.bpm,
        replayed_headline=None if headline == analysis.headline else analysis.headline,
    )
