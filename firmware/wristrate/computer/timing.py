"""When a beat comes, against when one was due."""

from wristrate.compat import bind_methods, const, micropython, ptr16
from wristrate.detector.scales import per_cent

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array

BEFORE_MS = const(0)  # the interval that the beat ends
USUAL_MS = const(1)  # that between usual beats, early ones too
RECENT_MS = const(2)  # the mean of the last few, of any kind
OF_LAST_PCT = const(3)  # the interval over the one before it
AFTER_PCT = const(4)  # the next interval over the usual one
REBOUND_PCT = const(5)  # the next over this one; before an odd beat, at least the usual over this
USUAL_EARLY_PCT = const(8)  # the share of the usual beats that come early
OF_USUAL_PCT = const(33)  # the interval over the usual one
OF_PACE_PCT = const(34)  # and over the pace, which is that of the beats that come on time
LAST_OF_LAST_PCT = const(35)  # OF_LAST_PCT of the beat before
UNEVEN_PERMILLE = const(36)  # how far an interval between usual beats is from the last, on average
HURRIED_BEATS = const(37)  # how many in a row, to this one, came well ahead of the pace
SPAN_PCT = const(48)  # the intervals either side over the pace; 100 if it merely splits one
LAST_MS = const(49)  # the interval before it
ALTERNATE_PERMILLE = const(50)  # how far one is from that two before, on average; low in bigeminy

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
        self.early = self.on_time = self.in_question = False
        self._features = features
        self._measured = self._odd_ms = self._last_ms = self._intervals = 0
        # Running means, in sixteenths.
        self._usual = self._pace = self._early_share = 0
        self._uneven = _FIRST_UNEVEN_PERMILLE << _SIXTEENTHS
        bind_methods(self)

    @micropython.viper
    def measure(self, before: int, after: int, next_is_odd: bool) -> object:
        """The intervals round a beat, in ms; 0 where there is none."""
        features = ptr16(self._features)
        self._measured = before
        usual = int(self._usual) >> _SIXTEENTHS
        if usual == 0:
            usual = int(self._first_usual(before, after))
        if before == 0:
            before = usual
        if after == 0:
            after = usual
        # The first of two ventricular beats has no pause to show.
        pause = usual if next_is_odd and usual > after else after
        last = features[BEFORE_MS] if features[BEFORE_MS] else before
        recent = features[RECENT_MS] if features[RECENT_MS] else before
        pace = int(self._pace) >> _SIXTEENTHS if int(self._pace) else usual
        change = features[LAST_MS] - before if features[LAST_MS] else 0
        change = 1000 * (change if change > 0 else 0 - change) // before
        change = change if change < _MOST_UNEVEN_PERMILLE else _MOST_UNEVEN_PERMILLE
        features[ALTERNATE_PERMILLE] += (change - features[ALTERNATE_PERMILLE] + 2) >> 2
        features[LAST_MS] = features[BEFORE_MS]
        features[BEFORE_MS] = before
        features[USUAL_MS] = usual
        features[RECENT_MS] = recent + ((before - recent) >> 2)
        features[LAST_OF_LAST_PCT] = features[OF_LAST_PCT]
        features[OF_LAST_PCT] = int(per_cent(before, last))
        features[OF_USUAL_PCT] = int(per_cent(before, usual))
        features[OF_PACE_PCT] = int(per_cent(before, pace))
        features[SPAN_PCT] = int(per_cent(before + after, pace))
        features[AFTER_PCT] = int(per_cent(after, usual))
        features[REBOUND_PCT] = int(per_cent(pause, before))
        features[USUAL_EARLY_PCT] = int(self._early_share) >> _SIXTEENTHS
        features[UNEVEN_PERMILLE] = int(self._uneven) >> _SIXTEENTHS
        self.early = features[OF_USUAL_PCT] < _EARLY_PCT
        self.on_time = features[OF_USUAL_PCT] > _EARLY_PCT and 100 * after < _PAUSE_PCT * before
        self.in_question = (
            features[OF_PACE_PCT] < _MAYBE_EARLY_PCT or features[REBOUND_PCT] > _MAYBE_A_PAUSE_PCT
        )
        return None

    @micropython.viper
    def follow_usual(self) -> object:
        """Learn from a beat of the usual shape when to expect the next."""
        features = ptr16(self._features)
        early = 100 << _SIXTEENTHS if features[OF_USUAL_PCT] < _EARLY_PCT else 0
        share = int(self._early_share)
        self._early_share = share + ((early - share) >> 5)
        usual = features[USUAL_MS]
        odd_ms = int(self._odd_ms)
        interval = features[BEFORE_MS] + odd_ms
        # An odd beat either came between two others or took the place of one.
        if odd_ms and 100 * interval > _ONE_BEAT_MORE_PCT * usual:
            interval >>= 1
        if interval > 2 * usual:
            interval = 2 * usual
        if int(self._usual):
            self._usual = int(self._usual) + ((interval - usual) << _SIXTEENTHS >> 2)
            if int(self._measured):
                self._follow_pace(interval)
        self._odd_ms = 0
        return None

    def follow_odd(self) -> None:
        self._odd_ms = self._features[BEFORE_MS]

    def _first_usual(self, before: int, after: int) -> int:
        if before and after:
            # The mean of two is right even if this beat is early.
            self._usual = self._pace = (before + after) << (_SIXTEENTHS - 1)
        return self._usual >> _SIXTEENTHS or before or after or _FIRST_GUESS_MS

    @micropython.viper
    def _follow_pace(self, interval: int) -> object:
        """The pace ignores the pause after early beats, and gives way to them only if they last."""
        features = ptr16(self._features)
        pace = int(self._pace)
        gap = (interval << _SIXTEENTHS) - pace
        if 100 * interval < _HURRIED_PCT * (pace >> _SIXTEENTHS):
            self._pace = pace + (gap >> 5)
            if features[HURRIED_BEATS] < _MOST_HURRIED_BEATS:
                features[HURRIED_BEATS] += 1
        elif features[HURRIED_BEATS]:
            features[HURRIED_BEATS] = 0
        else:
            most = pace * (_MOST_SLOWING_PCT - 100) // 100
            self._pace = pace + (gap if gap < most else most) // 3
        last = int(self._last_ms)
        self._last_ms = interval
        if last and int(self._odd_ms) == 0:
            change = 1000 * (interval - last if interval > last else last - interval) // interval
            if change > _MOST_UNEVEN_PERMILLE:
                change = _MOST_UNEVEN_PERMILLE
            count = int(self._intervals)
            if count < _INTERVALS_IN_A_MEAN:
                self._intervals = count + 1
            uneven = int(self._uneven)
            self._uneven = uneven + ((change << _SIXTEENTHS) - uneven) // (count + 3)
        return None
