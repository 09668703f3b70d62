"""The 20 Hz band-pass, a second band for wide beats, and their envelope.

Means of 5 and of 4 samples put nulls at 50 and 62.5 Hz. A second difference of that smooth signal
over 5 samples peaks at 20 Hz; over 12 samples, at 10 Hz. There is no feedback, so nothing rings and
the delay is the same at every frequency.

Worst case, with samples of 0 to 20,000 µV: the scaling reaches 32,767 * 20,000, the smoothing
400,000 * 205, either band ±40,040, and the envelope's sum 20 * 65,535.
"""

from wristrate.compat import const, micropython, ptr16
from wristrate.history import History
from wristrate.sampling import words

_BLOCK = const(25)
_MASK = const(511)
_LOWEST_CODE = const(2)
_SHARP_LAG = const(5)
_WIDE_LAG = const(12)
_WINDOW = const(20)
# Samples by which `band` and `envelope` trail the input.
BAND_DELAY = const(16)
ENVELOPE_DELAY = const(26)
BAND_ZERO = const(32768)


class BandPass:
    """After filter(), `band` is BAND_ZERO + half the 20 Hz output; `envelope`, its strength."""

    def __init__(self, history: History, span_uv: int) -> None:
        self._history = history
        self._span_uv = span_uv
        self._recent = words(32)
        self._sum = 0
        self.band = words(_BLOCK)
        self.envelope = words(_BLOCK)

    @micropython.viper
    def filter(self, block: object) -> int:
        """Add a block to the history. Returns its lowest code, which tells of a gap."""
        codes = ptr16(block)
        history = self._history
        raw = ptr16(history.raw)
        smooth = ptr16(history.smooth)
        band = ptr16(self.band)
        envelope = ptr16(self.envelope)
        recent = ptr16(self._recent)
        span = int(self._span_uv)
        total = int(self._sum)
        n = int(history.count)
        lowest = 0xFFFF
        i = 0
        while i < _BLOCK:
            code = codes[i]
            if code < lowest:
                lowest = code
            if code < _LOWEST_CODE:
                x = raw[(n - 1) & _MASK]
            else:
                x = ((code >> 1) * span) >> 15
            raw[n & _MASK] = x
            x += raw[(n - 7) & _MASK] + 2 * (raw[(n - 1) & _MASK] + raw[(n - 6) & _MASK])
            x += 3 * (raw[(n - 2) & _MASK] + raw[(n - 5) & _MASK])
            x += 4 * (raw[(n - 3) & _MASK] + raw[(n - 4) & _MASK])
            x = (x * 205) >> 12
            smooth[(n - 4) & _MASK] = x
            m = n - BAND_DELAY
            centre = smooth[m & _MASK] << 1
            sharp = centre - smooth[(m - _SHARP_LAG) & _MASK] - smooth[(m + _SHARP_LAG) & _MASK]
            wide = centre - smooth[(m - _WIDE_LAG) & _MASK] - x
            band[i] = BAND_ZERO + (sharp >> 1)
            if sharp < 0:
                sharp = 0 - sharp
            if wide < 0:
                wide = 0 - wide
            x = sharp + (wide >> 2)
            total += x - recent[(n - _WINDOW) & 31]
            recent[n & 31] = x
            envelope[i] = total >> 5
            n += 1
            i += 1
        history.count = n
        self._sum = total
        return lowest
