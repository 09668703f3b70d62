"""The 20 Hz band-pass, a second band for wide beats, and their envelope.

Means of 5 and of 4 samples put nulls at 50 and 62.5 Hz. A second difference of that smooth signal
over 5 samples peaks at 20 Hz; over 12 samples, at 10 Hz. There is no feedback, so nothing rings and
the delay is the same at every frequency.

Worst case, with samples of 0 to 20,000 µV: the smoothing reaches 400,000 * 205, either band
±40,040, and the envelope's sum 20 * 50,050.
"""

from wristrate.compat import const, micropython, ptr16
from wristrate.history import History
from wristrate.sampling import words

_BLOCK = const(25)
_MASK = const(511)
_RAW = const(63)
_SHARP_LAG = const(5)
_WIDE_LAG = const(12)
_WINDOW = const(20)
# The newest samples may yet be cut out as part of a spike.
_UNSETTLED = const(11)
# Samples by which `band` and `envelope` trail the input.
BAND_DELAY = const(27)
ENVELOPE_DELAY = const(37)
BAND_ZERO = const(32768)


class BandPass:
    """After filter(), `band` is BAND_ZERO + half the 20 Hz output; `envelope`, its strength."""

    def __init__(self, history: History) -> None:
        self._history = history
        self._recent = words(32)
        self._sum = 0
        self.band = words(_BLOCK)
        self.envelope = words(_BLOCK)

    @micropython.viper
    def filter(self) -> object:
        """Filter the block that was last added to the raw history."""
        history = self._history
        raw = ptr16(history.raw)
        smooth = ptr16(history.smooth)
        band = ptr16(self.band)
        envelope = ptr16(self.envelope)
        recent = ptr16(self._recent)
        total = int(self._sum)
        n = int(history.count) - _BLOCK - _UNSETTLED
        i = 0
        while i < _BLOCK:
            x = raw[n & _RAW] + raw[(n - 7) & _RAW]
            x += 2 * (raw[(n - 1) & _RAW] + raw[(n - 6) & _RAW])
            x += 3 * (raw[(n - 2) & _RAW] + raw[(n - 5) & _RAW])
            x += 4 * (raw[(n - 3) & _RAW] + raw[(n - 4) & _RAW])
            x = (x * 205) >> 12
            smooth[(n - 4) & _MASK] = x
            m = n - 4 - _WIDE_LAG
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
        self._sum = total
        return None
