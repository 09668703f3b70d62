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
_MOST_BEATS = const(8)
# Mismatches in per cent: 0 is the same, 100 is inverted.
_SAME = const(8)
_ALIKE = const(26)
_NOTHING_KNOWN = const(54)
_NOT_THE_USUAL = const(15)

NEW = const(-1)


class _Template:
    def __init__(self) -> None:
        self.outline = words(_POINTS)
        self.beats = self.size = 0
        self.inverted = False


class Templates:
    """A template keeps the polarity of its first beat, so marks never hop between R and S."""

    def __init__(self, smooth: "array[int]") -> None:
        self._smooth = smooth
        self._pair = (_Template(), _Template())
        self._usual = self._latest = self._strangers = 0

    def compare(self, candidate: "Candidate") -> None:
        """Give a candidate its `mismatch`, its `template` and its mark, `at`."""
        index = self._usual
        mismatch = self._mismatch(self._pair[index], candidate)
        if mismatch >= _ALIKE:
            index = 1 - index
            other = self._mismatch(self._pair[index], candidate)
            if other < _ALIKE:
                mismatch = min(mismatch, other + _NOT_THE_USUAL)
            else:
                index = NEW
        inverted = candidate.inverted if index == NEW else self._pair[index].inverted
        candidate.at = candidate.bottom_at if inverted else candidate.top_at
        candidate.mismatch = mismatch
        candidate.template = index

    def start_from(self, candidate: "Candidate") -> None:
        """Until there is a beat, the best candidate stands in as the usual one."""
        self._pair[self._usual].beats = 0
        candidate.template = self._usual
        candidate.at = candidate.bottom_at if candidate.inverted else candidate.top_at
        self.learn(candidate)

    def learn(self, beat: "Candidate") -> None:
        index = beat.template
        if index == NEW:
            # A shape seen only twice is not kept in place of the latest one.
            settled = self._pair[self._usual].beats > 2
            index = 1 - (self._usual if settled else self._latest)
            self._pair[index].beats = 0
        self._latest = index
        template = self._pair[index]
        if not template.beats:
            template.inverted = beat.inverted
        if template.beats < _MOST_BEATS or beat.mismatch > _SAME:
            template.beats = parts = min(template.beats + 1, _MOST_BEATS)
            blend(template.outline, _POINTS, self._smooth, beat.at - _BEFORE, _STRIDE, parts)
            template.size = distance(template.outline, 0, 1, FLAT, 0, _STEPS, 2)
        usual = self._pair[self._usual]
        if template.beats >= usual.beats:
            self._usual = index
        else:
            # A shape that repeats wears the usual one down twice as fast as noise does.
            self._strangers ^= 1
            usual.beats -= template.beats > 1 or self._strangers

    def _mismatch(self, template: _Template, candidate: "Candidate") -> int:
        if not template.beats:
            return _NOTHING_KNOWN
        start = (candidate.bottom_at if template.inverted else candidate.top_at) - _BEFORE
        gap = distance(self._smooth, start, _STRIDE, template.outline, 0, _STEPS, 2)
        size = distance(self._smooth, start, _STRIDE, FLAT, 0, _STEPS, 2)
        return 100 * gap // (size + template.size)
