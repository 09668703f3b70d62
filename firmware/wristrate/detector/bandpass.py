"""The 20 Hz band-pass, a second band for wide beats, and their envelope.

Means of 5 and of 4 samples put nulls at 50 and 62.5 Hz. A second difference of that smooth signal
over 5 samples peaks at 20 Hz; over 12 samples, at 10 Hz. There is no feedback, so nothing rings and
the delay is the same at every frequency. Little is left above 50 Hz, so the bands are worked out
for every second sample only.

Worst case, with samples of 0 to 20,000 µV: the smoothing reaches 400,000 * 205, either band
±40,040, and the envelope's sum 10 * 50,050.
"""

from array import array

from wristrate.compat import const, micropython, ptr16, ptr32
from wristrate.detector.history import History
from wristrate.sampling import words

_BLOCK = const(25)
_MASK = const(511)
_RAW_MASK = const(127)
_SHARP_LAG = const(5)
_WIDE_LAG = const(12)
_WINDOW = const(20)
# Samples by which the middle of both bands trails the raw signal.
_CENTRE = const(4 + _WIDE_LAG)
# The newest samples may yet be cut out as part of a spike.
_UNSETTLED = const(11)
# Samples by which band() and `envelope` trail the input.
BAND_DELAY = const(27)
ENVELOPE_DELAY = const(37)
# As far back as any later stage looks from a beat.
_PREFILL = const(80)

# The running sums start with a ring of the envelope's terms. Then come their total, 20 times the
# smooth signal, and its last change.
_TERMS_MASK = const(31)
_TOTAL = const(32)
_LEVEL = const(33)
_TREND = const(34)
_NO_TREND = const(1 << 17)


class BandPass:
    """After filter(), `envelope` has the strength of both bands for each sample of the block."""

    def __init__(self, history: History) -> None:
        self._history = history
        self._sums = array("I", bytearray(4 * (_TREND + 1)))
        self._sums[_TREND] = _NO_TREND
        self.envelope = words(_BLOCK)
        # One look-up a block, in place of five, saves 33 cycles a sample.
        self._all = (history, history.raw, history.smooth, self._sums, self.envelope)

    def start_at(self, n: int, level: int) -> None:
        """Pretend that the signal lay at this level until sample n, so that it has no step."""
        self._sums[_LEVEL] = 20 * level
        raw = self._history.raw
        smooth = self._history.smooth
        for i in range(n - _PREFILL, n):
            raw[i & _RAW_MASK] = level
            smooth[i & _MASK] = 20 * 205 * level >> 12

    @micropython.viper
    def filter(self) -> object:
        """Filter the block that was last added to the raw history. Returns `envelope`."""
        # Named first, to get a register, which saves 55 cycles a sample.
        n = 0 - _BLOCK - _UNSETTLED
        history, raw_array, smooth_array, sums_array, result = self._all
        n += int(history.count)
        raw = ptr16(raw_array)
        smooth = ptr16(smooth_array)
        sums = ptr32(sums_array)
        envelope = ptr16(result)
        level = sums[_LEVEL]
        trend = sums[_TREND] - _NO_TREND
        total = sums[_TOTAL]
        i = 0
        while i < _BLOCK:
            # Both means as running sums, which takes four loads in place of eight.
            trend += (
                raw[n & _RAW_MASK]
                - raw[(n - 4) & _RAW_MASK]
                - raw[(n - 5) & _RAW_MASK]
                + raw[(n - 9) & _RAW_MASK]
            )
            level += trend
            smooth[(n - 4) & _MASK] = x = (level * 205) >> 12
            if n & 1:
                centre = smooth[(n - _CENTRE) & _MASK] << 1
                wide = centre - smooth[(n - (_CENTRE + _WIDE_LAG)) & _MASK] - x
                x = centre - smooth[(n - (_CENTRE + _SHARP_LAG)) & _MASK]
                x -= smooth[(n - (_CENTRE - _SHARP_LAG)) & _MASK]
                if x < 0:
                    x = 0 - x
                x += (wide if wide > 0 else 0 - wide) >> 2
                total += x - sums[(n - _WINDOW) & _TERMS_MASK]
                sums[n & _TERMS_MASK] = x
            envelope[i] = total >> 4
            n += 1
            i += 1
        sums[_LEVEL] = level
        sums[_TREND] = trend + _NO_TREND
        sums[_TOTAL] = total
        return result

    def band(self, n: int) -> int:
        """The 20 Hz band at a sample, for plots: filter() has no need to keep it."""
        x = self._history.smooth
        return 2 * x[n & _MASK] - x[(n - _SHARP_LAG) & _MASK] - x[(n + _SHARP_LAG) & _MASK]
