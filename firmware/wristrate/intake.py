"""Turns ADC codes into µV, holds the level across gaps, and cuts out pacemaker spikes.

Worst case: the scaling reaches 32,767 * 20,000, and a spike's flanks 3 * 100,000.
"""

from wristrate.compat import const, micropython, ptr16
from wristrate.history import History

_BLOCK = const(25)
_MASK = const(511)
_RAW = const(63)
_LOWEST_CODE = const(2)
# Codes within one step of an 8-bit ADC of either rail.
_RAIL = const(256)
# After this many missing samples the filters are empty, and can start at the new level.
_LONG_GAP = const(100)
_PREFILL = const(80)
# Twice the height of the smallest spike that could pass for a beat.
_LEAST_SPIKE_UV = const(160)
# Five cycles of 50 Hz and six of 60 Hz.
_HUM_PERIOD = const(25)


class Intake:
    """`gap_end` is the sample after the last missing or railed one.

    `spike_at` and `spike_uv` tell of the last spike, whose tails may be left in the signal.
    """

    def __init__(self, history: History, span_uv: int) -> None:
        self._history = history
        self._span_uv = span_uv
        self._missing = _LONG_GAP
        self.gap_end = self.spike_at = self.spike_uv = 0

    @micropython.viper
    def take(self, block: object) -> bool:
        """Add a block to the raw history. True if it has a gap, or lies wholly at a rail."""
        codes = ptr16(block)
        history = self._history
        raw = ptr16(history.raw)
        span = int(self._span_uv)
        missing = int(self._missing)
        n = int(history.count)
        gap_end = railed = i = 0
        while i < _BLOCK:
            x = codes[i]
            if (x + _RAIL) & 0xFFFF < 2 * _RAIL:
                railed += 1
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
            x = 2 * raw[(n - 7) & _RAW] - raw[(n - 9) & _RAW] - raw[(n - 5) & _RAW]
            if x >= _LEAST_SPIKE_UV or x <= 0 - _LEAST_SPIKE_UV:
                self._cut_if_spike(n - 7, x)
            n += 1
            i += 1
        history.count = n
        self._missing = missing
        if railed == _BLOCK:
            gap_end = n
        if gap_end:
            self.gap_end = gap_end
        return gap_end > 0

    def _start_at(self, n: int, level: int) -> None:
        history = self._history
        for i in range(n - _PREFILL, n):
            history.raw[i & _RAW] = level
            history.smooth[i & _MASK] = level * 4100 >> 12

    @micropython.viper
    def _cut_if_spike(self, n: int, near: int) -> object:
        """A spike is over within 8 ms of its tip, and the signal is level on both sides of it."""
        raw = ptr16(self._history.raw)
        before = raw[(n - 4) & _RAW]
        after = raw[(n + 4) & _RAW]
        far = 2 * raw[n & _RAW] - before - after
        i = n - _HUM_PERIOD
        hum = 2 * raw[i & _RAW] - raw[(i - 2) & _RAW] - raw[(i + 2) & _RAW]
        if near < 0:
            near = 0 - near
            far = 0 - far
            hum = 0 - hum
        if 3 * near < 2 * far or near - hum < _LEAST_SPIKE_UV:
            return None
        before = (before + raw[(n - 5) & _RAW]) >> 1
        after = (after + raw[(n + 5) & _RAW]) >> 1
        flanks = int(abs(after - before))
        for offset in (-7, -6, 4, 5):
            i = n + int(offset)
            flanks += int(abs(raw[i & _RAW] - raw[(i + 2) & _RAW]))
        if 3 * flanks <= far:
            self.spike_at = n
            self.spike_uv = near
            for i in range(9):
                raw[(n - 4 + i) & _RAW] = before + (((after - before) * i) >> 3)
        return None
