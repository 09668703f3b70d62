"""Turns ADC codes into µV, holds the level across gaps, and cuts out pacemaker spikes.

Worst case: the scaling reaches 32,767 * 20,000, and a spike's flanks 3 * 100,000.
"""

from wristrate.compat import const, micropython, ptr16
from wristrate.detector.history import History

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable

_BLOCK = const(25)
_RAW_MASK = const(127)
_SAMPLE_MS = const(4)
_LOWEST_CODE = const(2)
# Codes within 0.2 V of either rail. An AD8232's output stops anywhere up to 0.1 V short of it.
RAIL = const(4096)
# An output that moves by less than these 25 mV there has stopped.
_STUCK = const(512)
# After so long a gap the filters are empty, and can start at the new level.
_LONG_GAP = const(400 // _SAMPLE_MS)
# Twice the height of the smallest spike that could pass for a beat.
_LEAST_SPIKE_UV = const(160)
_LEAST_GLITCH_UV = const(1000)
# Samples by which the search for spikes trails the input.
_TIP = const(28 // _SAMPLE_MS)
# Twice the height over which a wider tip is a clipped spike, not a narrow QRS.
_TALLEST_NARROW_UV = const(2000)
_RINGING = const(100 // _SAMPLE_MS)
# Five cycles of 50 Hz and six of 60 Hz.
_HUM_PERIOD = const(100 // _SAMPLE_MS)


class Intake:
    """`gap_end` is the sample after the last missing one, or the last block stuck at a rail.

    `spike_at` and `spike_uv` tell of the last spike, whose tails may be left in the signal.
    Before sample `beating_until`, only the narrowest tips are cut, as a QRS can be nearly so.
    `wild_tips` counts those that are tall and narrow, cut or not.
    """

    def __init__(
        self, history: History, span_uv: int, start_at: "Callable[[int, int], object]"
    ) -> None:
        """start_at(n, level) is called for the first sample after a long gap."""
        self._start_at = start_at
        self._raw = history.raw
        # One look-up a block, in place of three, saves 40 cycles a sample.
        self._all = (history, history.raw, span_uv)
        self._missing = _LONG_GAP
        self.gap_end = self.beating_until = self.spike_at = self.spike_uv = self.wild_tips = 0

    @micropython.viper
    def take(self, block: ptr16) -> int:
        """Add a block to the raw history, and return the count of samples so far."""
        history, raw_array, span_uv = self._all
        n = int(history.count)
        raw = ptr16(raw_array)
        span = int(span_uv)
        missing = was_missing = int(self._missing)
        i = 0
        while i < _BLOCK:
            x = block[i]
            if x < _LOWEST_CODE:
                x = raw[(n - 1) & _RAW_MASK]
                self.gap_end = n + 1
                if missing < _LONG_GAP:
                    missing += 1
            else:
                x = ((x >> 1) * span) >> 15
                if missing:
                    if missing == _LONG_GAP:
                        self._start_at(n, x)
                    missing = 0
            raw[n & _RAW_MASK] = x
            # A spike is over within 8 ms of its tip, so it stands as high there as at 16 ms.
            tip = raw[(n - _TIP) & _RAW_MASK] << 1
            near = tip - raw[(n - (_TIP + 2)) & _RAW_MASK] - raw[(n - (_TIP - 2)) & _RAW_MASK]
            if near > _LEAST_SPIKE_UV or near + _LEAST_SPIKE_UV < 0:
                sign = (near >> 31) | 1
                far = tip - raw[(n - (_TIP + 4)) & _RAW_MASK] - raw[(n - (_TIP - 4)) & _RAW_MASK]
                if 2 * sign * far <= 3 * sign * near and 2 * sign * near <= 3 * sign * far:
                    self._cut(n - _TIP, sign * near, sign * far, sign)
            n += 1
            i += 1
        history.count = n
        if missing != was_missing:
            self._missing = missing
        if (block[0] + RAIL) & 0xFFFF < 2 * RAIL:
            low = high = block[0]
            for i in range(_BLOCK):
                low = block[i] if block[i] < low else low
                high = block[i] if block[i] > high else high
            if high - low < _STUCK:
                self.gap_end = n
        return n

    @micropython.viper
    def _cut(self, n: int, near: int, far: int, sign: int) -> object:
        """Cut out the tip at sample n, if it is a spike. `sign` is the way that it points.

        `near` and `far` are twice its height over the samples 8 and 16 ms to either side.
        One wild sample is mended alone, so that a QRS beside it is kept whole.
        """
        no_beat = near >= _TALLEST_NARROW_UV or n >= int(self.beating_until)
        narrow = no_beat or 5 * near >= 4 * far
        if not narrow and near < _LEAST_GLITCH_UV:
            return None
        raw = ptr16(self._raw)
        x = n - _HUM_PERIOD
        hum = 2 * raw[x & _RAW_MASK] - raw[(x - 2) & _RAW_MASK] - raw[(x + 2) & _RAW_MASK]
        if near - sign * hum < _LEAST_SPIKE_UV:
            return None
        if narrow and near >= _LEAST_GLITCH_UV:
            self.wild_tips = (int(self.wild_tips) + 1) & 0xFFFF
        inner = raw[(n - 1) & _RAW_MASK] + raw[(n + 1) & _RAW_MASK]
        outer = raw[(n - 2) & _RAW_MASK] + raw[(n + 2) & _RAW_MASK]
        beyond = raw[(n - 3) & _RAW_MASK] + raw[(n + 3) & _RAW_MASK]
        # A wave of three samples to a cycle also has equal neighbours, but not further out.
        bend = inner - outer if inner > outer else outer - inner
        further = inner - beyond if inner > beyond else beyond - inner
        if near >= _LEAST_GLITCH_UV and 12 * bend < near and 2 * further < near:
            raw[n & _RAW_MASK] = inner >> 1
        elif narrow and 3 * int(_flanks(self._raw, n)) <= far:
            # A QRS that is cut short by lost samples is as narrow, but only on one side.
            rise = sign * (raw[(n - 2) & _RAW_MASK] - raw[(n - 4) & _RAW_MASK])
            fall = sign * (raw[(n + 2) & _RAW_MASK] - raw[(n + 4) & _RAW_MASK])
            if no_beat or 6 * (rise - fall if rise > fall else fall - rise) <= far:
                self._bridge(n, near)
        return None

    def _bridge(self, n: int, near: int) -> None:
        """Cut out a narrow tip that has a level signal on both sides of it, as no QRS has."""
        raw = self._raw
        before = (raw[(n - 4) & _RAW_MASK] + raw[(n - 5) & _RAW_MASK]) >> 1
        after = (raw[(n + 4) & _RAW_MASK] + raw[(n + 5) & _RAW_MASK]) >> 1
        # A large spike rings, and its ringing must not stand in for it.
        if near > self.spike_uv or n - self.spike_at > _RINGING:
            self.spike_uv = near
        self.spike_at = n
        for i in range(9):
            raw[(n - 4 + i) & _RAW_MASK] = before + (((after - before) * i) >> 3)


@micropython.viper
def _flanks(signal: ptr16, n: int) -> int:
    """How far the signal is from level, from 16 to 28 ms either side of a tip."""
    total = (signal[(n + 4) & _RAW_MASK] + signal[(n + 5) & _RAW_MASK]) >> 1
    total -= (signal[(n - 4) & _RAW_MASK] + signal[(n - 5) & _RAW_MASK]) >> 1
    if total < 0:
        total = 0 - total
    for far in range(6, 8):
        before = signal[(n - far) & _RAW_MASK] - signal[(n - far + 2) & _RAW_MASK]
        after = signal[(n + far) & _RAW_MASK] - signal[(n + far - 2) & _RAW_MASK]
        total += (before if before > 0 else 0 - before) + (after if after > 0 else 0 - after)
    return total
