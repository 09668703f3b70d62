"""What each result means, and what is usual, in words for someone who knows no ECG."""

from collections import Counter

from wristrate_tools.playback import results
from wristrate_tools.playback.analysis import Analysis

USUAL_RATE = "usual at rest: 50 to 100"
# Each holds nine in ten of the normal finger recordings; docs/accuracy.md has the figures.
USUAL_ST = "usual: -70 to +110"
USUAL_RMSSD = "usual: 5 to 70"

INVERTED = "The lead seems to be inverted (upside down), so it is drawn and measured upright."
NO_MEDICAL_DEVICE = (
    "This is from no medical device, and is no diagnosis. Every label is automatic: check it "
    "against the trace. If you feel unwell, seek help whatever it says."
)

HEADLINES = {
    results.REGULAR: "Regular rhythm",
    results.IRREGULAR: "Irregular rhythm",
    results.FAST_WIDE: "Fast wide rhythm",
    results.POOR: "Poor recording",
    results.TOO_SHORT: "Too short to judge",
    results.NO_ECG: "No ECG",
}
_MEANINGS = {
    results.REGULAR: "the normal beats keep an even pace",
    results.IRREGULAR: (
        "the beats come unevenly, which has many causes; "
        "if it happens again at rest, show this to a doctor"
    ),
    results.FAST_WIDE: (
        "fast, wide waves for some or all of the time; a tremor can look the same, "
        "but if you were keeping still or feel unwell, seek medical help now"
    ),
    results.TOO_SHORT: "the rhythm needs 20 s of good signal; record for half a minute",
}
_AGAINST_NOISE = "rest both arms on a table, keep still, touch lightly, and try again"
# By the commonest reason for dashes.
_WHAT_TO_TRY = {
    "no contact": "keep the skin on both electrodes for half a minute, and try again",
    "too weak": "moisten the skin, check that both electrodes touch it, and try again",
}


def result(analysis: Analysis) -> tuple[str, str]:
    """The result, and what it means or what to try."""
    assert analysis.result
    if analysis.result == results.NO_ECG:
        return analysis.result, f"{analysis.likeness}; check which signal was read (--signal)"
    if analysis.result == results.POOR:
        reasons = Counter(reading.reason for reading in analysis.readings if reading.reason)
        advice = _WHAT_TO_TRY.get(max(reasons, key=reasons.__getitem__, default=""), _AGAINST_NOISE)
        return analysis.result, f"too little of it is clear enough to judge; {advice}"
    return analysis.result, _MEANINGS[analysis.result]
