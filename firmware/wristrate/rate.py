"""Intervals to beats per minute, over the stretch that has the most evidence.

Worst case: 32 intervals of 1,000 samples, and 32 * samples_per_minute.
"""

from array import array

from wristrate.compat import const
from wristrate.points import ramp

LOWEST_BPM = const(30)
HIGHEST_BPM = const(240)
# In place of the evidence for an interval with a gap in it.
UNMEASURED = const(-128)

# Enough for the window at 240 bpm.
_KEPT = const(32)
# Times in samples.
_WINDOW = const(1750)
_OLDEST = const(2600)
# The rate before a longer pause says nothing of the rate after it.
_PAUSE = const(1000)
_LEAST_NEW_RHYTHM = const(740)
_DETECTION_DELAY = const(150)
_FIRST_INTERVAL_ENDS = const(350)
_MEMORY = const(5000)

# Evidence: a reading needs _ENOUGH. Within 7 % of a recent sure one, each interval adds _AGREEMENT.
_ENOUGH = const(41)
_AGREEMENT = const(31)
# The first readings have fewer intervals to gather it from.
_ENOUGH_AT_FIRST = const(28)
# An interval under _SURE adds doubt; one under _USELESS is left out of the mean.
_SURE = const(11)
_USELESS = const(-46)


class Rate:
    def __init__(self) -> None:
        self._intervals = array("h", [_OLDEST] * _KEPT)
        self._evidence = array("b", [UNMEASURED] * _KEPT)
        self._newest = self._beat_at = self._sure_bpm = self._sure_at = 0

    def add(self, at: int, evidence: int) -> None:
        """A beat, with the evidence for the interval that it ends."""
        self._newest = slot = (self._newest + 1) % _KEPT
        self._intervals[slot] = min(at - self._beat_at, _OLDEST)
        self._evidence[slot] = evidence
        self._beat_at = at

    def read(self, now: int, samples_per_minute: int) -> int:
        """The reciprocal of the mean interval, or 0 if no stretch can be trusted."""
        slot = self._newest
        age = now - self._beat_at
        if age > _DETECTION_DELAY + max(500, 5 * min(self._intervals[slot], _PAUSE) >> 2):
            return 0
        window = min(now - _FIRST_INTERVAL_ENDS, _WINDOW)
        known = self._sure_bpm if now - self._sure_at <= _MEMORY else 0
        best = best_backed = _ENOUGH if now > _OLDEST else _ENOUGH_AT_FIRST
        intervals = self._intervals
        evidences = self._evidence
        sure = backed = total = doubt = span = count = longest = latest = 0
        shortest = _OLDEST
        steady = True
        for _ in range(_KEPT):
            interval = intervals[slot]
            evidence = evidences[slot]
            slot = (slot - 1) % _KEPT
            age += interval
            ended = age >= _OLDEST or span >= _WINDOW or interval > _PAUSE or slot == self._newest
            # The best stretch ends where the window does, or short of a doubtful interval.
            if count > 1 and (ended or evidence < _SURE):
                bpm = (samples_per_minute * count + (span >> 1)) // span
                # Uneven intervals cost nothing if all are sure: then the heart is uneven.
                risk = (21 * doubt >> 3) + max(window - span, 0) // 7
                trust = total - ramp(100 * (longest - shortest) // longest, 4, 64, risk)
                if trust >= best:
                    best = trust
                    sure = bpm
                trust += _AGREEMENT * count
                if trust >= best_backed and 14 * abs(bpm - known) <= known:
                    best_backed = trust
                    backed = bpm
            if ended:
                break
            if evidence < _SURE:
                if evidence == UNMEASURED:
                    continue
                evidence = max(evidence, _USELESS)
                doubt += _SURE - evidence
            total += evidence
            if evidence > _USELESS:
                steady = steady and 10 * abs(interval * count - span) <= span
                span += interval
                count += 1
                longest = max(longest, interval)
                shortest = min(shortest, interval)
                if steady and span >= _LEAST_NEW_RHYTHM:
                    latest = (samples_per_minute * count + (span >> 1)) // span
        bpm = sure or backed
        # After a sudden change, the new rhythm alone is the rate.
        if bpm and latest and 8 * abs(latest - bpm) > bpm:
            bpm = latest
        if sure:
            self._sure_bpm = bpm
            self._sure_at = now
        return bpm
