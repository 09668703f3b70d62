"""When a beat comes, against when one was due."""

from wristrate.compat import const
from wristrate.computer.ectopic_features import (
    AFTER_PCT,
    ALTERNATE_PERMILLE,
    BEFORE_MS,
    HURRIED_BEATS,
    LAST_MS,
    LAST_OF_LAST_PCT,
    OF_LAST_PCT,
    OF_PACE_PCT,
    OF_USUAL_PCT,
    REBOUND_PCT,
    RECENT_MS,
    SPAN_PCT,
    UNEVEN_PERMILLE,
    USUAL_EARLY_PCT,
    USUAL_MS,
)

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array

_FIRST_GUESS_MS = const(800)
_SIXTEENTHS = const(4)

# Intervals, against the usual one, the pace or the one before.
_EARLY_PCT = const(85)
_PAUSE_PCT = const(115)
_ONE_BEAT_MORE_PCT = const(125)
_HURRIED_PCT = const(87)
_MOST_SLOWING_PCT = const(130)
_MAYBE_EARLY_PCT = const(95)
_MAYBE_A_PAUSE_PCT = const(112)

_FIRST_UNEVEN_PERMILLE = const(40)
_MOST_UNEVEN_PERMILLE = const(120)
_INTERVALS_IN_A_MEAN = const(16)
_MOST_HURRIED_BEATS = const(250)


class Timing:
    """For each beat: measure() its intervals, then follow_usual() or follow_odd().

    After measure(), `early` says that the beat is plainly so, `on_time` that it is neither early
    nor followed by a pause, and `in_question` that it is early enough to ask the trees.
    """

    def __init__(self, features: "array[int]") -> None:
        self.early = self.on_time = self.in_question = self._measured = False
        self._features = features
        self._odd_ms = self._last_ms = self._intervals = 0
        # Running means, in sixteenths.
        self._usual = self._pace = self._early_share = 0
        self._uneven = _FIRST_UNEVEN_PERMILLE << _SIXTEENTHS

    def measure(self, before: int, after: int, next_is_odd: bool) -> None:
        """The intervals round a beat, in ms; 0 where there is none."""
        known = self._features
        self._measured = before > 0
        usual = known[USUAL_MS] = self._usual >> _SIXTEENTHS or self._guess(before, after)
        pace = self._pace >> _SIXTEENTHS or usual
        before = before or usual
        after = after or usual
        self._compare_with_earlier(known, before)
        # The first of two ventricular beats has no pause to show.
        pause = usual if next_is_odd and usual > after else after
        known[OF_USUAL_PCT] = of_usual = 100 * before // usual
        known[OF_PACE_PCT] = of_pace = 100 * before // pace
        known[SPAN_PCT] = 100 * (before + after) // pace
        known[AFTER_PCT] = 100 * after // usual
        known[REBOUND_PCT] = rebound = 100 * pause // before
        self.early = of_usual < _EARLY_PCT
        self.on_time = of_usual > _EARLY_PCT and 100 * after < _PAUSE_PCT * before
        self.in_question = of_pace < _MAYBE_EARLY_PCT or rebound > _MAYBE_A_PAUSE_PCT
        known[USUAL_EARLY_PCT] = self._early_share >> _SIXTEENTHS
        known[UNEVEN_PERMILLE] = self._uneven >> _SIXTEENTHS

    def follow_usual(self) -> None:
        """Learn from a beat of the usual shape when to expect the next."""
        known = self._features
        share = self._early_share
        self._early_share = share + (((100 << _SIXTEENTHS if self.early else 0) - share) >> 5)
        usual = known[USUAL_MS]
        interval = known[BEFORE_MS] + self._odd_ms
        # An odd beat either came between two others or took the place of one.
        if self._odd_ms and 100 * interval > _ONE_BEAT_MORE_PCT * usual:
            interval >>= 1
        if interval > 2 * usual:
            interval = 2 * usual
        if self._usual:
            self._usual += (interval - usual) << _SIXTEENTHS >> 2
            if self._measured:
                self._follow_pace(known, interval)
        self._odd_ms = 0

    def follow_odd(self) -> None:
        self._odd_ms = self._features[BEFORE_MS]

    def _guess(self, before: int, after: int) -> int:
        """The usual interval, before there is one."""
        if before and after:
            # The mean of two is right even if this beat is early.
            self._usual = self._pace = (before + after) << (_SIXTEENTHS - 1)
        return self._usual >> _SIXTEENTHS or before or after or _FIRST_GUESS_MS

    def _compare_with_earlier(self, known: "array[int]", interval: int) -> None:
        last = known[BEFORE_MS]
        change = _change_permille(known[LAST_MS] or interval, interval)
        known[ALTERNATE_PERMILLE] += (change - known[ALTERNATE_PERMILLE] + 2) >> 2
        known[LAST_MS] = last
        known[BEFORE_MS] = interval
        recent = known[RECENT_MS] or interval
        known[RECENT_MS] = recent + ((interval - recent) >> 2)
        known[LAST_OF_LAST_PCT] = known[OF_LAST_PCT]
        known[OF_LAST_PCT] = 100 * interval // (last or interval)

    def _follow_pace(self, known: "array[int]", interval: int) -> None:
        """The pace ignores the pause after early beats, and gives way to them only if they last."""
        pace = self._pace
        gap = (interval << _SIXTEENTHS) - pace
        hurried = known[HURRIED_BEATS]
        if 100 * interval < _HURRIED_PCT * (pace >> _SIXTEENTHS):
            self._pace = pace + (gap >> 5)
            known[HURRIED_BEATS] = hurried + (hurried < _MOST_HURRIED_BEATS)
        elif hurried:
            known[HURRIED_BEATS] = 0
        else:
            most = pace * (_MOST_SLOWING_PCT - 100) // 100
            self._pace = pace + (gap if gap < most else most) // 3
        if self._last_ms and not self._odd_ms:
            change = _change_permille(self._last_ms, interval) << _SIXTEENTHS
            self._uneven += (change - self._uneven) // (self._intervals + 3)
            if self._intervals < _INTERVALS_IN_A_MEAN:
                self._intervals += 1
        self._last_ms = interval


def _change_permille(earlier: int, interval: int) -> int:
    change = 1000 * (interval - earlier if interval > earlier else earlier - interval) // interval
    return change if change < _MOST_UNEVEN_PERMILLE else _MOST_UNEVEN_PERMILLE
