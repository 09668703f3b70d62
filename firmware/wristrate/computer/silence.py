"""Tells a heart that left out a beat from a signal in which one may have been missed.

It keeps the steepest slope of each recent block. A QRS cannot hide where no slope comes near its
own. A finger that lifts or shifts makes a steep step, or lets in hum.
"""

from wristrate.compat import const, micropython, ptr16
from wristrate.sampling import words

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from wristrate.detector.history import History

_MASK = const(511)
_RAW_MASK = const(127)
_BLOCK = const(25)
_SLOPE_SAMPLES = const(5)
_SLOPE_STRIDE = const(3)

# In blocks. The newest is not yet smoothed, and the history holds 20 before it.
_KEPT = const(256)
_KEPT_MASK = const(255)
_IN_HISTORY = const(20)
_T_WAVE_BLOCKS = const(5)
_HALF_QRS_BLOCKS = const(2)
_BLOCKS_BEFORE = const(10)
# In place of the slope of a block that was not seen, or had a burst of hum.
_LOUD = const(0xFFFF)
# The raw signal may be this many times as rough as it usually is, and this much more.
_ROUGHER = const(3)
_ROUGHNESS_UV = const(100)
_DEAD_UV = const(1)
_DEAD_BLOCKS = const(6)
# Lone P waves stand this many times above the lull between them, and come this often.
_P_WAVE_CREST = const(3)
_SLOWEST_P_WAVE_BLOCKS = const(15)


class Silence:
    """Call listen() at least every 2 s. All times are samples."""

    def __init__(self, history: "History") -> None:
        self._history = history
        self._slopes = words(_KEPT)
        self._blocks = self._usual_roughness = 0

    def listen(self) -> None:
        self._catch_up()
        roughness = _least_roughness(self._history.raw)
        usual = self._usual_roughness or roughness
        limit = _ROUGHER * usual + _ROUGHNESS_UV
        if roughness > limit:
            self._slopes[(self._blocks - 1) & _KEPT_MASK] = _LOUD
            # Hum must last for a while before it counts as usual.
            roughness = limit
        if roughness > _DEAD_UV:
            self._usual_roughness = usual + (roughness - usual) // 8

    def lies_between(self, beat_at: int, next_at: int) -> bool:
        """Whether nothing between two beats is half as steep as either, in a sound signal."""
        self._catch_up()
        first, last = beat_at // _BLOCK, next_at // _BLOCK
        between = self._steepest(first + _T_WAVE_BLOCKS, last - _HALF_QRS_BLOCKS)
        of_beats = min(self._of_beat(first), self._of_beat(last))
        if 2 * between >= of_beats:
            return False
        return not (self._went_dead(first, last) or self._grew_noisy(first, last, of_beats))

    def has_p_waves(self, beat_at: int, until: int) -> bool:
        """Whether only small waves have come since a beat, as they would not with no finger."""
        self._catch_up()
        first, last = beat_at // _BLOCK + _T_WAVE_BLOCKS, until // _BLOCK - _HALF_QRS_BLOCKS
        steepest = self._steepest(first, last)
        if 2 * steepest >= self._of_beat(beat_at // _BLOCK) or self._went_dead(first, last):
            return False
        waves = lulls = 0
        wave_at = first
        for block in range(max(first, self._blocks - _KEPT), last + 1):
            slope = self._slopes[block & _KEPT_MASK]
            lulls += _P_WAVE_CREST * slope < steepest
            if 2 * slope > steepest:
                waves += 1
                wave_at = block
            elif block - wave_at > _SLOWEST_P_WAVE_BLOCKS:
                return False
        return lulls > waves

    def _went_dead(self, first: int, last: int) -> bool:
        """Whether a signal that has some noise lost it for a while, as when a value is held."""
        in_a_row = 0
        for block in range(max(first, self._blocks - _KEPT), min(last, self._blocks)):
            in_a_row = in_a_row + 1 if self._slopes[block & _KEPT_MASK] <= _DEAD_UV else 0
            if in_a_row == _DEAD_BLOCKS:
                return self._usual_roughness > _DEAD_UV or self._calm_before(first) > _DEAD_UV
        return False

    def _grew_noisy(self, first: int, last: int, of_beats: int) -> bool:
        """Whether noise set in that could hide a smaller beat. P waves last too short a time."""
        limit = max(of_beats >> 2, _ROUGHER * self._calm_before(first))
        noisy = 0
        for block in range(max(first + _T_WAVE_BLOCKS, self._blocks - _KEPT), last - 1):
            noisy += self._slopes[block & _KEPT_MASK] > limit
        return 2 * noisy > last - first - _T_WAVE_BLOCKS

    def _calm_before(self, first: int) -> int:
        calm = _LOUD
        for block in range(first - _BLOCKS_BEFORE, first):
            calm = min(calm, self._slopes[block & _KEPT_MASK])
        return calm

    def _of_beat(self, block: int) -> int:
        slope = self._steepest(block - 1, block + 1)
        return 0 if slope == _LOUD else slope

    def _steepest(self, first: int, last: int) -> int:
        """Of the blocks that are still kept; _LOUD if none is."""
        first = max(first, self._blocks - _KEPT)
        steepest = 0 if first <= last else _LOUD
        for block in range(first, min(last + 1, self._blocks)):
            steepest = max(steepest, self._slopes[block & _KEPT_MASK])
        return steepest

    @micropython.viper
    def _catch_up(self) -> object:
        x = ptr16(self._history.smooth)
        slopes = ptr16(self._slopes)
        end = int(self._history.count) // _BLOCK - 1
        block = int(self._blocks)
        if block < end - _KEPT:
            block = end - _KEPT
        while block < end:
            steepest = 0 if block >= end - _IN_HISTORY else _LOUD
            n = block * _BLOCK
            stop = n + _BLOCK
            while n < stop:
                slope = x[(n + _SLOPE_SAMPLES) & _MASK] - x[n & _MASK]
                if slope > steepest or slope + steepest < 0:
                    steepest = slope if slope > 0 else 0 - slope
                n += _SLOPE_STRIDE
            slopes[block & _KEPT_MASK] = steepest
            block += 1
        self._blocks = block
        return None


@micropython.viper
def _least_roughness(raw: ptr16) -> int:
    """The mean bend over 8 ms, where hum is strongest, in the calmest part of the last half second.

    A QRS lies in two parts at most, and so does the seam of the ring.
    """
    least = _LOUD
    for part in range(4):
        total = 0
        for i in range(8):
            n = 32 * part + 3 * i
            bend = 2 * raw[(n + 2) & _RAW_MASK] - raw[n & _RAW_MASK] - raw[(n + 4) & _RAW_MASK]
            total += bend if bend > 0 else 0 - bend
        least = total >> 3 if total >> 3 < least else least
    return least
