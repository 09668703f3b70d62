"""Keeps an epoch's intervals, for their RMSSD and for the features of an irregular rhythm."""

from wristrate.compat import const, micropython, ptr16
from wristrate.computer import rhythm_features as slot
from wristrate.computer.rmssd import Rmssd
from wristrate.computer.sums import Sums
from wristrate.detector.forest import blank_features
from wristrate.sampling import words

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array

# A look-up takes time, so these are copies. The computer's save 330 cycles a sample between them.
_INTERVAL_POINTS = const(1)
_P_LIKENESS_PCT = const(18)
_P_SCATTER_UV = const(20)
_USUAL_P_UV = const(21)
_USUAL_P_LEAD_MS = const(22)
_NOISE_GRADES = const(30)
_P_WAVE_PCT = const(31)
_SAMPLE_MS = const(4)

# In samples. An epoch is judged if half of it could be measured.
EPOCH = 30_000 // _SAMPLE_MS
# A verdict need not wait for an epoch's end, as a finger seldom stays much longer.
ENOUGH = 20_000 // _SAMPLE_MS
# An interval is trusted from this evidence up.
TRUSTED_SCORE = const(10)
# An epoch's worth at 240 bpm.
_MOST_INTERVALS = const(120)
_FEWEST_INTERVALS = const(7)
_FURTHEST_BACK = const(5)
_NEIGHBOURS = const(3)
_JITTER_CAP_PERMILLE = const(15)
_TREMOR_CAP_PERMILLE = const(40)
_STEP_CAP_PERMILLE = const(150)
_SCATTER_CAP_PERMILLE = const(100)
_LONELY_CAP_PERMILLE = const(60)
_JERK_CAP_PERMILLE = const(60)
_CLEAR_P_LIKENESS_PCT = const(60)


class Rhythm:
    """`trusted` is the time so far, in samples, that lies between trusted beats."""

    def __init__(self) -> None:
        self.features = blank_features(slot.COUNT)
        # Released name: use `features`.
        self.clues = self.features
        self._intervals = words(_MOST_INTERVALS)
        # Those that end the intervals kept.
        self._beats = Sums(
            _P_LIKENESS_PCT,
            _P_SCATTER_UV,
            _USUAL_P_UV,
            _USUAL_P_LEAD_MS,
            _NOISE_GRADES,
            _P_WAVE_PCT,
        )
        self._rmssd = Rmssd()
        self._after_normal = self._after_ventricular = False
        self.clear()

    def clear(self) -> None:
        self.trusted = self._beats.count = self._span = self._doubtful = self._ventricular = 0
        self._clear_p_waves = 0
        self._rmssd.clear()

    def add(
        self,
        interval: int,
        beat: "array[int]",
        normal: bool,
        ventricular: bool,
        early: bool = False,
    ) -> None:
        """The interval that a beat ends, or 0 for none, with the beat's features and its kind."""
        if interval and beat[_INTERVAL_POINTS] < TRUSTED_SCORE:
            self._doubtful += 1
            interval = 0
        self.trusted += interval
        if not (normal and self._after_normal):
            if ventricular:
                self._ventricular += 1
            elif interval and not self._after_ventricular:
                self._doubtful += 1
            interval = 0
        elif interval and (count := self._beats.count) < _MOST_INTERVALS:
            self._intervals[count] = interval
            self._span += interval
            self._beats.add(beat)
            if beat[_P_LIKENESS_PCT] >= _CLEAR_P_LIKENESS_PCT:
                self._clear_p_waves += 1
        self._rmssd.add(_SAMPLE_MS * interval, early)
        self._after_normal = normal
        self._after_ventricular = ventricular

    def rmssd_ms(self) -> "int | None":
        """The root of the mean square of the differences of successive normal intervals."""
        return self._rmssd.ms(_SAMPLE_MS * self._span // (self._beats.count or 1))

    def gather_features(self) -> bool:
        """Fill in `features`, unless there are too few intervals."""
        count = self._beats.count
        if count < _FEWEST_INTERVALS:
            return False
        self._gather_changes(self.features, count)
        self._gather_means(self.features, count)
        return True

    # Released name: use gather_features().
    gather_clues = gather_features

    def _gather_changes(self, known: "array[int]", count: int) -> None:
        furthest = min(count >> 1, _FURTHEST_BACK)
        scatter = 0
        echo = _SCATTER_CAP_PERMILLE
        for back in range(furthest):
            change = self._change(back + 1, _SCATTER_CAP_PERMILLE)
            scatter += change
            echo = min(echo, change)
        known[slot.MEAN_MS] = _SAMPLE_MS * self._span // count
        known[slot.JITTER_PERMILLE] = self._change(1, _JITTER_CAP_PERMILLE)
        known[slot.TREMOR_PERMILLE] = self._change(1, _TREMOR_CAP_PERMILLE)
        known[slot.STEP_PERMILLE] = self._change(1, _STEP_CAP_PERMILLE)
        known[slot.SCATTER_PERMILLE] = scatter // furthest
        known[slot.ECHO_PERMILLE] = echo
        known[slot.ECHO_PCT] = 100 * echo // (scatter // furthest + 1)
        known[slot.LONELY_PERMILLE] = _loneliness(self._intervals, count)
        known[slot.JERK_PERMILLE] = _jerk(self._intervals, count)

    def _gather_means(self, known: "array[int]", count: int) -> None:
        known[slot.MEAN_P_WAVE_PCT] = self._beats.mean(_P_WAVE_PCT)
        known[slot.MEAN_P_LIKENESS_PCT] = self._beats.mean(_P_LIKENESS_PCT)
        known[slot.MEAN_P_SCATTER_UV] = self._beats.mean(_P_SCATTER_UV)
        known[slot.MEAN_P_UV] = self._beats.mean(_USUAL_P_UV)
        known[slot.MEAN_P_LEAD_MS] = self._beats.mean(_USUAL_P_LEAD_MS)
        known[slot.MEAN_NOISE_GRADES] = self._beats.mean(_NOISE_GRADES)
        known[slot.CLEAR_P_PCT] = 100 * self._clear_p_waves // count
        known[slot.DOUBTFUL_INTERVALS] = 100 * self._doubtful // (count + self._doubtful)
        known[slot.VENTRICULAR_INTERVALS] = 100 * self._ventricular // (count + self._ventricular)

    @micropython.viper
    def _change(self, back: int, cap: int) -> int:
        """The mean of how far each interval is from the one `back` before it, in thousandths."""
        intervals = ptr16(self._intervals)
        count = int(self._beats.count)
        total = 0
        i = back
        while i < count:
            change = intervals[i] - intervals[i - back]
            change = 1000 * (change if change > 0 else 0 - change) // intervals[i]
            total += change if change < cap else cap
            i += 1
        return total // (count - back)


@micropython.viper
def _loneliness(intervals: ptr16, count: int) -> int:
    """Where extra or dropped beats make a rhythm uneven, most intervals have a twin nearby."""
    total = 0
    for i in range(count):
        nearest = intervals[i]
        other = i - _NEIGHBOURS if i > _NEIGHBOURS else 0
        while other <= i + _NEIGHBOURS and other < count:
            gap = intervals[i] - intervals[other]
            gap = gap if gap > 0 else 0 - gap
            if other != i and gap < nearest:
                nearest = gap
            other += 1
        nearest = 1000 * nearest // intervals[i]
        total += nearest if nearest < _LONELY_CAP_PERMILLE else _LONELY_CAP_PERMILLE
    return total // count


@micropython.viper
def _jerk(intervals: ptr16, count: int) -> int:
    total = 0
    for i in range(count - 2):
        bend = 2 * intervals[i + 1] - intervals[i] - intervals[i + 2]
        bend = 500 * (bend if bend > 0 else 0 - bend) // intervals[i + 1]
        total += bend if bend < _JERK_CAP_PERMILLE else _JERK_CAP_PERMILLE
    return total // (count - 2)
