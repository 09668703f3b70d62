"""An analysis in a few lines for people. The terminal and the report show the same ones."""

from collections import Counter
from statistics import median_low

from wristrate_tools.playback.analysis import Analysis

KINDS = ("normal", "ventricular", "unknown")


def count_kinds(analysis: Analysis) -> dict[str, int]:
    counts = Counter(beat.kind for beat in analysis.beats)
    return {kind: counts[kind] for kind in KINDS}


def shown_rates(analysis: Analysis) -> list[int]:
    return [reading.bpm for reading in analysis.readings if reading.bpm is not None]


def count_reasons(analysis: Analysis) -> Counter[str]:
    return Counter(reading.reason for reading in analysis.readings if reading.reason)


def summarise(analysis: Analysis, calibrated: bool) -> dict[str, tuple[str, str]]:
    """For each topic, its figure and the detail behind it."""
    lines = {"Rate": _rate(analysis)}
    if reasons := count_reasons(analysis):
        lines["Dashes"] = (
            plural(reasons.total(), "reading"),
            ", ".join(f"{reason} {count:,}" for reason, count in reasons.most_common()),
        )
    lines["Beats"] = (
        f"{len(analysis.beats):,}",
        ", ".join(f"{count:,} {kind}" for kind, count in count_kinds(analysis).items()),
    )
    lines["ST level"] = _st_level(analysis, calibrated)
    return lines


def _rate(analysis: Analysis) -> tuple[str, str]:
    rates = shown_rates(analysis)
    if not rates:
        return "none", "no reading can be trusted" if analysis.readings else "too short"
    detail = f"median of {plural(len(rates), 'reading')}, from {min(rates)} to {max(rates)}"
    return f"{median_low(rates)} bpm", detail


def _st_level(analysis: Analysis, calibrated: bool) -> tuple[str, str]:
    levels = [beat.st_uv for beat in analysis.beats if beat.st_uv is not None]
    if not levels:
        return "none", "no beat could be measured" if calibrated else "uncalibrated signal"
    return f"{median_low(levels):+} µV", f"median of {plural(len(levels), 'normal beat')}"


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
