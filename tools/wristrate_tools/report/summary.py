"""An analysis in a few lines for people. The terminal and the report show the same ones."""

from bisect import bisect_left
from collections import Counter
from statistics import median_low

from wristrate.computer.rhythm import ENOUGH, EPOCH
from wristrate.sampling import SAMPLE_HZ
from wristrate_tools.playback import headlines, results
from wristrate_tools.playback.analysis import Analysis, Reading
from wristrate_tools.report import wording

KINDS = ("normal", "ventricular", "unknown")
EPOCH_S = EPOCH // SAMPLE_HZ
FAST_WIDE = "fast wide rhythm"
# The display takes this long to find a rate again.
_RECOVERY_S = 6
_ENOUGH_S = ENOUGH // SAMPLE_HZ
_BREAKS = {
    headlines.PAUSE: "a pause",
    headlines.VENTRICULAR_RUN: "a run of ventricular beats",
    headlines.DROPPED_BEATS: "dropped beats",
    headlines.EXTRA_BEATS: "extra beats",
}
_WHOLE = "over the whole recording"


def count_kinds(analysis: Analysis) -> dict[str, int]:
    counts = Counter(beat.kind for beat in analysis.beats)
    return {kind: counts[kind] for kind in KINDS}


def shown_rates(analysis: Analysis) -> list[int]:
    return [reading.bpm for reading in analysis.readings if reading.bpm is not None]


def in_fast_wide(analysis: Analysis, t: float, until_s_after: float = 0) -> bool:
    before = bisect_left(analysis.fast_wide, t, key=lambda stretch: stretch[0])
    return before > 0 and t <= analysis.fast_wide[before - 1][1] + until_s_after


def reason_for(analysis: Analysis, reading: Reading) -> str | None:
    """Why it has no number. The watch cannot tell a fast, wide rhythm from noise, but we can."""
    poor = reading.reason in ("noise", "too weak")
    return FAST_WIDE if poor and in_fast_wide(analysis, reading.t, _RECOVERY_S) else reading.reason


def count_reasons(analysis: Analysis) -> Counter[str]:
    return Counter(filter(None, (reason_for(analysis, reading) for reading in analysis.readings)))


def summarise(analysis: Analysis, calibrated: bool) -> dict[str, tuple[str, str]]:
    """For each topic, its figure and the detail behind it."""
    lines = {"Result": wording.result(analysis)} if analysis.result else {}
    if analysis.result in results.UNREADABLE:
        return lines
    lines["Rate"] = _rate(analysis)
    if reasons := count_reasons(analysis):
        lines["Dashes"] = (
            plural(reasons.total(), "reading"),
            ", ".join(f"{reason} {count:,}" for reason, count in reasons.most_common()),
        )
    lines["Beats"] = _beats(analysis)
    lines["ST level"] = _st_level(analysis, calibrated)
    lines["Rhythm"] = _rhythm(analysis)
    lines["RMSSD"] = _rmssd(analysis)
    if analysis.fast_wide:
        lines["Fast wide"] = _fast_wide(analysis)
    return lines


def _fast_wide(analysis: Analysis) -> tuple[str, str]:
    lengths = [end - start for start, end in analysis.fast_wide]
    count = f"{len(lengths):,} stretches" if len(lengths) > 1 else "one stretch"
    during = [each.bpm for each in analysis.readings if in_fast_wide(analysis, each.t)]
    rates = list(filter(None, during))
    pace = f" at about {median_low(rates)} bpm" if 2 * len(rates) > len(during) else ""
    return length_in_words(sum(lengths)), f"a fast, wide rhythm{pace}, in {count}"


def _rate(analysis: Analysis) -> tuple[str, str]:
    rates = shown_rates(analysis)
    if not rates and analysis.headline in (headlines.SLOW, headlines.FAST):
        return f"{analysis.headline_bpm} bpm", f"beyond the display's range; {wording.USUAL_RATE}"
    if not rates:
        return "none", "no reading can be trusted" if analysis.readings else "too short"
    detail = f"median of {plural(len(rates), 'reading')}, from {min(rates)} to {max(rates)}"
    return f"{median_low(rates)} bpm", f"{detail}; {wording.USUAL_RATE}"


def _beats(analysis: Analysis) -> tuple[str, str]:
    counts = [f"{count:,} {kind}" for kind, count in count_kinds(analysis).items()]
    if early := sum(beat.early for beat in analysis.beats):
        counts[0] += f" with {early:,} early"
    return f"{len(analysis.beats):,}", ", ".join(counts)


def _st_level(analysis: Analysis, calibrated: bool) -> tuple[str, str]:
    levels = [beat.st_uv for beat in analysis.beats if beat.st_uv is not None]
    if not levels:
        return "none", "no beat could be measured" if calibrated else "uncalibrated signal"
    detail = f"median of {plural(len(levels), 'normal beat')}; {wording.USUAL_ST}"
    return f"{median_low(levels):+} µV", detail


def _rhythm(analysis: Analysis) -> tuple[str, str]:
    verdicts = [epoch.irregular for epoch in analysis.epochs if epoch.irregular is not None]
    judged = f"{plural(len(verdicts), 'epoch')} of {EPOCH_S} s judged"
    irregular = analysis.irregular if analysis.result else any(verdicts) if verdicts else None
    if analysis.result == results.FAST_WIDE:
        elsewhere = f", and uneven in {sum(verdicts):,} of {judged}" if any(verdicts) else ""
        return "fast and wide", f"for some or all of the time{elsewhere}"
    if irregular is None:
        return "not judged", _why_not_judged(analysis)
    if analysis.headline in _BREAKS and (
        irregular is False or analysis.headline == headlines.EXTRA_BEATS
    ):
        return "broken", f"by {_BREAKS[analysis.headline]}"
    if irregular:
        return "irregular", f"in {sum(verdicts):,} of {judged}" if any(verdicts) else _WHOLE
    if any(verdicts):
        return "regular", f"but for {sum(verdicts):,} of {judged}"
    return "regular", judged if verdicts else _WHOLE


def _rmssd(analysis: Analysis) -> tuple[str, str]:
    values = [epoch.rmssd_ms for epoch in analysis.epochs if epoch.rmssd_ms is not None]
    rmssd_ms = analysis.rmssd_ms if analysis.result else median_low(values) if values else None
    if rmssd_ms is None:
        return "none", _why_not_judged(analysis)
    source = f"median of {len(values):,} epochs" if len(values) > 1 else "beat-to-beat variation"
    return f"{rmssd_ms} ms", f"{source}; {wording.USUAL_RMSSD}"


def _why_not_judged(analysis: Analysis) -> str:
    if analysis.result == results.TOO_SHORT or analysis.duration_s < _ENOUGH_S - 1:
        return f"it needs {_ENOUGH_S} s of good signal"
    if analysis.result or analysis.epochs:
        return "too few trusted intervals between normal beats"
    return "the computer is off"


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def length_in_words(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.3g} s"
    minutes, seconds = divmod(round(seconds), 60)
    if minutes < 60:
        return f"{minutes} min {seconds} s" if seconds else f"{minutes} min"
    hours, minutes = divmod(minutes, 60)
    return f"{hours} h {minutes} min" if minutes else f"{hours} h"


def printable(text: str) -> str:
    """A file name without the control codes or stray bytes that a terminal or a page would obey."""
    return "".join(character if character.isprintable() else "?" for character in text)
