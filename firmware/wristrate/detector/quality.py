"""How far each interval can be trusted, and the reasons for showing no number."""

from wristrate.compat import const
from wristrate.detector import models
from wristrate.detector.features import (
    COUNT,
    FLUTTER_GRADES,
    STRENGTH_GRADES,
    SWAY_GRADES,
    WILD_TIPS,
)
from wristrate.detector.forest import blank_features, move_means
from wristrate.detector.scales import grade
from wristrate.detector.shapes import mean_bend

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from wristrate.detector.candidate import Candidate
    from wristrate.detector.history import History

# A look-up takes time, so these are copies. The detector's save 70 cycles a sample between them.
_HEIGHT_UV = const(3)
_LAST_POINTS = const(31)
_WEAKER_END_POINTS = const(53)
_RIVAL_POINTS = const(54)
_EVIDENCE_POINTS = const(65)

TRUSTED = const(0)
NO_CONTACT = const(1)
NOISE = const(2)
TOO_WEAK = const(3)

# A test beat of 0.12 mV keeps less than this after smoothing, and one of 0.15 mV more.
WEAKEST_UV = const(95)
# So that the evidence fits a byte.
_MOST_POINTS = const(127)
# In samples: half a cycle of flutter and of sway, and the ages of the smooth signal's two ends.
_FLUTTER_LAG = const(26)
_SWAY_LAG = const(60)
_OLDEST = const(506)
_NEWEST = const(16)
_TEN_SECONDS = const(2500)


class Quality:
    """`typical` has the running mean of each of the beats' features, `height` their mean µV."""

    def __init__(self) -> None:
        self.typical = blank_features(COUNT)
        self.height = self._beats = self._surveyed_at = self._wild_tips = 0

    def evidence(self, beat: "Candidate", rival: int) -> int:
        """From -127 to 127 points: how sure it is that this beat and the last are neighbours."""
        known = beat.features
        last = known[_LAST_POINTS]
        points = beat.points
        known[_WEAKER_END_POINTS] = last if last < points else points
        known[_RIVAL_POINTS] = rival
        evidence = models.INTERVAL.score(known)
        if not -_MOST_POINTS <= evidence <= _MOST_POINTS:
            evidence = _MOST_POINTS if evidence > 0 else -_MOST_POINTS
        known[_EVIDENCE_POINTS] = evidence
        # The first beat has no interval, so the second replaces it.
        typical = self.typical
        beats = self._beats
        move_means(typical, known, _EVIDENCE_POINTS + 1, beats >> 1)
        if beats < 4:
            self._beats = beats + 1
        self.height = typical[_HEIGHT_UV]
        return evidence

    def survey(self, history: "History", wild_tips: int) -> None:
        """Fill in a reading's features of the signal between the beats.

        Only these tell a pacemaker's spikes over flutter from a heart's own beats.
        """
        first, last = history.count - _OLDEST, history.count - _NEWEST
        typical = self.typical
        flutter = grade(mean_bend(history.smooth, first, last, _FLUTTER_LAG))
        typical[FLUTTER_GRADES] = flutter - typical[STRENGTH_GRADES]
        typical[SWAY_GRADES] = grade(mean_bend(history.smooth, first, last, _SWAY_LAG)) - flutter
        if history.count > self._surveyed_at:
            tips = (wild_tips - self._wild_tips) & 0xFFFF
            typical[WILD_TIPS] = tips * _TEN_SECONDS // (history.count - self._surveyed_at)
            self._wild_tips, self._surveyed_at = wild_tips, history.count
