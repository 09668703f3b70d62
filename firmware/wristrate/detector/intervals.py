"""The last few intervals between beats, each with its evidence, and stretches gathered from them.

Worst case: 32 intervals of 1,000 samples, and 32 * samples_per_minute.
"""

from wristrate.compat import const, micropython, ptr16
from wristrate.sampling import words

# In place of the evidence for an interval with a gap in it.
UNMEASURED = const(-128)

_SAMPLE_MS = const(4)
# Enough for the window at 240 bpm.
_KEPT = const(32)
_KEPT_MASK = const(31)
# Added to the evidence that is kept, as viper reads an array as unsigned.
_BIAS = const(128)
_WINDOW = const(7000 // _SAMPLE_MS)
_OLDEST = const(10_400 // _SAMPLE_MS)
# The rate before a longer pause says nothing of the rate after it.
_LONG_PAUSE = const(4000 // _SAMPLE_MS)
_LEAST_NEW_RHYTHM = const(2960 // _SAMPLE_MS)
_POINTS_A_DOUBLING = const(10)


class Stretch:
    """The `count` recent intervals that have at least `least_evidence`, and their rate, `bpm`.

    They add up to `span` samples, and the newest ended `age` samples ago. `left_out` is the time
    since the oldest that was not used. `doubt` and `spread` are as `features` has them.
    `is_whole` says that no interval in its reach had too little evidence.
    """

    def __init__(self, least_evidence: int) -> None:
        self.least_evidence = least_evidence
        self.count = self.bpm = self.span = self.age = self.left_out = self.doubt = self.spread = 0
        self.is_whole = False


class Intervals:
    """`beat_at` is the sample of the last beat."""

    def __init__(self) -> None:
        self._lengths = words(_KEPT)
        self._evidence = words(_KEPT)
        self._newest = self.beat_at = self._supposed = self._known_at = 0

    def add(self, at: int, evidence: int) -> None:
        self._newest = slot = (self._newest + 1) & _KEPT_MASK
        length = at - self.beat_at
        self._lengths[slot] = length if length < _OLDEST else _OLDEST
        self._evidence[slot] = evidence + _BIAS
        self.beat_at = at

    def suppose(self, at: int, evidence: int) -> None:
        """Add a beat only until forget_supposed()."""
        if not self._supposed:
            self._known_at = self.beat_at
        self._supposed += 1
        self.add(at, evidence)

    def forget_supposed(self) -> None:
        while self._supposed:
            self._lengths[self._newest] = self._evidence[self._newest] = 0
            self._newest = (self._newest - 1) & _KEPT_MASK
            self._supposed -= 1
            self.beat_at = self._known_at

    def newest(self) -> int:
        return min(self._lengths[self._newest], _LONG_PAUSE)

    @micropython.viper
    def gather(self, into: object, now: int, samples_per_minute: int) -> object:
        """Go back until the stretch's intervals fill the window, or are too old."""
        stretch: Stretch = into  # type: ignore[assignment]
        least_evidence = int(stretch.least_evidence)
        lengths = ptr16(self._lengths)
        evidences = ptr16(self._evidence)
        slot = int(self._newest)
        age = first_age = now - int(self.beat_at)
        count = span = left_out = skipped = longest = doubt = i = 0
        shortest = _OLDEST
        while i < _KEPT and span < _WINDOW:
            length = lengths[(slot - i) & _KEPT_MASK]
            evidence = evidences[(slot - i) & _KEPT_MASK] - _BIAS
            if age + length >= _OLDEST or length > _LONG_PAUSE:
                break
            if evidence >= least_evidence:
                if count == 0:
                    first_age = age
                count += 1
                span += length
                left_out = skipped
                doubt += 50 >> (evidence // _POINTS_A_DOUBLING) if evidence > 0 else 50 - evidence
                if length < shortest:
                    shortest = length
                if length > longest:
                    longest = length
            elif evidence != UNMEASURED:
                skipped += length
            age += length
            i += 1
        stretch.count = count
        stretch.bpm = (samples_per_minute * count + (span >> 1)) // span if span else 0
        stretch.span = span
        stretch.age = first_age
        stretch.left_out = left_out
        stretch.is_whole = skipped == 0
        stretch.spread = 100 - 100 * shortest // longest if longest else 0
        stretch.doubt = doubt
        return None

    @micropython.viper
    def steady_bpm(self, least_evidence: int, samples_per_minute: int) -> int:
        """The rate of the last 3 s, if each interval is within a tenth of their mean; else 0."""
        lengths = ptr16(self._lengths)
        evidences = ptr16(self._evidence)
        newest = int(self._newest)
        count = span = 0
        while span < _LEAST_NEW_RHYTHM or count < 2:
            slot = (newest - count) & _KEPT_MASK
            off = 10 * (lengths[slot] * count - span)
            if off > span or off + span < 0 or evidences[slot] - _BIAS < least_evidence:
                return 0
            count += 1
            span += lengths[slot]
        return (samples_per_minute * count + (span >> 1)) // span
