"""The rhythm and the good signal of each half minute, and their sum over a reading.

The unfinished epoch counts only if the one before gave no verdict. All times are samples.
"""

from wristrate.compat import bind_methods, const
from wristrate.computer import rhythm_models
from wristrate.computer.clarity import Clarity
from wristrate.computer.rhythm import ENOUGH, EPOCH
from wristrate.computer.rhythm_features import MEAN_MS, MEAN_P_LIKENESS_PCT
from wristrate.sampling import BLOCK, SAMPLE_HZ

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable

    from wristrate.computer.rhythm import Rhythm
    from wristrate.computer.waves import Stretch
    from wristrate.detector.history import History

# The verdicts. A broken rhythm stood still, or has too many extra beats to judge those between.
UNJUDGED = const(0)
EVEN = const(1)
UNEVEN = const(2)
BROKEN = const(3)

# No interval is measured before the first beat or after the last.
EDGES = 4 * SAMPLE_HZ
# An irregular rhythm that lasts this many epochs is no slip of the trees.
_LASTING_EPOCHS = const(3)
_MANY_EXTRA_BEATS = const(5)
# That of 50 bpm. A slower rhythm may have too few intervals for the trees.
_SLOW_INTERVAL = const(300)
# And that of 30 bpm.
_SLOWEST_INTERVAL = const(500)

# The P wave is told only at these odds, and is steady only if the beats' own are this like it.
_P_WAVE_POINTS = const(15)
_STEADY_P_LIKENESS_PCT = const(30)
# In a faster rhythm, what leads a beat may be the T wave of the one before.
_SHORTEST_FOR_P_MS = const(480)


class Epochs:
    """`irregular` and `rmssd_ms` are those of the last whole epoch, or None if it was too poor."""

    def __init__(
        self,
        history: "History",
        rhythm: "Rhythm",
        is_irregular: "Callable[[], bool | None]",
        stretch: "Stretch",
    ) -> None:
        self.clarity = Clarity()
        self.start = 0
        self.irregular: bool | None = None
        self.rmssd_ms: int | None = None
        self._history = history
        self._rhythm = rhythm
        self._is_irregular = is_irregular
        self._stretch = stretch
        # Of the epoch so far.
        self._beats = self._usual = self._extra = self._silent = 0
        self._stood_still = False
        self._verdict = UNJUDGED
        # Of all the whole epochs.
        self._counts = [0, 0, 0, 0]
        self._good = self._in_a_row = self._p_wave_votes = 0
        self.lasted = False
        bind_methods(self, "add_beat")

    def add_beat(self, usual: bool, extra: bool) -> None:
        self._beats += 1
        if usual:
            self._usual += 1
        if extra:
            self._extra += 1

    def add_silence(self, samples: int, is_standstill: bool) -> None:
        """Good signal that the rhythm does not count, as no trusted interval spans it."""
        self._silent += samples
        self._stood_still = self._stood_still or is_standstill

    def close(self) -> None:
        """The rhythm starts again, unless all the good signal so far is too short to judge."""
        self.irregular = self.rmssd_ms = None
        self._verdict = UNJUDGED
        if self._can_be_judged():
            self.irregular = self._ask_the_trees()
            self.rmssd_ms = self._rhythm.rmssd_ms()
            self._verdict = self._verdict_on(self.irregular)
            self._p_wave_votes += self._p_wave_vote()
        self._counts[self._verdict] += 1
        if self._verdict:
            self._in_a_row = self._in_a_row + 1 if self._verdict == UNEVEN else 0
            self.lasted = self.lasted or self._in_a_row >= _LASTING_EPOCHS
        is_first = self.start == 0
        self.start += EPOCH
        # A finger that lands late, or lifts, leaves a part of its reading in each of two epochs.
        if not (is_first and 2 * self._good_in_epoch() < EPOCH and self.clarity.is_plainly_clear()):
            self._good += self._good_in_epoch()
            self._forget()

    def good(self) -> int:
        return self._good + self._good_in_epoch()

    def count(self, verdict: int) -> int:
        """How many epochs had it."""
        return self._counts[verdict] + (not self._verdict and self.latest() == verdict)

    def has_enough(self) -> bool:
        """20 s of good signal, or a recording of 20 s that is good from end to end."""
        now = self._history.count
        good = self.good()
        return good >= ENOUGH or (now >= ENOUGH - BLOCK and good >= now - EDGES)

    def latest(self) -> int:
        """The latest verdict."""
        if self._stretch.end > self.start or not self.has_enough():
            return UNJUDGED
        if not self._verdict and self._can_be_judged():
            return self._verdict_on(self._ask_the_trees())
        return self._verdict

    def latest_rmssd_ms(self) -> "int | None":
        if self._stretch.end > self.start or not self.has_enough():
            return None
        if self.rmssd_ms is None and self._can_be_judged():
            return self._rhythm.rmssd_ms()
        return self.rmssd_ms

    def p_wave(self) -> "bool | None":
        """As most epochs had it."""
        votes = self._p_wave_votes or (self._p_wave_vote() if self.clarity.is_clear() else 0)
        return votes > 0 if votes else None

    def _p_wave_vote(self) -> int:
        """1 for a steady P wave, -1 for none, and 0 if the signal cannot tell."""
        if not self._rhythm.gather_features():
            return 0
        known = self._rhythm.features
        score = rhythm_models.P_WAVE.score(known)
        if known[MEAN_P_LIKENESS_PCT] < _STEADY_P_LIKENESS_PCT:
            return -1 if score <= -_P_WAVE_POINTS else 0
        return 1 if score >= _P_WAVE_POINTS and known[MEAN_MS] >= _SHORTEST_FOR_P_MS else 0

    def _ask_the_trees(self) -> "bool | None":
        """They know no rhythm that is slower than the display goes."""
        in_range = self._rhythm.trusted <= _SLOWEST_INTERVAL * self._beats
        return self._is_irregular() if in_range else None

    def _verdict_on(self, irregular: "bool | None") -> int:
        """A rhythm is even only if beats of the usual shape show it."""
        if irregular:
            return UNEVEN
        if self._stood_still:
            return BROKEN
        is_slow = self._good_in_epoch() > _SLOW_INTERVAL * self._beats
        if (irregular is not None or is_slow) and 2 * self._usual > self._beats - self._extra:
            return EVEN
        return BROKEN if self._extra >= _MANY_EXTRA_BEATS else UNJUDGED

    def _can_be_judged(self) -> bool:
        measured = 2 * self._good_in_epoch() >= EPOCH
        return measured and self._stretch.end <= self.start and self.clarity.is_clear()

    def _good_in_epoch(self) -> int:
        return self._rhythm.trusted + self._silent

    def _forget(self) -> None:
        self._rhythm.clear()
        self.clarity.clear()
        self._beats = self._usual = self._extra = self._silent = 0
        self._stood_still = False
