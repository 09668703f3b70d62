"""The shapes of recent beats: the usual one, and the latest other one."""

from wristrate.compat import const, micropython, ptr16
from wristrate.detector.scales import NEW
from wristrate.detector.shapes import blend, shape_mismatch
from wristrate.sampling import words

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array

    from wristrate.detector.candidate import Candidate

# An outline is 18 points, 8 ms apart, centred on the R wave.
_POINTS = const(18)
_STRIDE = const(2)
_BEFORE = const(17)
_STEPS = const(16)
_FINE_LAG = const(2)
_BROAD_LAG = const(6)
# What a template keeps after its outline.
_SEEN = const(18)
_INVERTED = const(19)
_WORDS = const(20)

# A look-up takes time, so these are copies. The detector's save 70 cycles a sample between them.
_MISMATCH_PCT = const(13)
_SHAPE_BEATS = const(14)

_MOST_BEATS = const(8)
# Mismatches in per cent: 0 is the same, 100 is inverted.
_SAME = const(8)
_ALIKE = const(26)
_NOTHING_KNOWN = const(54)
_NOT_THE_USUAL = const(15)


class Templates:
    """A template keeps the polarity of its first beat, so marks never hop between R and S.

    `usual` is which of the two is the usual one.
    """

    def __init__(self, smooth: "array[int]") -> None:
        self._smooth = smooth
        self._pair = (words(_WORDS), words(_WORDS))
        self._spare = words(_POINTS)
        self.usual = self._latest = self._strangers = 0

    def compare(self, candidate: "Candidate") -> None:
        """Give a candidate its `mismatch` and its `template`, whose polarity moves its mark."""
        index = self.usual
        mismatch = self._try(index, candidate)
        if mismatch >= _ALIKE:
            index = 1 - index
            other = self._try(index, candidate)
            if other >= _ALIKE:
                index = NEW
            elif other + _NOT_THE_USUAL < mismatch:
                mismatch = other + _NOT_THE_USUAL
        known = candidate.features
        candidate.template = index
        known[_MISMATCH_PCT] = candidate.mismatch = mismatch
        known[_SHAPE_BEATS] = self._pair[index][_SEEN] if index >= 0 else 0

    # Released name: use the feature SHAPE_BEATS.
    def beats_like(self, candidate: "Candidate") -> int:
        return 0 if candidate.template == NEW else self._pair[candidate.template][_SEEN]

    def broad_mismatch(self, candidate: "Candidate") -> int:
        """With the usual shape, by rises over 48 ms in place of 16."""
        usual = self._pair[self.usual]
        if not usual[_SEEN]:
            return _NOTHING_KNOWN
        first = (candidate.bottom_at if usual[_INVERTED] else candidate.top_at) - _BEFORE
        return shape_mismatch(self._smooth, first, usual, _POINTS - _BROAD_LAG, _BROAD_LAG)

    def between(self, one: "Candidate", other: "Candidate") -> int:
        """The mismatch of two candidates that the history still holds."""
        smooth = self._smooth
        at = other.bottom_at if one.at == one.bottom_at else other.top_at
        blend(self._spare, _POINTS, smooth, at - _BEFORE, _STRIDE, 1)
        return shape_mismatch(smooth, one.at - _BEFORE, self._spare, _STEPS, _FINE_LAG)

    def forget(self) -> None:
        for template in self._pair:
            template[_SEEN] = 0

    def start_from(self, candidate: "Candidate") -> None:
        """Until there is a beat, the best candidate stands in as the usual one."""
        self._pair[self.usual][_SEEN] = 0
        candidate.template = self.usual
        self.learn(candidate)

    def learn(self, beat: "Candidate") -> None:
        usual = self._pair[self.usual]
        index = beat.template
        if index == NEW:
            # The new shape replaces the other one, unless the usual one is itself barely known.
            index = 1 - (self.usual if usual[_SEEN] > 2 else self._latest)
            self._pair[index][_SEEN] = 0
        self._latest = beat.template = index
        template = self._pair[index]
        beats = template[_SEEN]
        if not beats:
            template[_INVERTED] = beat.at == beat.bottom_at
        if beats < _MOST_BEATS or beat.mismatch > _SAME:
            template[_SEEN] = beats = beats + (beats < _MOST_BEATS)
            blend(template, _POINTS, self._smooth, beat.at - _BEFORE, _STRIDE, beats)
        if beats >= usual[_SEEN]:
            self.usual = index
        else:
            # So that a lasting change of shape takes over, each beat of another shape takes one
            # from the usual shape's count. A shape seen only once may be noise, and takes half.
            self._strangers ^= 1
            usual[_SEEN] -= beats > 1 or self._strangers

    @micropython.viper
    def _try(self, index: int, candidate: object) -> int:
        """The mismatch with one template, which moves the candidate's mark if they are alike."""
        peak: Candidate = candidate  # type: ignore[assignment]
        template = self._pair[index]
        counts = ptr16(template)
        if counts[_SEEN] == 0:
            return _NOTHING_KNOWN
        at = int(peak.bottom_at if counts[_INVERTED] else peak.top_at)
        mismatch = int(shape_mismatch(self._smooth, at - _BEFORE, template, _STEPS, _FINE_LAG))
        if mismatch < _ALIKE:
            peak.at = at
        return mismatch
