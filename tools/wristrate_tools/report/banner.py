"""The headline that leads a report, with what it means and what to do."""

from html import escape

from wristrate_tools.playback import headlines, results
from wristrate_tools.playback.analysis import Analysis
from wristrate_tools.report import findings, wording

# By the sign on the watch's glass. Any other is plain grey.
_STYLES = {"rEG": "regular", "notE": "notable", "irr": "irregular", "doc": "grave", "FA5t": "grave"}


def banner(analysis: Analysis) -> str:
    if analysis.headline:
        words = headlines.wording(analysis.headline, analysis.headline_bpm)
        style = _STYLES.get(words.sign or "", "plain")
        title, meaning, advice = words.title, words.meaning, words.advice
    elif analysis.result:
        # A result alone says less than a headline, so it never looks like an all-clear.
        style, title, advice = "plain", headlines.wording(analysis.result, None).title, ""
        meaning = _sentence(wording.result(analysis)[1])
    else:
        return ""
    if analysis.result in results.UNREADABLE:
        # The table cannot know what the signal looks like, or why it is poor.
        meaning, advice = _sentence(wording.result(analysis)[1]), ""
    is_regular = (analysis.headline or analysis.result) == results.REGULAR
    if is_regular and any(finding.kind for finding in findings.choose(analysis)[0]):
        style, meaning, advice = "plain", "The beats keep an even pace, but see the findings.", ""
    advice = advice and f"<strong>What to do: {escape(advice)}</strong>"
    return (
        f'<p class="result is-{style}"><b>{title}</b> <span>{escape(meaning)} {advice}</span></p>'
    )


def _sentence(words: str) -> str:
    return f"{words[0].upper()}{words[1:].rstrip('.')}."
