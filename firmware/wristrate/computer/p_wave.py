"""Compares what lies before each QRS with the usual beats' P wave.

The atria make a small wave just before each normal beat. In fibrillation they make none, and an
early beat from the atria has one of another shape, often hidden in the T wave before it. So the
usual T wave is kept too, and taken away first. Both are kept as bends, which leaves wander out.
Worst case: 22 bends of 4,000 µV and their 22 means, each squared.
"""

from wristrate.compat import const, micropython, ptr16
from wristrate.sampling import words

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array

# A look-up takes time, so these are copies. The computer's save 330 cycles a sample between them.
_P_LIKENESS_PCT = const(18)
_P_SIZE_PCT = const(19)
_P_SCATTER_UV = const(20)
_USUAL_P_UV = const(21)
_USUAL_P_LEAD_MS = const(22)
_USUAL_P_LIKENESS_PCT = const(23)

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
        self.forget()

    def forget(self) -> None:
        self._beats = self._features[_USUAL_P_UV] = 0
        _level(self._t_wave, _T_BENDS)
        _level(self._usual, _P_BENDS)

    @micropython.viper
    def measure(self, middle: int, since_usual: int) -> object:
        """`since_usual` is the samples since the last beat, or 0 if that had an odd shape."""
        in_t_wave = since_usual - _LEAD - _T_FROM
        height = int(_take(middle - _LEAD, self._signal, self._own, self._t_wave, in_t_wave))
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
        known = ptr16(self._features)
        known[_P_LIKENESS_PCT] = shared // (power // 200 + 1)
        known[_P_SCATTER_UV] = scatter // bends
        size = 100 * height // (known[_USUAL_P_UV] + 1)
        known[_P_SIZE_PCT] = size if size < _MOST_SIZE_PCT else _MOST_SIZE_PCT
        return None

    def learn(self, qrs_lead: int) -> None:
        """`qrs_lead` is the samples from the start of the usual QRS to its middle."""
        known = self._features
        parts = self._beats
        if parts < _BEATS_IN_A_MEAN:
            parts = self._beats = parts + 1
        bends = (_LEAD - _LAG - qrs_lead) >> 1
        self._bends = bends = bends if bends < _P_BENDS else _P_BENDS
        _blend(self._usual, self._own, parts, bends, known)
        # The first beat had nothing to be like.
        gap = known[_P_LIKENESS_PCT] - known[_USUAL_P_LIKENESS_PCT]
        known[_USUAL_P_LIKENESS_PCT] += gap // (parts - 1 or 1)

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
def _take(n: int, x: ptr16, own: ptr16, t_wave: ptr16, in_t_wave: int) -> int:
    """The bends from sample n, which lies so far into a T wave. Returns their height."""
    high = 0 - _LARGEST_UV
    low = _LARGEST_UV
    for i in range(_P_BENDS):
        bend = 2 * x[n & _MASK] - x[(n - _LAG) & _MASK] - x[(n + _LAG) & _MASK]
        if in_t_wave < 2 * _T_BENDS - 1 and in_t_wave >= 0:
            bend -= ((t_wave[in_t_wave >> 1] + t_wave[(in_t_wave + 1) >> 1]) >> 1) - _ZERO
        if bend > _LARGEST_UV:
            bend = _LARGEST_UV
        elif bend + _LARGEST_UV < 0:
            bend = 0 - _LARGEST_UV
        own[i] = bend + _ZERO
        if i < _CLEAR_BENDS:
            if bend > high:
                high = bend
            if bend < low:
                low = bend
        n += 2
        in_t_wave += 2
    return high - low


@micropython.viper
def _blend(usual: ptr16, own: ptr16, parts: int, bends: int, known: ptr16) -> object:
    """Move the usual bends towards the beat's own, and note their height and their peak."""
    share = 256 // parts
    high = low = 0
    for i in range(_P_BENDS):
        usual[i] += ((own[i] - usual[i]) * share + 128) >> 8
        if i < bends:
            if usual[i] > usual[high]:
                high = i
            elif usual[i] < usual[low]:
                low = i
    peak = high if usual[high] + usual[low] > 2 * _ZERO else low
    known[_USUAL_P_UV] = usual[high] - usual[low]
    known[_USUAL_P_LEAD_MS] = _SAMPLE_MS * (_LEAD - 2 * peak)
    return None


@micropython.viper
def _level(bends: ptr16, count: int) -> object:
    while count:
        count -= 1
        bends[count] = _ZERO
    return None
