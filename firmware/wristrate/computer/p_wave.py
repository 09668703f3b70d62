"""Compares what lies before each QRS with the usual beats' P wave.

The atria make a small wave just before each normal beat. In fibrillation they make none, and an
early beat from the atria has one of another shape, often hidden in the T wave before it. So the
usual T wave is kept too, and taken away first. Both are kept as bends, which leaves wander out.
Worst case: 22 bends of 4,000 µV and their 22 means, each squared.
"""

from wristrate.compat import const, micropython, ptr16
from wristrate.computer.ectopic_features import (
    P_LIKENESS_PCT,
    P_SCATTER_UV,
    P_SIZE_PCT,
    USUAL_P_LEAD_MS,
    USUAL_P_LIKENESS_PCT,
    USUAL_P_UV,
)
from wristrate.sampling import words

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array

_MASK = const(511)
_SAMPLE_MS = const(4)

# In samples. A bend reaches this far either way, and there is one at every second sample.
_LAG = const(44 // _SAMPLE_MS)
# The P wave's bends start this long before the middle of the QRS.
_LEAD = const(264 // _SAMPLE_MS)
_P_BENDS = const(22)
# These are clear even of a wide QRS.
_CLEAR_BENDS = const(18)
# The T wave's start this long after it.
_T_FROM = const(160 // _SAMPLE_MS)
_T_BENDS = const(45)
# The history may no longer hold the T wave that opens a longer interval.
_LONGEST_INTERVAL = const(1400 // _SAMPLE_MS)

# Arrays hold no sign, so bends are kept about this.
_ZERO = const(0x8000)
_LARGEST_UV = const(4000)
_BEATS_IN_A_MEAN = const(8)
_MOST_SIZE_PCT = const(999)


class PWave:
    """For each beat: measure() it, and then learn() from it if it is a usual one."""

    def __init__(self, signal: "array[int]", features: "array[int]") -> None:
        self._signal = signal
        self._features = features
        self._own = words(_P_BENDS)
        self._usual = words(_P_BENDS)
        self._t_wave = words(_T_BENDS)
        self._bends = _P_BENDS
        self._beats = self._likeness = self._scatter = self._peak = 0
        self.forget()

    def forget(self) -> None:
        self._beats = self._features[USUAL_P_UV] = 0
        for i in range(_T_BENDS):
            self._t_wave[i] = _ZERO
        for i in range(_P_BENDS):
            self._usual[i] = _ZERO

    def measure(self, middle: int, since_usual: int) -> None:
        """`since_usual` is the samples since the last beat, or 0 if that had an odd shape."""
        known = self._features
        height = self._take(middle - _LEAD, since_usual - _LEAD - _T_FROM)
        known[P_LIKENESS_PCT] = self._compare()
        known[P_SCATTER_UV] = self._scatter
        size = 100 * height // (known[USUAL_P_UV] + 1)
        known[P_SIZE_PCT] = size if size < _MOST_SIZE_PCT else _MOST_SIZE_PCT

    def learn(self, qrs_lead: int) -> None:
        """`qrs_lead` is the samples from the start of the usual QRS to its middle."""
        known = self._features
        parts = self._beats = self._beats + (self._beats < _BEATS_IN_A_MEAN)
        bends = (_LEAD - _LAG - qrs_lead) >> 1
        self._bends = bends if bends < _P_BENDS else _P_BENDS
        known[USUAL_P_UV] = self._blend(parts)
        known[USUAL_P_LEAD_MS] = _SAMPLE_MS * (_LEAD - 2 * self._peak)
        # The first beat had nothing to be like.
        gap = known[P_LIKENESS_PCT] - known[USUAL_P_LIKENESS_PCT]
        known[USUAL_P_LIKENESS_PCT] += gap // (parts - 1 or 1)

    @micropython.viper
    def learn_t_wave(self, n: int, interval: int) -> object:
        """That of the usual beat at sample n, as far as it is clear of the next one's P wave."""
        if interval > _LONGEST_INTERVAL:
            return None
        x = ptr16(self._signal)
        usual = ptr16(self._t_wave)
        end = n + interval - _LEAD - _LAG
        n += _T_FROM
        i = 0
        while i < _T_BENDS and n < end:
            bend = 2 * x[n & _MASK] - x[(n - _LAG) & _MASK] - x[(n + _LAG) & _MASK]
            if bend < _LARGEST_UV and bend + _LARGEST_UV > 0:
                usual[i] += (bend + _ZERO - usual[i] + 2) >> 2
            n += 2
            i += 1
        return None

    @micropython.viper
    def _take(self, n: int, in_t_wave: int) -> int:
        """The bends from sample n, which lies so far into a T wave. Returns their height."""
        x = ptr16(self._signal)
        own = ptr16(self._own)
        t_wave = ptr16(self._t_wave)
        high = 0 - _LARGEST_UV
        low = _LARGEST_UV
        for i in range(_P_BENDS):
            bend = 2 * x[n & _MASK] - x[(n - _LAG) & _MASK] - x[(n + _LAG) & _MASK]
            if 0 <= in_t_wave < 2 * _T_BENDS - 1:
                bend -= ((t_wave[in_t_wave >> 1] + t_wave[(in_t_wave + 1) >> 1]) >> 1) - _ZERO
            if bend > _LARGEST_UV:
                bend = _LARGEST_UV
            elif bend + _LARGEST_UV < 0:
                bend = 0 - _LARGEST_UV
            own[i] = bend + _ZERO
            if i < _CLEAR_BENDS:
                high = bend if bend > high else high
                low = bend if bend < low else low
            n += 2
            in_t_wave += 2
        return high - low

    @micropython.viper
    def _compare(self) -> int:
        """Returns the likeness, from -100 to 100, and keeps the mean difference in `_scatter`."""
        own = ptr16(self._own)
        usual = ptr16(self._usual)
        bends = int(self._bends)
        shared = power = scatter = 0
        for i in range(bends):
            one = own[i] - _ZERO
            other = usual[i] - _ZERO
            shared += one * other
            power += one * one + other * other
            scatter += one - other if one > other else other - one
        self._scatter = scatter // bends
        return shared // (power // 200 + 1)

    @micropython.viper
    def _blend(self, parts: int) -> int:
        """Returns the height of the usual bends, and keeps the place of the largest in `_peak`."""
        own = ptr16(self._own)
        usual = ptr16(self._usual)
        bends = int(self._bends)
        share = 256 // parts
        high = low = 0
        for i in range(_P_BENDS):
            usual[i] += ((own[i] - usual[i]) * share + 128) >> 8
            if i < bends:
                high = i if usual[i] > usual[high] else high
                low = i if usual[i] < usual[low] else low
        self._peak = high if usual[high] + usual[low] > 2 * _ZERO else low
        return usual[high] - usual[low]
