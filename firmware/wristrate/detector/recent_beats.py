"""What the last few beats were like, and how a new peak compares with them."""

from wristrate.compat import const, micropython
from wristrate.detector import features
from wristrate.detector.candidate import Candidate
from wristrate.detector.features import (
    GAP_MS,
    PEAK_POINTS,
    STRENGTH_GRADES,
    against_recent,
    end_interval,
    remember,
)
from wristrate.detector.forest import blank_features, move_means
from wristrate.sampling import SAMPLE_MS

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array

# The slots of the array that sums up the recent beats.
BEATS_SEEN = const(0)  # how many there have been, up to 8
USUAL_INTERVAL_MS = const(1)
LAST_STRAY_MS = const(2)  # the last interval's STRAY_MS
MEAN_CLUTTER = const(3)  # the mean strength of the peaks that were no beats, in grades
# Each of these is the running mean of the beats' feature of that name, in its unit.
MEAN_STRENGTH = const(4)
MEAN_SHARPNESS = const(5)
MEAN_MISMATCH = const(6)
MEAN_OFF_BEAT = const(7)
MEAN_SWELL = const(8)
MEAN_POINTS = const(9)
_MEANS = const(10)

LONGEST_GAP_MS = const(4000)
# A stray this near to where the last one came keeps its place, as a T wave does.
SAME_PLACE_MS = const(40)
# Where an interval has no stray, its features are those of one that was this slight.
NO_STRAY_GRADES = const(-64)
_FIRST_GUESS_INTERVAL_MS = const(750)
_LONG_AGO = -20_000 // SAMPLE_MS
_MOST_PASSED_OVER = const(10)
_FADE_GRADES = const(2)
# A P wave is low, and about a fifth as strong as the beat before it, or less.
_P_WAVE_UV = const(300)
_P_WAVE_GRADES = const(-36)
# The signal may only have shrunk, so a peak as sharp as that beat is soon heard, and at last any.
_SLOWEST_ESCAPE = 3200 // SAMPLE_MS
_LONGEST_STANDSTILL = 30_000 // SAMPLE_MS
_OUTDONE_GRADES = const(6)
_OUTDONE_BEATS = const(3)
_CONVINCING_POINTS = const(35)
_NEARLY_A_BEAT_POINTS = const(-30)
_NO_RIVAL_POINTS = const(-120)


class RecentBeats:
    """`last` is the last beat. `level` is their mean strength, or 0 before the first.

    Each running mean moves a quarter of the way to each new value.
    """

    def __init__(self) -> None:
        self.last = Candidate()
        self.last.at = _LONG_AGO
        self._means = blank_features(_MEANS)
        self._stray = blank_features(PEAK_POINTS + 1)
        self._no_stray = blank_features(PEAK_POINTS + 1)
        self._no_stray[features.OVER_BEATS_GRADES] = NO_STRAY_GRADES
        self._no_stray[features.MISMATCH_PCT] = 100
        self._rival = _NO_RIVAL_POINTS
        self._passed_over = self._outdone = 0
        self.forget()

    def compare(self, peak: Candidate, before: Candidate) -> None:
        """Fill in a peak's features, supposing that the beat before it is `before`."""
        against_recent(peak.features, before.features, self._means, peak.at - before.at)

    def pass_over(self, peak: Candidate) -> None:
        """A peak was no beat."""
        if peak.points > self._rival:
            self._rival = peak.points
        self._means[MEAN_CLUTTER] += (peak.strength - self._means[MEAN_CLUTTER]) >> 2
        if not self._passed_over or peak.strength > self._stray[STRENGTH_GRADES]:
            move_means(self._stray, peak.features, PEAK_POINTS + 1, 0)
        if self._passed_over < _MOST_PASSED_OVER:
            self._passed_over += 1

    def add(self, beat: Candidate) -> int:
        """A peak was a beat. Returns the best score of one passed over since the last."""
        known = beat.features
        means = self._means
        rival = _NO_RIVAL_POINTS
        if self._passed_over:
            rival = self._rival
            self._note_if_outdone(known)
            end_interval(known, self._stray, means, self._passed_over)
            self._rival = _NO_RIVAL_POINTS
            self._passed_over = 0
        else:
            end_interval(known, self._no_stray, means, 0)
            if self._outdone:
                self._outdone -= 1
        last = self.last
        last.at = beat.at
        last.template = beat.template
        last.sharpness = beat.sharpness
        last.strength = beat.strength
        self.level = remember(known, means, last.features, rival > _NEARLY_A_BEAT_POINTS)
        self.interval_ms = means[USUAL_INTERVAL_MS]
        return rival

    @micropython.viper
    def are_outdone(self) -> bool:
        """Whether a sharper peak came with each of the last beats, which were then P or T waves."""
        return int(self._outdone) >= _OUTDONE_BEATS

    def were_doubtful(self) -> bool:
        means = self._means
        return means[BEATS_SEEN] > 0 and means[MEAN_POINTS] < _CONVINCING_POINTS

    def forget(self) -> None:
        """Forget all about the recent beats except the time of the last."""
        for slot in range(_MEANS):
            self._means[slot] = 0
        for slot in range(PEAK_POINTS + 1):
            self.last.features[slot] = 0
        self.last.features[GAP_MS] = LONGEST_GAP_MS
        self._means[USUAL_INTERVAL_MS] = self.interval_ms = _FIRST_GUESS_INTERVAL_MS
        self.level = self.last.sharpness = self._outdone = 0

    def fade(self) -> None:
        """Expect weaker beats."""
        if self.level > _FADE_GRADES:
            self._means[MEAN_STRENGTH] = self.level = self.level - _FADE_GRADES

    def is_lone_p_wave(self, peak: Candidate, before: Candidate) -> bool:
        """For a blunt peak. In heart block the P waves go on, and must not pass for weak beats."""
        if peak.strength - before.strength > _P_WAVE_GRADES or peak.height > _P_WAVE_UV:
            return False
        gap = peak.at - before.at
        is_blunter = self.level > 0 and 4 * peak.sharpness < 3 * before.sharpness
        return gap < (_LONGEST_STANDSTILL if is_blunter else _SLOWEST_ESCAPE)

    def _note_if_outdone(self, known: "array[int]") -> None:
        stray = self._stray
        if stray[features.EDGE_GRADES] >= known[features.EDGE_GRADES] + _OUTDONE_GRADES:
            self._outdone += stray[features.ECHO_MS] < SAME_PLACE_MS
        elif self._outdone:
            self._outdone -= 1
