"""Sorts beats into normal, ventricular and unknown. docs/computer.md explains how."""

from wristrate.compat import const
from wristrate.computer import ectopic_models
from wristrate.computer.examiner import Examiner

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array

# A look-up takes time, so these are copies. The computer's save 330 cycles a sample between them.
_INTERVAL_POINTS = const(1)
_LAST_POINTS = const(56)

NORMAL = const(0)
VENTRICULAR = const(1)
UNKNOWN = const(2)

# The curvature between beats that about 50 µV of noise gives.
_TOO_NOISY_FOR_ST_UV = const(6000)
_TOO_EARLY_FOR_ST_PCT = const(70)
# After a beat that scores this much for being normal, so many plain ones are not put to the trees.
_PLAINLY_NORMAL_SCORE = const(30)
_BEATS_ON_TRUST = const(8)
# What a beat is given if the caller does not say how sure the detector was.
_SURE_SCORE = const(60)


class Classifier:
    """For each beat: look() at it, judge() the one before, whose pause is now known, advance()."""

    def __init__(self, signal: "array[int]") -> None:
        self._examiner = Examiner(signal)
        self.features = self._examiner.features
        # Released name: use `features`.
        self.clues = self.features
        self.usual_beat = self._examiner.usual_beat
        # Whether the beat last judged was quiet enough, and late enough, to have a P-Q segment.
        self.clean = False
        # Whether it was a normal one that came early.
        self.early = False
        self._on_trust = 0

    def look(self, at: int, evidence: int = _SURE_SCORE) -> bool:
        """Keep a new beat's outline. True if it has the usual shape."""
        return self._examiner.look(at, evidence)

    def advance(self, points: int = _SURE_SCORE, evidence: int = _SURE_SCORE) -> None:
        """Make the beat just looked at the waiting one. The arguments are those of its Beat."""
        self._examiner.advance(points, evidence)

    def judge(self, before: int, after: int) -> int:
        """The kind of the waiting beat, given the intervals round it; 0 where there is none."""
        examiner = self._examiner
        features = self.features
        on_trust = self._on_trust if features[_INTERVAL_POINTS] > 0 else 0
        doubtful = after and not on_trust and examiner.is_doubtful_first()
        odd = examiner.examine(before, after, not on_trust)
        quiet = examiner.noise < _TOO_NOISY_FOR_ST_UV
        self.clean = quiet and examiner.early_pct > _TOO_EARLY_FOR_ST_PCT
        self.early = False
        score = ectopic_models.VENTRICULAR.score(features) if odd else 0
        features[_LAST_POINTS] = score
        if score > 0:
            return VENTRICULAR
        if on_trust and examiner.plain:
            self._on_trust = on_trust - 1
        else:
            score = 0 if doubtful else ectopic_models.NORMAL.score(features)
            self._on_trust = _BEATS_ON_TRUST if score >= _PLAINLY_NORMAL_SCORE else 0
            if score <= 0:
                return UNKNOWN
        if before and examiner.timing.in_question:
            self.early = ectopic_models.EARLY.score(features) > 0
        return NORMAL
