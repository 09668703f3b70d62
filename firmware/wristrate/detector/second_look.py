"""The features of a doubtful peak that only what comes after it can give."""

from wristrate.compat import const
from wristrate.detector import features
from wristrate.detector.history import MASK
from wristrate.detector.scales import NO_PEAK, per_cent
from wristrate.detector.shapes import distance, total_travel
from wristrate.sampling import SAMPLE_MS

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array

    from wristrate.detector.candidate import Candidate
    from wristrate.detector.templates import Templates

# In samples. By this age a doubtful peak is decided, while the history still holds it.
LONGEST_WAIT = 1300 // SAMPLE_MS
# Peaks that differ by more are not worth comparing.
_TWICE_GRADES = const(16)
_SAME_SHAPE_PCT = const(12)
# In samples from a peak's mark. All have arrived by the time that any peak is decided.
_BASELINE = -112 // SAMPLE_MS
_T_WAVE_STARTS = 112 // SAMPLE_MS
_T_WAVE_MIDDLE = 200 // SAMPLE_MS
_T_WAVE_SEEN = 272 // SAMPLE_MS
_MOST_T_WAVE_PCT = const(200)


def describe_aftermath(peak: "Candidate", smooth: "array[int]") -> None:
    """A beat of a new shape has a T wave after it. An electrode's pop has none."""
    known = peak.features
    start = peak.at + _T_WAVE_STARTS
    end = peak.at + _T_WAVE_SEEN
    baseline = smooth[(peak.at + _BASELINE) & MASK]
    t_wave = (smooth[(peak.at + _T_WAVE_MIDDLE) & MASK] + smooth[end & MASK] >> 1) - baseline
    size = per_cent(t_wave, peak.height + 1)
    if size > _MOST_T_WAVE_PCT:
        size = _MOST_T_WAVE_PCT
    opposes = (t_wave < 0) == (smooth[peak.at & MASK] > baseline)
    known[features.T_WAVE_PCT] = size if opposes else -size
    run_out = total_travel(smooth, start, end, 2)
    known[features.RUN_OUT_PCT] = per_cent(run_out, run_out + 2 * peak.height + 1)
    bends = distance(smooth, start, 1, smooth, start - 3, end - start - 3, 3) >> 1
    known[features.ROUGHNESS_PCT] = per_cent(bends, bends + 2 * peak.height)


def describe_next_beat(peak: "Candidate", following: "Candidate", usual_ms: int) -> None:
    """`following` is the peak itself if no other is likely to be a beat."""
    known = peak.features
    alone = following is peak
    ahead_ms = (LONGEST_WAIT if alone else following.at - peak.at) * SAMPLE_MS
    known[features.NEXT_POINTS] = NO_PEAK if alone else following.points
    known[features.NEXT_MS] = ahead_ms
    known[features.NEXT_PCT] = 100 * ahead_ms // usual_ms
    known[features.SPAN_PCT] = 100 * (known[features.GAP_MS] + ahead_ms) // usual_ms
    known[features.OVER_NEXT_GRADES] = peak.strength - following.strength
    change = 100 if alone else following.features[features.FORERUNNER_CHANGE_PCT]
    known[features.NEXT_CHANGE_PCT] = change


def describe_twin(peak: "Candidate", end: "Candidate", templates: "Templates") -> None:
    """A new shape that soon comes again is a heart's, though no template knows it yet."""
    least = 100
    twin = peak
    later = peak.later
    while later is not end and least > _SAME_SHAPE_PCT:
        if -_TWICE_GRADES < later.strength - peak.strength < _TWICE_GRADES:
            mismatch = templates.between(peak, later)
            if mismatch < least:
                least = mismatch
                twin = later
        later = later.later
    peak.features[features.TWIN_MISMATCH_PCT] = least
    peak.features[features.TWIN_MS] = (twin.at - peak.at) * SAMPLE_MS
