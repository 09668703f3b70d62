"""The peaks that wait to be decided: a ring of candidates, and searches along it.

The queue runs from its oldest peak, by way of `later`, up to `end`, the place of the next to come.
The rest of the ring still holds the last few peaks that were decided.
"""

from wristrate.compat import const
from wristrate.detector.candidate import Candidate
from wristrate.detector.refractory import ABSOLUTE
from wristrate.detector.scales import HOPELESS

_LENGTH = const(8)
_ABOUT_AS_STRONG_GRADES = const(10)


def ring_of_candidates() -> Candidate:
    ring = [Candidate() for _ in range(_LENGTH)]
    for place, candidate in enumerate(ring):
        candidate.earlier = ring[place - 1]
        candidate.earlier.later = candidate
    return ring[0]


def likely_beat_before(new: Candidate, oldest: Candidate, last_beat: Candidate) -> Candidate:
    before = last_beat
    peak = oldest
    while peak is not new:
        if peak.points > 0 and new.at - peak.at >= ABSOLUTE:
            before = peak
        peak = peak.later
    return before


def likely_beat_after(peak: Candidate, end: Candidate) -> Candidate:
    """The first later peak that is likely a beat, else the best; `peak` if there is none."""
    best = peak
    most = HOPELESS
    later = peak.later
    while later is not end and most <= 0:
        if later.points > most and later.at - peak.at >= ABSOLUTE:
            best = later
            most = later.points
        later = later.later
    return best


def forerunner_of(new: Candidate) -> Candidate:
    """The last peak that was about as strong or stronger, beat or not; else `new` itself."""
    weakest = new.strength - _ABOUT_AS_STRONG_GRADES
    latest = new.at - ABSOLUTE
    peak = new.earlier
    while peak is not new and (peak.strength < weakest or peak.at > latest):
        peak = peak.earlier
    return peak
