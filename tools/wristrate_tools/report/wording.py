"""What each result means, and what is usual, in words for someone who knows no ECG."""

from collections import Counter

from wristrate_tools.playback import headlines, results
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

P_WAVES = {True: "after a P wave", False: "with no P wave", None: "with no clear P wave"}

# A result alone, as a program may give it, says less than the headline of the same name.
_EVEN_PACE = "the normal beats keep an even pace"
_AGAINST_NOISE = "rest both arms on a table, keep still, touch lightly, and try again"
# By the commonest reason for dashes.
_WHAT_TO_TRY = {
    "no contact": "keep the skin on both electrodes for half a minute, and try again",
    "too weak": "moisten the skin, check that both electrodes touch it, and try again",
}


def result(analysis: Analysis) -> tuple[str, str]:
    """The headline, and what it means and what to do."""
    assert analysis.result
    if analysis.result == results.NO_ECG:
        return analysis.result, f"{analysis.likeness}; check which signal was read (--signal)"
    if analysis.result == results.POOR:
        reasons = Counter(reading.reason for reading in analysis.readings if reading.reason)
        advice = _WHAT_TO_TRY.get(max(reasons, key=reasons.__getitem__, default=""), _AGAINST_NOISE)
        return analysis.result, f"too little of it is clear enough to judge; {advice}"
    if not analysis.headline and analysis.result == results.REGULAR:
        return analysis.result, _EVEN_PACE
    words = headlines.wording(analysis.headline or analysis.result, analysis.headline_bpm)
    return words.headline, f"{words.meaning} {words.advice}"
