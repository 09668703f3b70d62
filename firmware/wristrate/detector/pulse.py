"""When the colon blinks: at a peak's first look, about when the finger feels the pulse."""

from wristrate.compat import const
from wristrate.detector.features import RECENT_POINTS

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from wristrate.detector.candidate import Candidate

# A look-up takes time, so these are copies. The detector's save 70 cycles a sample between them.
_SAMPLE_MS = const(4)

_SHORTEST_GAP = const(200 // _SAMPLE_MS)
_JUST_TOUCHED = const(5000 // _SAMPLE_MS)
# Points. Among beats this sure, or while a rate is shown, a likely peak blinks. Otherwise it must
# be nearly sure itself, so that noise does not pass for good contact. Just after a touch there is
# nothing to compare it with yet, so less will do, unless it is a step as the touch itself makes.
_AMONG_SURE_BEATS = const(50)
_LIKELY = const(5)
_PROMISING = const(25)
_NEARLY_SURE = const(46)
_MOSTLY_STEP_PCT = const(85)


class Pulse:
    def __init__(self) -> None:
        self._blinked_at = -_SHORTEST_GAP

    def blinks_for(self, peak: "Candidate", rate_is_shown: bool, touched_at: int) -> bool:
        if rate_is_shown or peak.features[RECENT_POINTS] >= _AMONG_SURE_BEATS:
            least = _LIKELY
        elif peak.at - touched_at < _JUST_TOUCHED and peak.step < _MOSTLY_STEP_PCT:
            least = _PROMISING
        else:
            least = _NEARLY_SURE
        if peak.points < least or peak.at - self._blinked_at < _SHORTEST_GAP:
            return False
        self._blinked_at = peak.at
        return True
