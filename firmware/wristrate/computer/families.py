"""The shapes of the recent beats, in six families. One of them is the wearer's usual beat.

A family is the mean of its beats' outlines, followed by three counts.
"""

from wristrate.compat import const, micropython, ptr16
from wristrate.computer.outline import qrs_mismatch
from wristrate.detector.shapes import blend
from wristrate.sampling import words

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array

# A look-up takes time, so these are copies. The computer's save 330 cycles a sample between them.
_SIZE = const(34)
_BREADTH = const(35)
_SHARPNESS = const(36)
_LENGTH = const(42)

_FAMILIES = const(6)
# The counts: its beats so far, its recent ones in units of _ONE_BEAT, and its claim to be usual.
BEATS = const(42)
_RECENT = const(43)
_CLAIM = const(44)
_WORDS = const(45)
_ONE_BEAT = const(64)
_MOST_BEATS = const(128)
_BEATS_IN_A_MEAN = const(8)

# Each round of 16 beats keeps some eighths of the counts, so a share spans about 40 beats, and a
# claim about 128.
_ROUND = const(16)
_RECENT_EIGHTHS = const(5)
_CLAIM_EIGHTHS = const(7)
# A beat's claim is this times its sharpness over its breadth, up to 1.
_ON_TIME_CLAIM = const(64)
_UNTIMELY_CLAIM = const(8)

# Each doubling of the size counts as a mismatch of 24 %.
_DOUBLING_PCT = const(24)
_DOUBLING_SHIFT = const(8)
SAME_PCT = const(12)


def difference(one: "array[int]", other: "array[int]") -> int:
    """The mismatch of two outlines, and more if their sizes differ."""
    return qrs_mismatch(one, other) + _size_gap(one, other)


@micropython.viper
def _size_gap(one: ptr16, other: ptr16) -> int:
    gap = one[_SIZE] - other[_SIZE]
    return _DOUBLING_PCT * (gap if gap > 0 else 0 - gap) >> _DOUBLING_SHIFT


class Families:
    """After closest(), `nearest` is the beat's difference from the family that was most like it,
    and `from_usual` that from the usual one.
    """

    def __init__(self) -> None:
        self._all = [words(_WORDS) for _ in range(_FAMILIES)]
        self.usual = self._all[0]
        self.nearest = self.from_usual = self._recent = self._round = 0

    def closest(self, beat: "array[int]", limit: int, known: int = -1) -> "array[int]":
        """The family within `limit` that is most like a beat, else the rarest one, emptied.

        `known` saves work: the beat's mismatch with the usual family, if the caller has it.
        """
        closest = usual = self.usual
        nearest = 0
        if usual[BEATS]:
            nearest = difference(beat, usual) if known < 0 else known + _size_gap(beat, usual)
        self.from_usual = nearest
        if nearest > SAME_PCT:
            for family in self._all:
                if family is not usual and family[BEATS]:
                    gap = qrs_mismatch(beat, family)
                    if gap < nearest and (gap := gap + _size_gap(beat, family)) < nearest:
                        nearest = gap
                        closest = family
            if nearest > limit:
                closest = rarest = self._rarest()
                self._recent -= rarest[_RECENT]
                rarest[BEATS] = rarest[_RECENT] = rarest[_CLAIM] = 0
        self.nearest = nearest
        return closest

    # Released name: use join(), which takes no keywords on a board.
    def add(self, family: "array[int]", beat: "array[int]", on_time: bool) -> None:
        self.join(family, beat, on_time)

    @micropython.viper
    def join(self, family: object, beat: object, on_time: bool) -> object:
        """The usual family is the one whose beats most often come on time, and are narrow."""
        counts = ptr16(family)
        self._round = in_round = int(self._round) + 1
        if in_round > _ROUND:
            self._forget()
        if counts[BEATS] < _MOST_BEATS:
            counts[BEATS] += 1
        parts = counts[BEATS] if counts[BEATS] < _BEATS_IN_A_MEAN else _BEATS_IN_A_MEAN
        blend(family, _LENGTH, beat, 0, 1, parts)
        counts[_RECENT] += _ONE_BEAT
        self._recent = int(self._recent) + _ONE_BEAT
        claim = _ON_TIME_CLAIM if on_time else _UNTIMELY_CLAIM
        sharpness = ptr16(beat)[_SHARPNESS]
        breadth = ptr16(beat)[_BREADTH] + 1
        counts[_CLAIM] += claim * sharpness // breadth if sharpness < breadth else claim
        if counts[_CLAIM] > ptr16(self.usual)[_CLAIM]:
            self.usual = family  # type: ignore[assignment]
        return None

    def share(self, family: "array[int]") -> int:
        """Of the recent beats, in per cent. Two more are counted, so one beat alone is no habit."""
        return 100 * family[_RECENT] // (self._recent + 2 * _ONE_BEAT)

    def _rarest(self) -> "array[int]":
        """Of those but the usual one."""
        rarest = self._all[1 if self.usual is self._all[0] else 0]
        for family in self._all:
            if family is not self.usual and family[_RECENT] < rarest[_RECENT]:
                rarest = family
        return rarest

    def _forget(self) -> None:
        self._round = 1
        self._recent = 0
        for family in self._all:
            family[_RECENT] = _RECENT_EIGHTHS * family[_RECENT] >> 3
            family[_CLAIM] = _CLAIM_EIGHTHS * family[_CLAIM] >> 3
            self._recent += family[_RECENT]
