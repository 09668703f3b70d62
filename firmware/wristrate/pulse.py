"""When the colon blinks: at a peak's first look, about when the finger feels the pulse."""

from wristrate.compat import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wristrate.candidate import Candidate

_SAMPLE_MS = const(4)
_SHORTEST_GAP = const(200 // _SAMPLE_MS)
# Points. Among beats this sure, a likely peak blinks. Elsewhere it must be nearly sure itself,
# so that noise does not pass for good contact.
_AMONG_SURE_BEATS = const(50)
_LIKELY = const(0)
_NEARLY_SURE = const(40)

# Slots, as `clues` names them.
_RECENT_POINTS = const(18)


class Pulse:
    def __init__(self) -> None:
        self._blinked_at = -_SHORTEST_GAP

    def blinks_for(self, peak: "Candidate") -> bool:
        trusting = peak.clues[_RECENT_POINTS] >= _AMONG_SURE_BEATS
        if peak.points < (_LIKELY if trusting else _NEARLY_SURE):
            return False
        if peak.at - self._blinked_at < _SHORTEST_GAP:
            return False
        self._blinked_at = peak.at
        return True
