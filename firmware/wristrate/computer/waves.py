"""Measures how much each 4 s of signal look like one wave after another, with no beat to go by.

Worst case: the wave is scaled to a height of 1,000, so 200 squares of its slope's slope reach 8e8.
"""

from wristrate.compat import const, micropython, ptr16
from wristrate.detector.forest import blank_features
from wristrate.detector.history import MASK
from wristrate.detector.scales import per_cent
from wristrate.sampling import SAMPLE_HZ, SAMPLE_MS, words

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from wristrate.detector.history import History

# A look-up takes time, so these are copies. The computer's save 330 cycles a sample between them.
_HEIGHT_UV = const(0)
_SLOW_PERMILLE = const(1)
_BRISK_PERMILLE = const(2)
_SHARP_PERMILLE = const(3)
_PEAK_BPM = const(4)
_OFF_PEAK_PERMILLE = const(5)
_REPEAT_PCT = const(6)
_CYCLE_MS = const(7)
_QUIET_PCT = const(8)
_SPIKINESS_PCT = const(9)
_EVENNESS_PCT = const(10)
_REST_SPIKINESS_PCT = const(11)
_COUNT = const(12)

# In samples. The history holds just over one hop.
HOP = 2 * SAMPLE_HZ
WINDOW = 2 * HOP
_SMOOTH_DELAY = const(16)

# The smooth signal has little over 25 Hz, so one sample in five will do. Each is a point.
_STRIDE = const(5)
_POINT_MS = _STRIDE * SAMPLE_MS
_HOP_POINTS = const(100)
_POINTS = const(2 * _HOP_POINTS)
_PIECE_POINTS = const(25)
_SHORTEST_CYCLE_POINTS = const(6)
_LONGEST_CYCLE_POINTS = const(27)
# Arrays hold no sign, so the wave swings about this.
_ZERO = const(0x8000)
_SCALED_HEIGHT = const(1000)
# Narrow beats with rests between them have a steepest slope of over this many times the mean.
_CREST_OF_BEATS = const(8)
_LEAST_HEIGHT_UV = const(150)
_LARGEST_UV = const(20_000)
_WINDOWS_IN_A_ROW = const(3)


class Waves:
    """Call take() at the end of every HOP. If it is true, measure() may fill in `features`."""

    def __init__(self, history: "History") -> None:
        self.features = blank_features(_COUNT)
        self._history = history
        self._wave = words(_POINTS)
        self._scaled = words(_POINTS)
        self._wave[-1] = _ZERO
        self._baseline = self._restless_hops = 0

    def take(self) -> bool:
        """Add the last hop. False for an ordinary ECG, which then costs nothing more."""
        if self._baseline == 0:
            self._baseline = self._history.smooth[(self._history.count - HOP) & MASK] << 2
        self._restless_hops = self._restless_hops + 1 if self._add_hop(MASK) else 0
        return self._restless_hops >= 2

    def measure(self) -> bool:
        """False if the wave is too small to be a heart's."""
        height = self._span(0, _POINTS)
        if height < _LEAST_HEIGHT_UV:
            return False
        self.features[_HEIGHT_UV] = min(height, _LARGEST_UV)
        self._scale(height)
        self._measure_evenness()
        self._measure_powers()
        self._measure_slopes()
        self._measure_rest()
        self._measure_cycle()
        return True

    def _measure_evenness(self) -> None:
        smallest = largest = self._span(0, _PIECE_POINTS)
        for first in range(_PIECE_POINTS, _POINTS, _PIECE_POINTS):
            height = self._span(first, first + _PIECE_POINTS)
            smallest = min(smallest, height)
            largest = max(largest, height)
        self.features[_EVENNESS_PCT] = per_cent(smallest, largest)

    def _measure_cycle(self) -> None:
        power = self._likeness(0) // 1000 + 1
        best = -1000
        worst = 1000
        cycle = half_cycle = 1
        for lag in range(2, _LONGEST_CYCLE_POINTS + 1):
            likeness = self._likeness(lag) // power
            if lag >= _SHORTEST_CYCLE_POINTS and likeness > best:
                best = likeness
                cycle = lag
            if 2 * lag <= _LONGEST_CYCLE_POINTS and likeness < worst:
                worst = likeness
                half_cycle = lag
        features = self.features
        features[_REPEAT_PCT] = max(min(best // 10, 100), 0)
        features[_CYCLE_MS] = cycle * _POINT_MS
        features[_PEAK_BPM] = 30_000 // (half_cycle * _POINT_MS)
        features[_OFF_PEAK_PERMILLE] = max(1000 + worst, 0)

    @micropython.viper
    def _add_hop(self, mask: int) -> bool:
        """High-pass the hop into the newer half of the wave. True if it has no narrow beats."""
        smooth = ptr16(self._history.smooth)
        wave = ptr16(self._wave)
        baseline = int(self._baseline)
        n = int(self._history.count) - _SMOOTH_DELAY - _STRIDE * _HOP_POINTS
        last = wave[_POINTS - 1]
        steepest = travel = 0
        i = _HOP_POINTS
        while i < _POINTS:
            n += _STRIDE
            x = smooth[n & mask] - (baseline >> 2)
            baseline += x
            wave[i - _HOP_POINTS] = wave[i]
            wave[i] = x = x + _ZERO
            slope = x - last if x > last else last - x
            last = x
            travel += slope
            if slope > steepest:
                steepest = slope
            i += 1
        self._baseline = baseline
        return _HOP_POINTS * steepest < _CREST_OF_BEATS * travel

    @micropython.viper
    def _span(self, i: int, stop: int) -> int:
        """The height of a part of the wave, peak to peak."""
        wave = ptr16(self._wave)
        high = low = wave[i]
        while i < stop:
            x = wave[i]
            if x > high:
                high = x
            elif x < low:
                low = x
            i += 1
        return high - low

    @micropython.viper
    def _scale(self, height: int) -> object:
        """Copy the wave at the standard height, about a mean of _ZERO."""
        wave = ptr16(self._wave)
        scaled = ptr16(self._scaled)
        total = i = 0
        while i < _POINTS:
            total += wave[i]
            i += 1
        mean = total // _POINTS
        gain = (_SCALED_HEIGHT << 16) // height
        while i:
            i -= 1
            scaled[i] = _ZERO + (((wave[i] - mean) * gain) >> 16)
        return None

    @micropython.viper
    def _measure_powers(self) -> object:
        scaled = ptr16(self._scaled)
        power = slow_power = slope_power = bend_power = slow = 0
        i = 2
        while i < _POINTS:
            x = scaled[i] - _ZERO
            slope = scaled[i] - scaled[i - 1]
            bend = slope - scaled[i - 1] + scaled[i - 2]
            # Gives back the top two octaves of what the high-pass took.
            slow += (x >> 2) - (slow >> 4)
            power += x * x
            slow_power += slow * slow
            slope_power += slope * slope
            bend_power += bend * bend
            i += 1
        features = ptr16(self.features)
        features[_SLOW_PERMILLE] = slow_power // ((slow_power + power) // 1000 + 1)
        features[_BRISK_PERMILLE] = slope_power // (power // 250 + 1)
        features[_SHARP_PERMILLE] = bend_power // (slope_power // 250 + 1)
        return None

    @micropython.viper
    def _measure_slopes(self) -> object:
        scaled = ptr16(self._scaled)
        steepest = travel = squares = quiet = 0
        i = 1
        while i < _POINTS:
            slope = scaled[i] - scaled[i - 1]
            if slope < 0:
                slope = 0 - slope
            if slope > steepest:
                steepest = slope
            travel += slope
            squares += slope * slope
            i += 1
        while i > 1:
            i -= 1
            slope = 8 * (scaled[i] - scaled[i - 1])
            if slope < steepest and slope + steepest > 0:
                quiet += 1
        features = ptr16(self.features)
        features[_QUIET_PCT] = 100 * quiet // _POINTS
        features[_SPIKINESS_PCT] = squares // ((travel // 100) * (travel // _POINTS) + 1)
        return None

    @micropython.viper
    def _measure_rest(self) -> object:
        """A sine's bend is its inverse times its briskness. A tremor leaves the heart's beats."""
        scaled = ptr16(self._scaled)
        features = ptr16(self.features)
        travel = squares = 0
        i = 2
        while i < _POINTS:
            rest = scaled[i] - 2 * scaled[i - 1] + scaled[i - 2]
            rest += (scaled[i - 1] - _ZERO) * features[_BRISK_PERMILLE] // 250
            rest = (rest if rest > 0 else 0 - rest) >> 2
            travel += rest
            squares += rest * rest
            i += 1
        squared_mean = (travel // 100) * (travel // 10) // (_POINTS // 10)
        features[_REST_SPIKINESS_PCT] = squares // (squared_mean + 1)
        return None

    @micropython.viper
    def _likeness(self, lag: int) -> int:
        """The sum of products of the wave and itself `lag` points before, from every other point.

        Every lag takes the same points, so that the sums compare.
        """
        scaled = ptr16(self._scaled)
        total = 0
        i = _LONGEST_CYCLE_POINTS
        while i < _POINTS:
            total += (scaled[i] - _ZERO) * (scaled[i - lag] - _ZERO)
            i += 2
        return total


class Stretch:
    """The `start` and `end` of the last stretch of fast, wide windows, and the `total` of all.

    They are in samples, and 0 before the first.
    """

    def __init__(self) -> None:
        self.start = self.end = self.total = 0
        self._in_a_row = 0

    def add(self, now: int, fast_wide: bool) -> None:
        """The window that ends now. It takes three in a row to start one, and three to end it."""
        self._in_a_row = self._in_a_row + 1 if fast_wide else 0
        if fast_wide and self.end and now - self.end <= _WINDOWS_IN_A_ROW * HOP:
            self.total += now - self.end
            self.end = now
        elif self._in_a_row == _WINDOWS_IN_A_ROW:
            self.start = now - WINDOW - (_WINDOWS_IN_A_ROW - 1) * HOP
            self.total += now - self.start
            self.end = now
