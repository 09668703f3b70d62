"""The sense amplifier: decides which peaks are beats.

Each peak gets a first look as soon as it is whole, and joins a queue. A sure one leaves it as a
beat. A doubtful one waits for what follows, and gets a second look. `models` gives the scores.
"""

from wristrate.compat import bind_methods, const
from wristrate.detector import features, models, second_look, waiting
from wristrate.detector.features import follow_forerunner
from wristrate.detector.recent_beats import RecentBeats
from wristrate.detector.refractory import (
    ABSOLUTE,
    Refractory,
    are_one_complex,
    keep_one_peak_of_a_complex,
)
from wristrate.detector.scales import HOPELESS, NEW, NO_PEAK, SURE, grade, size_of
from wristrate.detector.shapes import total_travel
from wristrate.detector.templates import Templates
from wristrate.detector.waiting import forerunner_of, likely_beat_before

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array
    from collections.abc import Callable

    from wristrate.detector.candidate import Candidate
    from wristrate.settings import Settings

# A look-up takes time, so these are copies. The detector's save 70 cycles a sample between them.
_SAMPLE_MS = const(4)
_SURE = const(66)
_STRENGTH_GRADES = const(0)
_PROMINENCE_GRADES = const(1)
_GAP_MS = const(23)
_LIKE_LAST_PCT = const(30)
_SWELL_GRADES = const(33)
_PEAK_POINTS = const(39)

_T_WAVE_PEAK = const(400 // _SAMPLE_MS)
_FRESH = const(1000 // _SAMPLE_MS)
# By this age, any peak that could be taken in a sure one's place has had its first look.
_SHORTEST_WAIT = const(348 // _SAMPLE_MS)
_SILENCE = const(1700 // _SAMPLE_MS)
_LONGEST_REFRACTORY = const(400 // _SAMPLE_MS)
# The swell between two peaks is taken clear of both, in strides that pass over muscle noise.
_LONGEST_SWELL = const(1500 // _SAMPLE_MS)
_HALF_COMPLEX = const(80 // _SAMPLE_MS)
_SWELL_STRIDE = const(48 // _SAMPLE_MS)

# Grades. A continuous wave never stands this far above the floor.
_LEAST_PROMINENCE = const(12)
# Shares of the recent beats' strength. A peak is worth measuring only if it passes a quarter while
# the last beat's T wave lasts, and an eighth for the rest of that second.
_AN_EIGHTH = const(-48)
_A_QUARTER = const(-32)
# After a blunt beat a sixteenth will do: it may be a large ventricular one among tiny usual beats.
_A_SIXTEENTH = const(-64)
_BLUNT_PCT = const(45)
# Hardly any QRS is as blunt as this, and most P waves are.
_P_WAVE_PCT = const(40)

# Per cent. A jump of the baseline is more of a step than this.
STEP = const(56)


class SenseAmplifier:
    """Calls on_beat(beat, rival) in order; `rival` is the most points of a peak passed over.

    If a peak stands_out(), measure it into `candidate` and offer() it. From sample `due` on, call
    advance() once a block.
    """

    def __init__(
        self,
        smooth: "array[int]",
        on_beat: "Callable[[Candidate, int], None]",
        settings: "Settings | None",
    ) -> None:
        self._smooth = smooth
        self._on_beat = on_beat
        self._templates = Templates(smooth)
        self._recent = RecentBeats()
        self._last = self._recent.last
        self._refractory = Refractory(self._templates, self._last, settings)
        # The queue runs from _oldest up to `candidate`.
        self.candidate = self._oldest = waiting.ring_of_candidates()
        self.due = self._sure_at = 0
        # The last beat, or a sure peak that is still in the queue.
        self._heard_at = -_FRESH
        # The short path: a sure peak waits alone, so long after the last beat that no rule applies.
        # It saves 75 cycles a sample.
        self._plain = False
        # This saves 50 cycles a sample.
        bind_methods(self)

    def stands_out(self, size: int, at: int, floor: int) -> bool:
        """Whether a peak is worth measuring into `candidate`, to be offered."""
        strength = grade(size)
        if strength - floor < _LEAST_PROMINENCE:
            return False
        over_beats = strength - self._recent.level
        if over_beats <= _A_QUARTER:
            gap = at - self._heard_at
            if gap < _T_WAVE_PEAK or (gap < _FRESH and over_beats <= self._least_after_t_wave()):
                return False
        new = self.candidate
        known = new.features
        known[_STRENGTH_GRADES] = new.strength = strength
        known[_PROMINENCE_GRADES] = new.prominence = strength - floor
        return True

    def offer(self) -> None:
        """Give `candidate` its first look, and queue it."""
        new = self.candidate
        known = new.features
        oldest = self._oldest
        before = self._last if oldest is new else likely_beat_before(new, oldest, self._last)
        at = new.at
        since = before.at
        if at - since > _LONGEST_SWELL:
            since = at - _LONGEST_SWELL
        swell = total_travel(self._smooth, since + _HALF_COMPLEX, at - _HALF_COMPLEX, _SWELL_STRIDE)
        known[_SWELL_GRADES] = grade(swell)
        self._compare(new, before)
        forerunner = forerunner_of(new)
        at = new.at
        follow_forerunner(known, forerunner.features, at - forerunner.at)
        points = models.FIRST_LOOK.score(known)
        if new.sharpness < _P_WAVE_PCT and self._recent.is_lone_p_wave(new, before):
            points = min(points, HOPELESS)
        known[_PEAK_POINTS] = new.points = points
        if oldest is not new:
            keep_one_peak_of_a_complex(new.earlier, new)
            points = new.points
        if points > 0 and not self._recent.level:
            self._templates.start_from(new)
        self.candidate = new.later
        self._plain = False
        if points >= _SURE:
            self._sure_at = self._heard_at = at
            if oldest is new:
                self._plain = _LONGEST_REFRACTORY <= at - before.at <= _SILENCE
                self.due = at + _SHORTEST_WAIT
                return
        if self.candidate is oldest:
            self._decide_oldest()
        self.due = self._ripe_at(self._oldest)

    def advance(self, now: int) -> None:
        peak = self._oldest
        if self._plain and now >= self.due:
            self._plain = False
            self._oldest = self.candidate
            self.due = peak.at + _SILENCE
            self._accept(peak)
            return
        while self._oldest is not self.candidate:
            self.due = self._ripe_at(self._oldest)
            if now < self.due:
                return
            self._decide_oldest()
        self.due = self._heard_at + _SILENCE
        if now >= self.due:
            self._lower_expectations()

    def settle(self) -> None:
        """Decide every waiting peak on what is known now."""
        self._plain = False
        while self._oldest is not self.candidate:
            self._decide_oldest()

    def foresee(self, suppose: "Callable[[int, int], None]") -> int:
        """Call suppose(at, points) for each waiting peak that is likely to be a beat.

        Returns how far from an even chance the most doubtful of all that wait is.
        """
        last_at = self._last.at
        nearest = SURE
        peak = self._oldest
        while peak is not self.candidate:
            if -nearest < peak.points < nearest:
                nearest = abs(peak.points)
            if peak.points > 0 and peak.at - last_at >= self._refractory.absolute:
                last_at = peak.at
                suppose(last_at, min(peak.points, peak.features[features.LAST_POINTS], SURE))
            peak = peak.later
        return nearest

    def least_envelope(self, floor: int) -> int:
        """The envelope that a peak must reach, between a T wave and the next beat, to count."""
        over_beats = self._least_after_t_wave()
        return size_of(max(floor + _LEAST_PROMINENCE, self._recent.level + over_beats))

    def _least_after_t_wave(self) -> int:
        return _A_SIXTEENTH if self._last.sharpness < _BLUNT_PCT else _AN_EIGHTH

    def _compare(self, peak: "Candidate", before: "Candidate") -> None:
        self._templates.compare(peak)
        peak.features[_LIKE_LAST_PCT] = 100 if before.template == peak.template != NEW else 0
        self._recent.compare(peak, before)

    def _ripe_at(self, peak: "Candidate") -> int:
        """The sample from which waiting would tell no more of this peak."""
        points = peak.points
        if points <= HOPELESS:
            return 0
        at = peak.at
        soon = points >= _SURE or self._sure_at - at >= ABSOLUTE
        return at + (_SHORTEST_WAIT if soon else second_look.LONGEST_WAIT)

    def _decide_oldest(self) -> None:
        peak = self._oldest
        self._oldest = peak.later
        last = self._last
        if peak.points == NO_PEAK or are_one_complex(last, peak):
            return
        if peak.at - last.at > _SILENCE:
            self._lower_expectations()
        if peak.points > HOPELESS and not self._is_beyond_doubt(peak):
            self._look_again(peak)
        if peak.points <= 0 or self._refractory.is_deaf_to(peak):
            self._recent.pass_over(peak)
            return
        if peak.at > self._heard_at:
            self._heard_at = peak.at
        self._accept(peak)

    def _accept(self, beat: "Candidate") -> None:
        self._templates.learn(beat)
        recent = self._recent
        self._on_beat(beat, recent.add(beat))
        if recent.are_outdone():
            self._forget()

    def _lower_expectations(self) -> None:
        """After a silence, expect weaker beats: the last ones may have been large artefacts."""
        if self._recent.were_doubtful():
            self._forget()
        self._recent.fade()

    def _forget(self) -> None:
        self._recent.forget()
        self._templates.forget()

    def _is_beyond_doubt(self, peak: "Candidate") -> bool:
        """Whether its first look was sure, assumed the right last beat, and has no challenger."""
        supposed_gap = peak.features[_GAP_MS] // _SAMPLE_MS
        if peak.points < _SURE or supposed_gap != peak.at - self._last.at:
            return False
        end = self.candidate
        return peak.later is end or self._refractory.best_challenger(peak, end) <= HOPELESS

    def _look_again(self, peak: "Candidate") -> None:
        self._compare(peak, self._last)
        known = peak.features
        end = self.candidate
        known[features.CLOSE_POINTS] = self._refractory.best_challenger(peak, end)
        following = waiting.likely_beat_after(peak, end)
        second_look.describe_next_beat(peak, following, self._recent.interval_ms)
        second_look.describe_aftermath(peak, self._smooth)
        second_look.describe_twin(peak, end, self._templates)
        known[features.BROAD_MISMATCH_PCT] = self._templates.broad_mismatch(peak)
        known[_PEAK_POINTS] = peak.points = models.SECOND_LOOK.score(known)
