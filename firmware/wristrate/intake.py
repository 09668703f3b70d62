"""Turns ADC codes into µV, holds the level across gaps, and cuts out pacemaker spikes.

Worst case: the scaling reaches 32,767 * 20,000, and a spike's flanks 3 * 100,000.
"""

from wristrate.compat import const, micropython, ptr16
from wristrate.history import History

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_BLOCK = const(25)
_RAW = const(63)
_LOWEST_CODE = const(2)
# Codes within one step of an 8-bit ADC of either rail.
_RAIL = const(256)
# After this many missing samples the filters are empty, and can start at the new level.
_LONG_GAP = const(100)
# Twice the height of the smallest spike that could pass for a beat.
_LEAST_SPIKE_UV = const(160)
# Samples by which the search for spikes trails the input.
_TIP = const(7)
# Twice the height over which a wider tip is a clipped spike, not a narrow QRS.
_TALLEST_NARROW_UV = const(2000)
_RINGING = const(25)
# Five cycles of 50 Hz and six of 60 Hz.
_HUM_PERIOD = const(25)


class Intake:
    """`gap_end` is the sample after the last missing one, or the last block wholly at a rail.

    `spike_at` and `spike_uv` tell of the last spike, whose tails may be left in the signal.
    Before sample `beating_until`, only the narrowest tips are cut, as a QRS can be nearly so.
    """

    def __init__(
        self, history: History, span_uv: int, start_at: "Callable[[int, int], None]"
    ) -> None:
        """start_at(n, level) is called for the first sample after a long gap."""
        self._start_at = start_at
        self._history = history
        self._span_uv = span_uv
        self._missing = _LONG_GAP
        self.gap_end = self.beating_until = self.spike_at = self.spike_uv = 0

    @micropython.viper
    def take(self, block: object) -> int:
        """Add a block to the raw history, and return the count of samples so far."""
        codes = ptr16(block)
        history = self._history
        raw = ptr16(history.raw)
        span = int(self._span_uv)
        missing = int(self._missing)
        n = int(history.count)
        gap_end = any_bits = i = 0
        all_bits = 0xFFFF
        while i < _BLOCK:
            x = codes[i]
            any_bits |= x
            all_bits &= x
            if x < _LOWEST_CODE:
                x = raw[(n - 1) & _RAW]
                gap_end = n + 1
                if missing < _LONG_GAP:
                    missing += 1
            else:
                x = ((x >> 1) * span) >> 15
                if missing == _LONG_GAP:
                    self._start_at(n, x)
                missing = 0
            raw[n & _RAW] = x
            # A spike is over within 8 ms of its tip, so it stands as high there as at 16 ms.
            tip = raw[(n - _TIP) & _RAW] << 1
            near = tip - raw[(n - (_TIP + 2)) & _RAW] - raw[(n - (_TIP - 2)) & _RAW]
            if (near + _LEAST_SPIKE_UV) & 0xFFFFF > 2 * _LEAST_SPIKE_UV:
                sign = (near >> 31) | 1
                far = sign * (tip - raw[(n - (_TIP + 4)) & _RAW] - raw[(n - (_TIP - 4)) & _RAW])
                near *= sign
                if 2 * far <= 3 * near and near <= far + (far >> 1):
                    x = n - (_TIP + _HUM_PERIOD)
                    hum = 2 * raw[x & _RAW] - raw[(x - 2) & _RAW] - raw[(x + 2) & _RAW]
                    if near - sign * hum >= _LEAST_SPIKE_UV:
                        self._cut_if_level(n - _TIP, near, far)
            n += 1
            i += 1
        history.count = n
        self._missing = missing
        if any_bits < _RAIL or all_bits >= 0x10000 - _RAIL:
            gap_end = n
        if gap_end:
            self.gap_end = gap_end
        return n

    def _cut_if_level(self, n: int, near: int, far: int) -> None:
        """Bridge a narrow tip if the signal is level on both sides of it, as no QRS is."""
        if n < self.beating_until and 5 * near < 4 * far and near < _TALLEST_NARROW_UV:
            return
        raw = self._history.raw
        before = (raw[(n - 4) & _RAW] + raw[(n - 5) & _RAW]) >> 1
        after = (raw[(n + 4) & _RAW] + raw[(n + 5) & _RAW]) >> 1
        flanks = abs(after - before)
        for offset in (-6, 4, -7, 5):
            flanks += abs(raw[(n + offset) & _RAW] - raw[(n + offset + 2) & _RAW])
            if 3 * flanks > far:
                return
        # A large spike rings, and its ringing must not stand in for it.
        if near > self.spike_uv or n - self.spike_at > _RINGING:
            self.spike_uv = near
        self.spike_at = n
        for i in range(9):
            raw[(n - 4 + i) & _RAW] = before + (((after - before) * i) >> 3)
