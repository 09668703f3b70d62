"""The one result of a reading. The watch's pages, its recordings and the report all take it here.

Time is judged an epoch at a time. The unfinished one counts only if the one before gave no verdict.
"""

from wristrate.compat import const
from wristrate.computer import clarity_model as clarity
from wristrate.computer import wave_models
from wristrate.computer.ectopic_features import INTERVAL_POINTS, SHARE_PCT, STRAY_PCT
from wristrate.computer.ectopics import NORMAL, UNKNOWN, VENTRICULAR
from wristrate.computer.headlines import FAST_WIDE, IRREGULAR, POOR, REGULAR, TOO_SHORT
from wristrate.computer.rhythm import ENOUGH, EPOCH
from wristrate.computer.waves import HOP, Stretch, Waves
from wristrate.detector.rate import HIGHEST_BPM, LOWEST_BPM
from wristrate.sampling import BLOCK, SAMPLE_HZ, SAMPLE_MS, words

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array
    from collections.abc import Callable

    from wristrate.computer.rhythm import Rhythm
    from wristrate.computer.st_level import StLevel
    from wristrate.detector.history import History

# In samples. No interval is measured before the first beat or after the last.
_EDGES = 4 * SAMPLE_HZ
# Less than this cannot be called poor.
_SHORTEST = 6 * SAMPLE_HZ
# A short recording has few beats to go by, so it must pass as clear by this much a beat.
_TWICE_THE_ODDS = const(693)
# That of 150 bpm.
_FAST_INTERVAL = 400 // SAMPLE_MS
# A long recording is poor if it has fewer good epochs than this, and they are under a quarter.
_PLENTY_OF_EPOCHS = const(10)
# An irregular rhythm that lasts this many epochs is no slip of the trees.
_LASTING_EPOCHS = const(3)
_MANY_VENTRICULAR = const(5)
_MOST_READINGS = const(0xFFFF)
# In samples. In milliseconds, more would leave 31 bits.
_LONGEST = 0x3FFFFFFF // SAMPLE_MS


class Judge:
    """Read it with result(), good_ms(), bpm(), irregular(), rmssd_ms() and inverted().

    The Computer feeds it. `stretch` is the last stretch of a fast, wide rhythm, and
    `epoch_irregular` and `epoch_rmssd_ms` are those of the last whole epoch.
    """

    def __init__(
        self,
        history: "History",
        rhythm: "Rhythm",
        is_irregular: "Callable[[], bool | None]",
        st_level: "StLevel",
    ) -> None:
        self.due = HOP
        self.stretch = Stretch()
        self._history = history
        self._rhythm = rhythm
        self._is_irregular = is_irregular
        self._st_level = st_level
        self._waves = Waves(history)
        # How many readings showed each rate.
        self._rates = words(HIGHEST_BPM + 1)
        # Of the epoch so far.
        self._start = self._clarity = self._numbers = self._dashes = self._paused = 0
        self._stood_still = False
        self._kinds = [0, 0, 0]
        # Of the last epoch.
        self._verdict: bool | None = None
        self.epoch_irregular: bool | None = None
        self.epoch_rmssd_ms: int | None = None
        # Of all the epochs. `_good` is in samples.
        self._good = self._good_epochs = self._irregular_epochs = self._in_a_row = 0
        self._lasted = False

    def result(self) -> int:
        """For everything since the start."""
        return FAST_WIDE if self.stretch.end else self.rhythm_result()

    def headline(self) -> int:
        """What the wearer is told: one of `headlines`."""
        return self.result()

    def headline_bpm(self) -> int:
        """The rate that the headline is about, on which the advice depends."""
        return self.bpm()

    def qrs_ms(self) -> "int | None":
        """The width of the usual beat."""
        return None

    def p_wave(self) -> "bool | None":
        """Whether a steady P wave leads the usual beats, or None if the signal cannot tell."""
        return None

    def rhythm_result(self) -> int:
        """The same, outside any fast, wide rhythm."""
        latest = self.irregular()
        good = self._good_epochs
        irregular = self._irregular_epochs
        if latest is not None and self._verdict is None:
            good += 1
            irregular += latest
        if good and self._has_enough():
            if good < _PLENTY_OF_EPOCHS and 4 * good < self._start // EPOCH:
                return POOR
            return IRREGULAR if self._lasted or 2 * irregular >= good else REGULAR
        now = self._history.count
        kinds = self._kinds
        beats = kinds[NORMAL] + kinds[VENTRICULAR] + kinds[UNKNOWN]
        sure = self._clarity > _TWICE_THE_ODDS * beats
        if now < _SHORTEST or (now < ENOUGH + _EDGES and sure and self._is_clear()):
            return TOO_SHORT
        return POOR

    def good_ms(self) -> int:
        """The time between trusted beats and in quiet pauses, or else in a fast, wide rhythm."""
        good = max(self._good + self._good_in_epoch(), self.stretch.total)
        return SAMPLE_MS * min(good, _LONGEST)

    def bpm(self) -> int:
        """The median of the numbers shown; 0 for none, and for a poor recording."""
        rates = self._rates
        left = 0
        for bpm in range(HIGHEST_BPM + 1):
            left += rates[bpm]
        if not left or self.result() == POOR:
            return 0
        bpm = 0
        while left > 0:
            bpm += 1
            left -= 2 * rates[bpm]
        return bpm

    def irregular(self) -> "bool | None":
        """The latest verdict on the rhythm, or None."""
        if self.stretch.end > self._start or not self._has_enough():
            return None
        if self._verdict is None and self._can_be_judged():
            return self._verdict_on(self._is_irregular())
        return self._verdict

    def rmssd_ms(self) -> "int | None":
        """The latest, or None."""
        if self.stretch.end > self._start or not self._has_enough():
            return None
        if self.epoch_rmssd_ms is None and self._can_be_judged():
            return self._rhythm.rmssd_ms()
        return self.epoch_rmssd_ms

    def inverted(self) -> bool:
        """Whether the lead is taken to be upside down."""
        return self._st_level.all_votes < 0 and self.result() != POOR

    def look(self) -> None:
        """Call this between two blocks, once the history's count has reached `due`."""
        now = self._history.count
        self.due = now + HOP
        waves = self._waves
        measured = waves.take() and waves.measure()
        self.stretch.add(now, measured and wave_models.FAST_WIDE.score(waves.features) > 0)

    def add_beat(self, kind: int, beat: "array[int]") -> None:
        """The kind and features of a beat that ends an interval."""
        self._kinds[kind] += 1
        self._clarity += (
            clarity.INTERCEPT
            + clarity.PER_STRAY_PCT * beat[STRAY_PCT]
            + clarity.PER_SHARE_PCT * beat[SHARE_PCT]
            + clarity.PER_INTERVAL_POINTS * beat[INTERVAL_POINTS]
        )

    def add_pause(self, at: int, interval: int) -> None:
        """An interval too long for the rhythm. If it was quiet it is good signal, and not noise."""
        waves = self._waves
        quiet = waves.quiet_end - waves.quiet_start if waves.quiet_end > at - interval else 0
        # A hop at each end holds a beat.
        if interval <= quiet + 2 * HOP:
            self._paused += interval
            self._stood_still = self._stood_still or interval > 2 * HOP

    def add_reading(self, bpm: int) -> None:
        if LOWEST_BPM <= bpm <= HIGHEST_BPM:
            self._numbers += 1
            if self._rates[bpm] < _MOST_READINGS:
                self._rates[bpm] += 1
        else:
            self._dashes += 1

    def close_epoch(self) -> None:
        """Call this before the rhythm is cleared."""
        verdict = self.epoch_irregular = self.epoch_rmssd_ms = None
        if self._can_be_judged():
            self.epoch_irregular = self._is_irregular()
            self.epoch_rmssd_ms = self._rhythm.rmssd_ms()
            verdict = self._verdict_on(self.epoch_irregular)
        self._verdict = verdict
        if verdict is not None:
            self._good_epochs += 1
            self._irregular_epochs += verdict
            self._in_a_row = self._in_a_row + 1 if self.epoch_irregular else 0
            self._lasted = self._lasted or self._in_a_row >= _LASTING_EPOCHS
        self._good += self._good_in_epoch()
        self._start += EPOCH
        self._clarity = self._numbers = self._dashes = self._paused = 0
        self._stood_still = False
        self._kinds[NORMAL] = self._kinds[VENTRICULAR] = self._kinds[UNKNOWN] = 0

    def _verdict_on(self, irregular: "bool | None") -> "bool | None":
        """A rhythm is regular only if normal beats show it, and the heart never stood still."""
        if self._stood_still:
            return True
        kinds = self._kinds
        # At a fast rate, a few doubtful beats may be the only sign that all of them are wide.
        fast = self._rhythm.trusted < _FAST_INTERVAL * (kinds[NORMAL] + kinds[UNKNOWN])
        mostly_normal = kinds[NORMAL] > (8 if fast else 2) * kinds[UNKNOWN]
        if irregular or (irregular is not None and mostly_normal):
            return irregular
        # Bigeminy has too few normal beats in a row to judge.
        return True if kinds[VENTRICULAR] >= _MANY_VENTRICULAR else None

    def _good_in_epoch(self) -> int:
        return self._rhythm.trusted + self._paused

    def _has_enough(self) -> bool:
        """20 s of good signal, or a recording of 20 s that is good from end to end."""
        now = self._history.count
        good = self._good + self._good_in_epoch()
        return good >= ENOUGH or (now >= ENOUGH - BLOCK and good >= now - _EDGES)

    def _can_be_judged(self) -> bool:
        measured = 2 * self._good_in_epoch() >= EPOCH
        return measured and self.stretch.end <= self._start and self._is_clear()

    def _is_clear(self) -> bool:
        """The epoch's beats are sure and alike, and a quarter of its readings had a number."""
        return self._clarity > 0 and 3 * self._numbers >= self._dashes
