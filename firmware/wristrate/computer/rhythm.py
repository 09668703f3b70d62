"""Keeps an epoch's intervals, for their RMSSD and for the features of an irregular rhythm."""

from wristrate.compat import bind_methods, const, micropython, ptr16
from wristrate.computer import rhythm_features as slot
from wristrate.computer.ectopic_features import INTERVAL_POINTS, NOISE_GRADES, P_WAVE_PCT
from wristrate.computer.rmssd import Rmssd
from wristrate.detector.forest import blank_features
from wristrate.sampling import SAMPLE_MS, words

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array

# In samples. An epoch is judged if half of it could be measured.
EPOCH = 30_000 // SAMPLE_MS
# A verdict need not wait for an epoch's end, as a finger seldom stays much longer.
ENOUGH = 20_000 // SAMPLE_MS
# An interval is trusted from this evidence up.
_TRUSTED_SCORE = const(10)
# An epoch's worth at 240 bpm.
_MOST_INTERVALS = const(120)
_FEWEST_INTERVALS = const(9)
_FURTHEST_BACK = const(8)
_JITTER_CAP_PERMILLE = const(15)
_TREMOR_CAP_PERMILLE = const(40)
_STEP_CAP_PERMILLE = const(150)
_SCATTER_CAP_PERMILLE = const(100)


class Rhythm:
    """`trusted` is the time so far, in samples, that lies between trusted beats."""

    def __init__(self) -> None:
        self.features = self.clues = blank_features(slot.COUNT)
        self._intervals = words(_MOST_INTERVALS)
        self._rmssd = Rmssd()
        self._after_normal = self._after_ventricular = False
        self.clear()
        bind_methods(self)

    def clear(self) -> None:
        self.trusted = self._count = self._span = self._p_waves = self._noise = self._doubtful = 0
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
        if beat[INTERVAL_POINTS] < _TRUSTED_SCORE:
            self._doubtful += interval > 0
            interval = 0
        self.trusted += interval
        if not (normal and self._after_normal):
            self._doubtful += interval > 0 and not (ventricular or self._after_ventricular)
            interval = 0
        elif interval and self._count < _MOST_INTERVALS:
            self._intervals[self._count] = interval
            self._count += 1
            self._span += interval
            self._p_waves += beat[P_WAVE_PCT]
            self._noise += beat[NOISE_GRADES]
        self._rmssd.add(SAMPLE_MS * interval, early)
        self._after_normal = normal
        self._after_ventricular = ventricular

    def rmssd_ms(self) -> "int | None":
        """The root of the mean square of the differences of successive normal intervals."""
        return self._rmssd.ms(SAMPLE_MS * self._span // (self._count or 1))

    def gather_features(self) -> bool:
        """Fill in `features`, unless there are too few intervals."""
        count = self._count
        if count < _FEWEST_INTERVALS:
            return False
        furthest = min(count >> 1, _FURTHEST_BACK)
        scatter = 0
        echo = _SCATTER_CAP_PERMILLE
        for back in range(furthest):
            change = self._change(back + 1, _SCATTER_CAP_PERMILLE)
            scatter += change
            echo = min(echo, change)
        features = self.features
        features[slot.JITTER_PERMILLE] = self._change(1, _JITTER_CAP_PERMILLE)
        features[slot.TREMOR_PERMILLE] = self._change(1, _TREMOR_CAP_PERMILLE)
        features[slot.STEP_PERMILLE] = self._change(1, _STEP_CAP_PERMILLE)
        features[slot.SCATTER_PERMILLE] = scatter // furthest
        features[slot.ECHO_PERMILLE] = echo
        features[slot.ECHO_PCT] = 100 * echo // (scatter // furthest + 1)
        features[slot.MEAN_MS] = SAMPLE_MS * self._span // count
        features[slot.DOUBTFUL_INTERVALS] = self._doubtful
        features[slot.MEAN_P_WAVE_PCT] = self._p_waves // count
        features[slot.MEAN_NOISE_GRADES] = self._noise // count
        return True

    gather_clues = gather_features

    @micropython.viper
    def _change(self, back: int, cap: int) -> int:
        """The mean of how far each interval is from the one `back` before it, in thousandths."""
        intervals = ptr16(self._intervals)
        count = int(self._count)
        total = 0
        i = back
        while i < count:
            change = intervals[i] - intervals[i - back]
            change = 1000 * (change if change > 0 else 0 - change) // intervals[i]
            total += change if change < cap else cap
            i += 1
        return total // (count - back)
