"""Intervals to beats per minute, over the stretch that has the most evidence.

Worst case: 32 intervals of 1,000 samples, and 32 * samples_per_minute.
"""

from wristrate.compat import const
from wristrate.points import ramp

LOWEST_BPM = const(30)
HIGHEST_BPM = const(240)

# Enough for the window at 240 bpm.
_KEPT = const(32)
# Times in samples.
_WINDOW = const(1750)
_OLDEST = const(2600)
_LEAST_NEW_RHYTHM = const(700)
_DETECTION_DELAY = const(150)
_FIRST_INTERVAL_ENDS = const(350)
_MEMORY = const(5000)

# Evidence: a reading needs _ENOUGH, of which agreeing with a recent sure one gives _AGREEMENT.
_ENOUGH = const(45)
_AGREEMENT = const(112)
# An interval under _SURE adds doubt; one under _USELESS is left out of the mean.
_SURE = const(27)
_USELESS = const(-43)


class Rate:
    def __init__(self) -> None:
        self._intervals = [0] * _KEPT
        # None for an interval that was not measured.
        self._evidence: list[int | None] = [None] * _KEPT
        self._newest = self._beat_at = self._sure_bpm = self._sure_at = 0

    def add(self, at: int, evidence: "int | None") -> None:
        """A beat, with the evidence for the interval that it ends."""
        self._newest = slot = (self._newest + 1) % _KEPT
        self._intervals[slot] = at - self._beat_at
        self._evidence[slot] = evidence
        self._beat_at = at

    def read(self, now: int, samples_per_minute: int) -> int:
        """The reciprocal of the mean interval, or 0 if no stretch can be trusted."""
        slot = self._newest
        age = now - self._beat_at
        if age > _DETECTION_DELAY + max(500, 5 * min(self._intervals[slot], 1000) >> 2):
            return 0
        window = min(now - _FIRST_INTERVAL_ENDS, _WINDOW)
        known = self._sure_bpm if now - self._sure_at <= _MEMORY else 0
        best = _ENOUGH
        result = own = total = doubt = span = count = longest = latest = 0
        shortest = _OLDEST
        steady = True
        for _ in range(_KEPT):
            interval = self._intervals[slot]
            evidence = self._evidence[slot]
            slot = (slot - 1) % _KEPT
            age += interval
            if age >= _OLDEST or span >= _WINDOW:
                break
            if evidence is None:
                continue
            total += evidence if evidence > _USELESS else _USELESS
            if evidence < _SURE:
                doubt += _SURE - max(evidence, _USELESS)
            if evidence <= _USELESS:
                continue
            steady = steady and 8 * abs(interval * count - span) <= span
            span += interval
            count += 1
            longest = interval if interval > longest else longest
            shortest = interval if interval < shortest else shortest
            bpm = (samples_per_minute * count + (span >> 1)) // span
            if steady and span >= _LEAST_NEW_RHYTHM:
                latest = bpm
            # Uneven intervals cost nothing if all are sure: then the unevenness is the heart's.
            risk = (5 * doubt >> 1) + ((window - span) >> 3 if span < window else 0)
            trust = total - ramp(100 * (longest - shortest) // longest, 4, 64, risk)
            backed = trust + _AGREEMENT if 10 * abs(bpm - known) <= known else trust
            if count > 1 and backed >= best:
                best = backed
                own = trust
                result = bpm
        # After a sudden change, the new rhythm alone is the rate.
        if result and latest and 8 * abs(latest - result) > result:
            result = latest
        if own >= _ENOUGH:
            self._sure_bpm = result
            self._sure_at = now
        return result
