"""The average of the wearer's usual beats, and the width of its QRS.

Averaging takes out the noise that would hide where a single QRS starts and ends.
Worst case: 57 weights of 128 squared, each times 10 and a sample number of up to 108.
"""

from wristrate.compat import const, micropython, ptr16
from wristrate.computer import width_model
from wristrate.computer.histogram import Histogram
from wristrate.sampling import words

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array

_MASK = const(511)
_SAMPLE_MS = const(4)

# In samples: the middle of the QRS, and the whole beat.
QRS_AT = const(320 // _SAMPLE_MS)
_WAVE_SAMPLES = const(QRS_AT + 164 // _SAMPLE_MS)
# The wave holds half microvolts, and is at this level in the middle of the QRS.
WAVE_ZERO = const(0x8000)
_FURTHEST = const(32_000)
_BEATS_IN_A_MEAN = const(8)
_FEWEST_BEATS = const(3)
_EARLY_BEATS = const(5)
# Once it has formed the average changes slowly, so most beats can be spared the work.
_BEATS_A_BLEND = const(4)
_BEATS_A_MEASURE = const(8)

# In samples from the middle: where the QRS's steepest slope may be, and where any of it.
_CORE = const(88 // _SAMPLE_MS)
_REACH = const(112 // _SAMPLE_MS)
_FURTHEST_EDGE = const(140 // _SAMPLE_MS)
# The QRS is over once it has been this flat for this long, or before its middle for longer.
_FLAT_SHARE = const(8)
_FLAT_SAMPLES = const(20 // _SAMPLE_MS)
_PLATEAU_SAMPLES = const(40 // _SAMPLE_MS)
_PAST_THE_MIDDLE = const(12 // _SAMPLE_MS)
# Slopes are scaled so that the steepest is this, before they are squared.
_STEEPEST = const(128)

_NARROWEST_MS = const(50)
_WIDEST_MS = const(250)
_STEP_MS = const(2)


class UsualBeat:
    """`wave` is the running mean of the last few of `beats` beats.

    Its slopes are steep from sample `start` to `end`. `spread` is their mean distance from their
    own centre, in tenths of a millisecond. `latest_ms` is the width that follows from those two.
    """

    def __init__(self, signal: "array[int]") -> None:
        self.wave = words(_WAVE_SAMPLES)
        self.beats = self.spread = self.latest_ms = 0
        self.start = self.end = QRS_AT
        self._signal = signal
        self._slopes = words(_WAVE_SAMPLES)
        self._widths = Histogram(_WIDEST_MS // _STEP_MS)

    def add(self, middle: int) -> None:
        """The beat whose QRS is centred on this sample. Set `beats` to 0 to start again."""
        beats = self.beats = self.beats + 1
        if beats <= _BEATS_IN_A_MEAN:
            self._blend(middle - QRS_AT, beats)
        elif beats % _BEATS_A_BLEND == 0:
            self._blend(middle - QRS_AT, _BEATS_IN_A_MEAN)
        if beats in (_FEWEST_BEATS, _EARLY_BEATS) or beats % _BEATS_A_MEASURE == 0:
            self._measure()

    def qrs_ms(self) -> "int | None":
        """The median width since the start."""
        return _STEP_MS * self._widths.median() or None

    def _measure(self) -> None:
        steepest_at = self._take_slopes()
        self.start = self._edge(steepest_at, -1)
        self.end = self._edge(steepest_at, 1)
        self.spread = self._spread(self._slopes[steepest_at] + 1)
        span_ms = _SAMPLE_MS * (self.end - self.start)
        width = width_model.PER_SPAN_MS * span_ms + width_model.PER_SPREAD * self.spread
        self.latest_ms = max((width + width_model.INTERCEPT) // 1000, _NARROWEST_MS)
        self._widths.add((self.latest_ms + 1) // _STEP_MS)

    @micropython.viper
    def _blend(self, n: int, parts: int) -> object:
        wave = ptr16(self.wave)
        x = ptr16(self._signal)
        origin = x[(n + QRS_AT) & _MASK]
        share = 256 // parts
        for i in range(_WAVE_SAMPLES):
            level = (x[(n + i) & _MASK] - origin) << 1
            if level > _FURTHEST:
                level = _FURTHEST
            elif level + _FURTHEST < 0:
                level = 0 - _FURTHEST
            wave[i] += ((level + WAVE_ZERO - wave[i]) * share + 128) >> 8
        return None

    @micropython.viper
    def _take_slopes(self) -> int:
        """Returns the sample of the steepest."""
        wave = ptr16(self.wave)
        slopes = ptr16(self._slopes)
        steepest_at = QRS_AT - _CORE
        for i in range(QRS_AT - _FURTHEST_EDGE, QRS_AT + _FURTHEST_EDGE + 1):
            rise = wave[i + 1] - wave[i - 1]
            slopes[i] = rise if rise > 0 else 0 - rise
            if QRS_AT - _CORE < i <= QRS_AT + _CORE and slopes[i] > slopes[steepest_at]:
                steepest_at = i
        return steepest_at

    @micropython.viper
    def _edge(self, i: int, step: int) -> int:
        """The last steep sample, going one way from the steepest."""
        slopes = ptr16(self._slopes)
        flat = slopes[i] // _FLAT_SHARE
        last = i
        while (i - QRS_AT) * step <= _FURTHEST_EDGE:
            past = (i - QRS_AT) * step >= _PAST_THE_MIDDLE
            if (i - last) * step > (_FLAT_SAMPLES if past else _PLATEAU_SAMPLES):
                break
            if slopes[i] > flat:
                last = i
            i += step
        return last

    @micropython.viper
    def _spread(self, steepest: int) -> int:
        """Each slope is weighted by its square. That leaves the slopes scaled and squared."""
        weights = ptr16(self._slopes)
        total = 1
        moment = 0
        for i in range(QRS_AT - _REACH, QRS_AT + _REACH + 1):
            slope = _STEEPEST * weights[i] // steepest if weights[i] < steepest else _STEEPEST
            weights[i] = slope * slope
            total += slope * slope
            moment += slope * slope * i
        centre = 10 * moment // total
        moment = 0
        for i in range(QRS_AT - _REACH, QRS_AT + _REACH + 1):
            moment += weights[i] * (10 * i - centre if 10 * i > centre else centre - 10 * i)
        return _SAMPLE_MS * moment // total
