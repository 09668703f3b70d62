"""The sense amplifier: decides which peaks are beats. docs/how-it-works.md lists the points.

Strengths are grades (points.grade), times are samples, and no value passes 100 * 2^20.
"""

from wristrate.candidate import Candidate
from wristrate.compat import const
from wristrate.points import grade, ramp
from wristrate.sampling import SAMPLE_MS
from wristrate.templates import NEW, Templates

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array
    from collections.abc import Callable

    from wristrate.settings import Settings

_ABSOLUTE_REFRACTORY = const(50)
_LONGEST_INTERVAL = const(1000)
_FIRST_GUESS_INTERVAL = const(188)
# A doubtful peak is decided by this age, while the history still holds it.
_LONGEST_WAIT = const(325)
_SILENCE = const(425)
_LONG_AGO = const(-5000)

# A continuous wave never stands this far above the floor.
_LEAST_PROMINENCE = const(12)
# Of the recent beats' strength: the least worth measuring in the next second, and in the T wave.
_AN_EIGHTH = const(-48)
_A_QUARTER = const(-32)
_FRESH = const(250)
_T_WAVE_PEAK = const(100)
# A slow wave is blunter than this, and a jump of the baseline is more of a step.
_BLUNT = const(25)
STEP = const(56)
_TINY_UV = const(50)
_PURE_STEP = const(85)
_LIKE_RECENT_BEATS = const(25)
_STEADY_RHYTHM = const(16)

_SHARP_POINTS = const(35)
_SURE = const(69)
_JUMP_POINTS = const(-20)
_HOPELESS = const(-60)
_DEAF = const(-1000)


class SenseAmplifier:
    """Calls on_beat(beat, rival) in order; `rival` is the most points of a peak passed over.

    A peak with _SURE points is a beat at once. One with fewer waits, and the next one decides it.
    From sample `due` on, call advance() once a block.
    """

    def __init__(
        self,
        smooth: "array[int]",
        on_beat: "Callable[[Candidate, int], None]",
        settings: "Settings | None",
    ) -> None:
        self._on_beat = on_beat
        self._templates = Templates(smooth)
        self._refractory = (settings.refractory_ms if settings else 300) // SAMPLE_MS
        self._absolute = _ABSOLUTE_REFRACTORY
        if settings and settings.absolute_refractory:
            self._absolute = self._refractory
        self.candidate = Candidate()
        self._doubtful = Candidate()
        self._waiting = False
        self.due = self._interval = self._level = self._edge = self._credit = 0
        self._unsteadiness = 30
        self._last_at = _LONG_AGO
        self._rival = _HOPELESS

    def stands_out(self, size: int, at: int, floor: int) -> bool:
        """Whether a peak is worth measuring into `candidate`, to be offered."""
        strength = grade(size)
        gap = at - self._last_at
        least = _A_QUARTER if gap < _T_WAVE_PEAK else _AN_EIGHTH
        faint = gap < _FRESH and strength - self._level <= least
        if faint or strength - floor < _LEAST_PROMINENCE:
            return False
        self.candidate.strength = strength
        self.candidate.prominence = strength - floor
        return True

    def offer(self) -> None:
        new = self.candidate
        if new.step > _PURE_STEP:
            # Never a beat, but a jump of half their strength says that the electrode is moving.
            if new.strength > self._level - 16:
                self._pass_over(_JUMP_POINTS)
            return
        # Blunt, step-like or tiny complexes count only among proper ones.
        if self._credit < 2 and not _is_proper(new):
            return
        self._templates.compare(new)
        shape = (
            self._strength_points(new.strength, new.strength - new.prominence, new.mismatch)
            + ramp(new.sharpness, 15, 27, _SHARP_POINTS)
            - ramp(new.step, 30, 80, 27)
        )
        # A heart too fast to follow must spoil the trust, or half its rate would be shown.
        unheard = shape if new.mismatch <= _LIKE_RECENT_BEATS else _DEAF
        points = self._timed(shape, self._last_at, self._edge)
        if self._waiting:
            old = self._doubtful
            after_old = self._timed(shape, old.at, old.edge)
            if after_old <= 0 and points <= old.points:
                self._pass_over(unheard if after_old == _DEAF else after_old)
                return
            # What comes just before something stronger is a P wave, or noise.
            kept = old.points - ramp(new.strength - old.strength, 0, 56, 43)
            if kept + max(after_old, 0) > max(points, 0):
                self._accept()
                points = after_old
                if old.template == NEW:
                    # The shape just learnt may be this one's too.
                    self._templates.compare(new)
                    points = self._timed(shape, old.at, old.edge)
            else:
                self._pass_over(kept)
        self._waiting = points > _HOPELESS
        if self._waiting:
            new.points = points
            self.candidate = self._doubtful
            self._doubtful = new
            if not self._level:
                self._templates.start_from(new)
            elif points >= _SURE:
                self._accept()
        elif points == _DEAF:
            self._pass_over(unheard)

    def advance(self, now: int) -> None:
        if self._waiting and now - self._doubtful.at >= _LONGEST_WAIT:
            self.settle()
        # So that an artefact, or a stronger signal that has gone, cannot blind it.
        if now - self._last_at > _SILENCE and self._level > 2:
            self._level -= 2

    def settle(self) -> None:
        """Decide the waiting peak on its own points."""
        if self._waiting:
            if self._doubtful.points > 0:
                self._accept()
            else:
                self._pass_over(self._doubtful.points)
            self._waiting = False

    def least_envelope(self, floor: int) -> int:
        """The envelope at which a sharp peak of a new shape, neither early nor due, is a beat."""
        size = 12
        while self._strength_points(grade(size), floor, 100) + _SHARP_POINTS <= 0 and size < 30_000:
            size += 1 + (size >> 4)
        return size

    def _strength_points(self, strength: int, floor: int, mismatch: int) -> int:
        level = self._level
        # In a quiet signal a new shape is more likely an ectopic beat than an artefact.
        strangeness = 51 - ramp(level - floor, 32, 80, 30)
        return (
            ramp(strength - floor, 0, 88, 134)
            + ramp(strength, 64, 128, 43)
            + ramp(strength - level, -64, 0, 58)
            - ramp(mismatch, 20, 44, strangeness)
            - 102
        )

    def _timed(self, points: int, beat_at: int, beat_edge: int) -> int:
        """The candidate's points, given its shape's, if the beat before it was this one."""
        new = self.candidate
        gap = min(new.at - beat_at, _LONGEST_INTERVAL)
        if gap < (self._absolute if new.mismatch <= _LIKE_RECENT_BEATS else self._refractory):
            return _DEAF
        if gap < 125:
            t_wave = ramp(beat_edge - new.edge, 6, 24, 39)
            points += ramp(gap, 80, 125, t_wave) - t_wave
        share = 100 * gap // (self._interval or _FIRST_GUESS_INTERVAL)
        if share < 58:
            points += ramp(share, 20, 58, 73) - 73
        elif self._unsteadiness < _STEADY_RHYTHM:
            points += 55 - ramp(abs(share - 100), 0, 18, 55)
        return points

    def _pass_over(self, points: int) -> None:
        self._rival = max(self._rival, points)

    def _accept(self) -> None:
        beat = self._doubtful
        self._waiting = False
        gap = beat.at - self._last_at
        usual = self._interval
        if gap <= _LONGEST_INTERVAL:
            if usual:
                change = min(50, 100 * abs(gap - usual) // usual)
                self._unsteadiness += (change - self._unsteadiness + 2) >> 2
                gap = usual + ((min(gap, 2 * usual) - usual + 2) >> 2)
            self._interval = gap
        level = self._level or beat.strength
        self._level = level + ((beat.strength - level + 2) >> 2)
        self._last_at = beat.at
        self.due = beat.at + _LONGEST_WAIT
        self._edge = beat.edge
        self._credit = min(self._credit + 1, 6) if _is_proper(beat) else self._credit - 1
        self._templates.learn(beat)
        self._on_beat(beat, self._rival)
        self._rival = _HOPELESS


def _is_proper(candidate: Candidate) -> bool:
    return candidate.sharpness >= _BLUNT and candidate.step <= STEP and candidate.height >= _TINY_UV
