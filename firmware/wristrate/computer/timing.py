"""When a beat comes, against when one was due."""

from array import array

from wristrate.compat import const, micropython, ptr16, ptr32

# A look-up takes time, so these are copies. The computer's save 330 cycles a sample between them.
_BEFORE_MS = const(3)
_LAST_MS = const(4)
_USUAL_MS = const(5)
_RECENT_MS = const(6)
_OF_LAST_PCT = const(7)
_LAST_OF_LAST_PCT = const(8)
_OF_USUAL_PCT = const(9)
_OF_PACE_PCT = const(10)
_AFTER_PCT = const(11)
_REBOUND_PCT = const(12)
_SPAN_PCT = const(13)
_USUAL_EARLY_PCT = const(14)
_UNEVEN_PERMILLE = const(15)
_ALTERNATE_PERMILLE = const(16)
_HURRIED_BEATS = const(17)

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

# The slots of its memory. The means are running ones, in sixteenths.
_MEAN_USUAL = const(0)
_MEAN_PACE = const(1)
_MEAN_EARLY_SHARE = const(2)
_MEAN_UNEVENNESS = const(3)
_INTERVALS = const(4)  # in the mean unevenness
_MEASURED_MS = const(5)  # the beat's interval, or 0
_ODD_MS = const(6)  # that of an odd beat since the last usual one, or 0
_LAST_USUAL_MS = const(7)
_SLOTS = const(8)


class Timing:
    """For each beat: measure() its intervals, then follow_usual() or follow_odd().

    After measure(), `early` says that the beat is plainly so, `on_time` that it is neither early
    nor followed by a pause, and `in_question` that it is early enough to ask the trees.
    """

    def __init__(self, features: "array[int]") -> None:
        self.early = self.on_time = self.in_question = False
        self._features = features
        self._memory = array("i", bytearray(4 * _SLOTS))
        self._memory[_MEAN_UNEVENNESS] = _FIRST_UNEVEN_PERMILLE << _SIXTEENTHS

    @micropython.viper
    def measure(self, before: int, after: int, next_is_odd: bool) -> object:
        """The intervals round a beat, in ms; 0 where there is none."""
        features = self._features
        known = ptr16(features)
        memory = ptr32(self._memory)
        memory[_MEASURED_MS] = before
        if memory[_MEAN_USUAL] == 0 and before and after:
            # The mean of two is right even if this beat is early.
            memory[_MEAN_USUAL] = memory[_MEAN_PACE] = (before + after) << (_SIXTEENTHS - 1)
        usual = memory[_MEAN_USUAL] >> _SIXTEENTHS or before or after or _FIRST_GUESS_MS
        pace = memory[_MEAN_PACE] >> _SIXTEENTHS or usual
        before = before or usual
        after = after or usual
        _compare_with_earlier(features, before)
        # The first of two ventricular beats has no pause to show.
        pause = usual if next_is_odd and usual > after else after
        known[_USUAL_MS] = usual
        known[_OF_USUAL_PCT] = of_usual = 100 * before // usual
        known[_OF_PACE_PCT] = of_pace = 100 * before // pace
        known[_SPAN_PCT] = 100 * (before + after) // pace
        known[_AFTER_PCT] = 100 * after // usual
        known[_REBOUND_PCT] = rebound = 100 * pause // before
        known[_USUAL_EARLY_PCT] = memory[_MEAN_EARLY_SHARE] >> _SIXTEENTHS
        known[_UNEVEN_PERMILLE] = memory[_MEAN_UNEVENNESS] >> _SIXTEENTHS
        self.early = of_usual < _EARLY_PCT
        self.on_time = of_usual > _EARLY_PCT and 100 * after < _PAUSE_PCT * before
        self.in_question = of_pace < _MAYBE_EARLY_PCT or rebound > _MAYBE_A_PAUSE_PCT
        return None

    @micropython.viper
    def follow_usual(self) -> object:
        """Learn from a beat of the usual shape when to expect the next."""
        features, kept = self._features, self._memory
        known = ptr16(features)
        memory = ptr32(kept)
        early = 100 << _SIXTEENTHS if known[_OF_USUAL_PCT] < _EARLY_PCT else 0
        memory[_MEAN_EARLY_SHARE] += (early - memory[_MEAN_EARLY_SHARE]) >> 5
        usual = known[_USUAL_MS]
        interval = known[_BEFORE_MS] + memory[_ODD_MS]
        # An odd beat either came between two others or took the place of one.
        if memory[_ODD_MS] and 100 * interval > _ONE_BEAT_MORE_PCT * usual:
            interval >>= 1
        if interval > 2 * usual:
            interval = 2 * usual
        if memory[_MEAN_USUAL]:
            memory[_MEAN_USUAL] += (interval - usual) << _SIXTEENTHS >> 2
            if memory[_MEASURED_MS]:
                _follow_pace(kept, features, interval)
        memory[_ODD_MS] = 0
        return None

    def follow_odd(self) -> None:
        self._memory[_ODD_MS] = self._features[_BEFORE_MS]


@micropython.viper
def _compare_with_earlier(known: ptr16, interval: int) -> object:
    last = known[_BEFORE_MS]
    change = int(_change_permille(known[_LAST_MS] or interval, interval))
    known[_ALTERNATE_PERMILLE] += (change - known[_ALTERNATE_PERMILLE] + 2) >> 2
    known[_LAST_MS] = last
    known[_BEFORE_MS] = interval
    recent = known[_RECENT_MS] or interval
    known[_RECENT_MS] = recent + ((interval - recent) >> 2)
    known[_LAST_OF_LAST_PCT] = known[_OF_LAST_PCT]
    known[_OF_LAST_PCT] = 100 * interval // (last or interval)
    return None


@micropython.viper
def _follow_pace(memory: ptr32, known: ptr16, interval: int) -> object:
    """The pace ignores the pause after early beats, and gives way to them only if they last."""
    pace = memory[_MEAN_PACE]
    gap = (interval << _SIXTEENTHS) - pace
    if 100 * interval < _HURRIED_PCT * (pace >> _SIXTEENTHS):
        memory[_MEAN_PACE] += gap >> 5
        if known[_HURRIED_BEATS] < _MOST_HURRIED_BEATS:
            known[_HURRIED_BEATS] += 1
    elif known[_HURRIED_BEATS]:
        known[_HURRIED_BEATS] = 0
    else:
        most = pace * (_MOST_SLOWING_PCT - 100) // 100
        memory[_MEAN_PACE] += (gap if gap < most else most) // 3
    if memory[_LAST_USUAL_MS] and memory[_ODD_MS] == 0:
        change = int(_change_permille(memory[_LAST_USUAL_MS], interval)) << _SIXTEENTHS
        memory[_MEAN_UNEVENNESS] += (change - memory[_MEAN_UNEVENNESS]) // (memory[_INTERVALS] + 3)
        if memory[_INTERVALS] < _INTERVALS_IN_A_MEAN:
            memory[_INTERVALS] += 1
    memory[_LAST_USUAL_MS] = interval
    return None


@micropython.viper
def _change_permille(earlier: int, interval: int) -> int:
    change = 1000 * (interval - earlier if interval > earlier else earlier - interval) // interval
    return change if change < _MOST_UNEVEN_PERMILLE else _MOST_UNEVEN_PERMILLE
