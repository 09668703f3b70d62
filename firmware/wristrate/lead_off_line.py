"""When to believe the front end's lead-off line."""

from wristrate.compat import const
from wristrate.detector.intake import RAIL
from wristrate.sampling import BLOCK, SAMPLE_MS

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array

# A sound line is high for up to 0.7 s of lively signal, while the front end settles.
_OVERRULING_BLOCKS = const(10)
# After a finger has left, noise can pass for its beats. This outlasts the usual shut-off.
_OVERRULING_BLOCKS_AFTER_BEATS = const(100)
_TRUSTED_AGAIN_MS = const(5000)
# In codes: a little more than the ADC's noise.
_LEAST_SWING = const(200)


class LeadOffLine:
    """The line may stick high or chatter, so a lively signal overrules it, and the meter judges."""

    def __init__(self) -> None:
        self.overruled = False
        self._high_at = self._lively = 0
        self._needed = _OVERRULING_BLOCKS

    def note_high(self, block: "array[int]", now: int, beating: bool) -> None:
        """The line says that these codes, from sample `now` on, are an open lead's."""
        if now - self._high_at > BLOCK:
            self._note_rise(now - self._high_at > _TRUSTED_AGAIN_MS // SAMPLE_MS, beating)
        self._high_at = now
        if self._lively < self._needed or not beating:
            if _is_railed(block):
                self._lively = 0
            elif beating or max(block) - min(block) >= _LEAST_SWING:
                self._lively += 1
        self.overruled = self._lively >= self._needed

    def _note_rise(self, long_low: bool, beating: bool) -> None:
        """With no chatter before it, a rise among beats is a finger that leaves."""
        if long_low:
            self._lively = 0
        leaving = beating and self._lively < _OVERRULING_BLOCKS
        self._needed = _OVERRULING_BLOCKS_AFTER_BEATS if leaving else _OVERRULING_BLOCKS


def _is_railed(block: "array[int]") -> bool:
    """For longer than a tall QRS is."""
    between = 0
    for code in block:
        between += RAIL <= code <= 0xFFFF - RAIL
    return 4 * between < BLOCK
