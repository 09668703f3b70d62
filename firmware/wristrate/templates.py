"""The shapes of recent beats: the usual one, and the latest other one."""

from wristrate.compat import const
from wristrate.sampling import words
from wristrate.shapes import FLAT, blend, distance

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

    from wristrate.candidate import Candidate

# An outline is 18 points, 8 ms apart, centred on the R wave.
_POINTS = const(18)
_STRIDE = const(2)
_BEFORE = const(17)
_STEPS = const(16)
# What a template keeps after its outline.
_BEATS = const(18)
_SIZE = const(19)
_INVERTED = const(20)
_WORDS = const(21)

_MOST_BEATS = const(8)
# Mismatches in per cent: 0 is the same, 100 is inverted.
_SAME = const(8)
_ALIKE = const(26)
_NOTHING_KNOWN = const(54)
_NOT_THE_USUAL = const(15)

NEW = const(-1)


class Templates:
    """A template keeps the polarity of its first beat, so marks never hop between R and S."""

    def __init__(self, smooth: "array[int]") -> None:
        self._smooth = smooth
        self._pair = (words(_WORDS), words(_WORDS))
        self._usual = self._latest = self._strangers = 0

    def compare(self, candidate: "Candidate") -> None:
        """Give a candidate its `mismatch` and its `template`, whose polarity moves its mark."""
        candidate.template = NEW
        mismatch = self._try(self._usual, candidate)
        if mismatch >= _ALIKE and (other := self._try(1 - self._usual, candidate)) < _ALIKE:
            mismatch = min(mismatch, other + _NOT_THE_USUAL)
        candidate.mismatch = mismatch

    def start_from(self, candidate: "Candidate") -> None:
        """Until there is a beat, the best candidate stands in as the usual one."""
        self._pair[self._usual][_BEATS] = 0
        candidate.template = self._usual
        self.learn(candidate)

    def learn(self, beat: "Candidate") -> None:
        usual = self._pair[self._usual]
        index = beat.template
        if index == NEW:
            # A shape seen only twice is not kept in place of the latest one.
            index = 1 - (self._usual if usual[_BEATS] > 2 else self._latest)
            self._pair[index][_BEATS] = 0
        self._latest = index
        template = self._pair[index]
        beats = template[_BEATS]
        if not beats:
            template[_INVERTED] = beat.at == beat.bottom_at
        if beats < _MOST_BEATS or beat.mismatch > _SAME:
            template[_BEATS] = beats = min(beats + 1, _MOST_BEATS)
            blend(template, _POINTS, self._smooth, beat.at - _BEFORE, _STRIDE, beats)
            template[_SIZE] = min(distance(template, 0, 1, FLAT, 0, _STEPS, 2), 0xFFFF)
        if beats >= usual[_BEATS]:
            self._usual = index
        else:
            # A shape that repeats wears the usual one down twice as fast as noise does.
            self._strangers ^= 1
            usual[_BEATS] -= beats > 1 or self._strangers

    def _try(self, index: int, candidate: "Candidate") -> int:
        """The mismatch with one template, which claims the candidate if they are alike."""
        template = self._pair[index]
        if not template[_BEATS]:
            return _NOTHING_KNOWN
        at = candidate.bottom_at if template[_INVERTED] else candidate.top_at
        gap = distance(self._smooth, at - _BEFORE, _STRIDE, template, 0, _STEPS, 2)
        size = distance(self._smooth, at - _BEFORE, _STRIDE, FLAT, 0, _STEPS, 2)
        mismatch = 100 * gap // (size + template[_SIZE])
        if mismatch < _ALIKE:
            candidate.template = index
            candidate.at = at
        return mismatch
