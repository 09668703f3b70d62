"""Measures the signal round a peak of the envelope.

Worst case: a band's sum reaches 21 * 40,040, and is multiplied by 100.
"""

from wristrate.compat import const, micropython, ptr16
from wristrate.detector import features
from wristrate.detector.forest import blank_features
from wristrate.detector.scales import grade
from wristrate.detector.shapes import total_travel

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array

_MASK = const(511)
_RAW_MASK = const(127)
_SAMPLE_MS = const(4)
# Either side of the peak: where the R wave may be, and where the QRS has ended.
_NEAR = const(40 // _SAMPLE_MS)
_FAR = const(64 // _SAMPLE_MS)
# Five cycles of 50 Hz and six of 60 Hz.
_HUM_PERIOD = const(100 // _SAMPLE_MS)
_LASTING = const(16 // _SAMPLE_MS)
_SHARP_LAG = const(20 // _SAMPLE_MS)
_WIDE_LAG = const(48 // _SAMPLE_MS)
_BEYOND = const(1 << 18)
_TALLEST_UV = const(20_000)
_SHARPEST_PCT = const(200)

# Slots, as `features` names them.
_EDGE_GRADES = const(2)
_HEIGHT_UV = const(3)
_SHARPNESS_PCT = const(4)
_STEP_PCT = const(5)
_LOPSIDED_PCT = const(6)
_TURNS_APART_MS = const(7)
_RUN_UP_PCT = const(8)
_ABRUPTNESS_PCT = const(9)
_CLIPPED_MS = const(10)
_ONE_SIDED_PCT = const(11)
_JAGGED_PCT = const(12)


class Candidate:
    """Something that may be a beat. All that is known of it goes in `features`.

    `top_at` and `bottom_at` are its sharpest turns, and its mark, `at`, starts as the sharper.
    `height` is half the way it travels up and down, in µV. `edge`, `sharpness` and `step` are as
    `features` has them. The sense amplifier fills in the rest.
    """

    def __init__(self) -> None:
        self.top_at = self.bottom_at = self.height = self.edge = self.sharpness = self.step = 0
        self.at = self.strength = self.prominence = self.mismatch = self.points = self.template = 0
        self.earlier = self.later = self
        self.features = blank_features(features.COUNT)
        # Released name: use `features`.
        self.clues = self.features

    def measure(self, smooth: "array[int]", peak_at: int) -> None:
        _find_turns(peak_at - _NEAR, smooth, peak_at + _NEAR, self)
        run_up = total_travel(smooth, peak_at - 3 * _FAR, peak_at - _FAR, 2)
        _follow_travel(peak_at - _FAR, smooth, peak_at + _FAR, run_up + 1, self)

    @micropython.viper
    def inspect(self, raw: ptr16, peak_at: int, low_rail: int, high_rail: int) -> object:
        """After measure(): look for what smoothing hides: a square edge, jags and clipping."""
        n = peak_at - _FAR
        last = raw[n & _RAW_MASK] - raw[(n - _HUM_PERIOD) & _RAW_MASK]
        largest = largest_at = clipped = travel = 0
        while n < peak_at + _NEAR:
            n += 1
            level = raw[n & _RAW_MASK]
            if level < low_rail or level > high_rail:
                clipped += _SAMPLE_MS
            level -= raw[(n - _HUM_PERIOD) & _RAW_MASK]
            jump = level - last if level > last else last - level
            travel += jump
            if jump > largest:
                largest = jump
                largest_at = n
            last = level
        # A pacing spike or a narrow QRS is as sudden, but soon comes back.
        largest *= 2
        reach = _LASTING
        while reach <= 2 * _LASTING:
            jump = raw[(largest_at + reach - 1) & _RAW_MASK] - raw[(largest_at - reach) & _RAW_MASK]
            if jump < 0:
                jump = 0 - jump
            if jump < largest:
                largest = jump
            reach += _LASTING
        known = ptr16(self.features)
        known[_ABRUPTNESS_PCT] = 100 * largest // (largest + known[_HEIGHT_UV] + 1)
        known[_CLIPPED_MS] = clipped
        known[_JAGGED_PCT] = 100 * travel // (travel + 2 * known[_HEIGHT_UV] + 1)
        return None

    # Released name: use features.follow_forerunner().
    def follow_peer(self, peer_clues: "array[int]", samples: int) -> None:
        features.follow_forerunner(self.features, peer_clues, samples)


@micropython.viper
def _find_turns(n: int, smooth: ptr16, last: int, into: object) -> object:
    peak: Candidate = into  # type: ignore[assignment]
    bottom = _BEYOND
    top = 0 - _BEYOND
    sharp_sum = wide_sum = 0
    top_at = bottom_at = n
    while n <= last:
        centre = smooth[n & _MASK] << 1
        sharp = centre - smooth[(n - _SHARP_LAG) & _MASK] - smooth[(n + _SHARP_LAG) & _MASK]
        wide = centre - smooth[(n - _WIDE_LAG) & _MASK] - smooth[(n + _WIDE_LAG) & _MASK]
        turn = (sharp << 2) + wide
        if turn > top:
            top = turn
            top_at = n
        if turn < bottom:
            bottom = turn
            bottom_at = n
        sharp_sum += sharp if sharp > 0 else 0 - sharp
        wide_sum += wide if wide > 0 else 0 - wide
        n += 1
    peak.top_at = top_at
    peak.bottom_at = bottom_at
    peak.at = bottom_at if top + bottom < 0 else top_at
    sharper = top if top + bottom > 0 else 0 - bottom
    sharpness = 100 * sharp_sum // (wide_sum + 1)
    known = ptr16(peak.features)
    known[_EDGE_GRADES] = int(grade(sharp_sum >> 5))
    known[_SHARPNESS_PCT] = sharpness if sharpness < _SHARPEST_PCT else _SHARPEST_PCT
    known[_LOPSIDED_PCT] = 100 - 100 * (top - bottom - sharper) // (sharper + 1)
    apart = top_at - bottom_at if top_at > bottom_at else bottom_at - top_at
    known[_TURNS_APART_MS] = apart * _SAMPLE_MS
    peak.edge = known[_EDGE_GRADES]
    peak.sharpness = known[_SHARPNESS_PCT]
    return None


@micropython.viper
def _follow_travel(n: int, smooth: ptr16, end: int, run_up: int, into: object) -> object:
    peak: Candidate = into  # type: ignore[assignment]
    travel = steepest_rise = steepest_fall = 1
    while n < end:
        rise = smooth[(n + 2) & _MASK] - smooth[n & _MASK]
        if rise < 0:
            rise = 0 - rise
            if rise > steepest_fall:
                steepest_fall = rise
        elif rise > steepest_rise:
            steepest_rise = rise
        travel += rise
        n += 2
    # The peak of a wide, clipped complex is on its far side, so look further back too.
    step = smooth[n & _MASK] - smooth[(n - 2 * _FAR) & _MASK]
    longer_step = smooth[n & _MASK] - smooth[(n - 3 * _FAR) & _MASK]
    if longer_step * longer_step < step * step:
        step = longer_step
    known = ptr16(peak.features)
    known[_STEP_PCT] = 100 * (step if step > 0 else 0 - step) // travel
    rise = steepest_rise - steepest_fall
    known[_ONE_SIDED_PCT] = (
        100 * (rise if rise > 0 else 0 - rise) // (steepest_rise + steepest_fall)
    )
    known[_RUN_UP_PCT] = 100 * run_up // (run_up + travel)
    known[_HEIGHT_UV] = travel >> 1 if travel < 2 * _TALLEST_UV else _TALLEST_UV
    peak.step = known[_STEP_PCT]
    peak.height = known[_HEIGHT_UV]
    return None
