"""A reading's result and its headline. The watch, its files and the report all ask here."""

from wristrate.compat import bind_methods, const
from wristrate.computer import headlines, wave_models
from wristrate.computer.epochs import BROKEN, EDGES, EVEN, UNEVEN, Epochs
from wristrate.computer.examiner import LONGEST_INTERVAL, UNLIKE_PCT
from wristrate.computer.headlines import FAST_WIDE, IRREGULAR, POOR, REGULAR, TOO_SHORT
from wristrate.computer.histogram import Histogram
from wristrate.computer.patterns import Patterns
from wristrate.computer.rhythm import ENOUGH, EPOCH
from wristrate.computer.silence import Silence
from wristrate.computer.waves import HOP, Stretch, Waves
from wristrate.sampling import SAMPLE_HZ, SAMPLES_PER_MINUTE

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array
    from collections.abc import Callable

    from wristrate.computer.rhythm import Rhythm
    from wristrate.computer.st_level import StLevel
    from wristrate.computer.usual_beat import UsualBeat
    from wristrate.detector.history import History

# A look-up takes time, so these are copies. The computer's save 330 cycles a sample between them.
_INTERVAL_POINTS = const(1)
_BEFORE_MS = const(3)
_MISMATCH_PCT = const(24)
_NORMAL = const(0)
_VENTRICULAR = const(1)
_UNKNOWN = const(2)
_TRUSTED_SCORE = const(10)
_SAMPLE_MS = const(4)

WIDE_MS = const(120)
# In samples.
SHORTEST_PAUSE = 3 * SAMPLE_HZ
# Less than this cannot be called poor.
_SHORTEST = 6 * SAMPLE_HZ
# In milliseconds, more would leave 31 bits.
_LONGEST = 0x3FFFFFFF // _SAMPLE_MS
# The display needs two beats after a pause before it has a number again.
_DASHES_AFTER_A_PAUSE = const(2)

# A long recording is poor if it has fewer good epochs than this, and they are under a quarter.
_PLENTY_OF_EPOCHS = const(10)
# A beat that scores this is not in doubt, even if the interval that it ends is.
_SURE_POINTS = const(40)
_HIGHEST_BPM = const(300)
_FAST_FOR_WIDE_BPM = const(120)
# A rate this far outside the usual range is told if three readings had it, whatever the median.
SPELL_READINGS = const(3)
SLOW_SPELL_BPM = const(40)
FAST_SPELL_BPM = const(125)
# The trees doubt a fast beat that is wide, which settles a close call on its width.
_MAYBE_WIDE_MS = const(100)
# Most of the last eight beats were wide if their running mean is over this.
_MOSTLY_PCT = const(60)
# In samples: a normal beat this long after the last is no part of a fast rhythm.
_CALM_INTERVAL = const(600 // _SAMPLE_MS)


class Judge:
    """The Computer feeds it. All but `patterns` and `stretch` are for the reading so far.

    `stretch` is the last stretch of a fast, wide rhythm, and `pause_end` the sample at which the
    last pause ended, or had lasted until. `epochs` has the verdicts of each half minute.
    """

    def __init__(
        self,
        history: "History",
        rhythm: "Rhythm",
        is_irregular: "Callable[[], bool | None]",
        st_level: "StLevel",
        usual_beat: "UsualBeat",
    ) -> None:
        self.due = HOP
        self.stretch = Stretch()
        self.epochs = Epochs(history, rhythm, is_irregular, self.stretch)
        self.usual_beat = usual_beat
        self.pause_start = self.pause_end = 0
        self._history = history
        self._rhythm = rhythm
        self._st_level = st_level
        self._waves = Waves(history)
        self._silence = Silence(history)
        self.patterns = Patterns(self._silence)
        self._rates = Histogram(_HIGHEST_BPM)
        self._latest_bpm = self._sure_at = self._wide_pct = 0
        self._calm_at = -2 * HOP
        self._saw_gap = False
        bind_methods(self, "note_beat", "add_beat")

    def result(self) -> int:
        """REGULAR, IRREGULAR, FAST_WIDE, POOR or TOO_SHORT. It tells only of the pace."""
        return FAST_WIDE if self.stretch.end else self.rhythm_result()

    def rhythm_result(self) -> int:
        """The same, outside any fast, wide rhythm."""
        epochs = self.epochs
        irregular = epochs.count(UNEVEN) + epochs.count(BROKEN)
        good = irregular + epochs.count(EVEN)
        if good and epochs.has_enough():
            if good < _PLENTY_OF_EPOCHS and 4 * good < epochs.start // EPOCH:
                return POOR
            return IRREGULAR if epochs.lasted or 2 * irregular >= good else REGULAR
        now = self._history.count
        if now < _SHORTEST or (now < ENOUGH + EDGES and epochs.clarity.is_plainly_clear()):
            return TOO_SHORT
        return POOR

    def headline(self) -> int:
        """What the wearer is told: the first of these that fits."""
        result = self.result()
        if result != REGULAR and result != IRREGULAR:
            return result
        if self.pause_end:
            return headlines.PAUSE
        if self._has_seen(headlines.VENTRICULAR_RUN):
            return headlines.VENTRICULAR_RUN
        if self._is_uneven():
            return IRREGULAR
        if self._has_seen(headlines.DROPPED_BEATS):
            return headlines.DROPPED_BEATS
        if self._slow_bpm():
            return headlines.SLOW
        if self._fast_bpm():
            return headlines.FAST
        if self._has_seen(headlines.EXTRA_BEATS) or result == IRREGULAR:
            return headlines.EXTRA_BEATS
        return headlines.WIDE_BEATS if (self.qrs_ms() or 0) >= WIDE_MS else REGULAR

    def headline_bpm(self) -> int:
        """The rate that the headline is about, on which the advice depends."""
        headline = self.headline()
        if headline == headlines.SLOW:
            return self._slow_bpm()
        return self._fast_bpm() if headline == headlines.FAST else self.bpm()

    def bpm(self) -> int:
        """The median of the readings; 0 for none, and for a poor recording."""
        return 0 if self.result() == POOR else self._rates.median()

    def qrs_ms(self) -> "int | None":
        """The width of the usual beat."""
        return None if self.result() == POOR else self.usual_beat.qrs_ms()

    def p_wave(self) -> "bool | None":
        """Whether a steady P wave leads the usual beats, or None if the signal cannot tell."""
        return None if self.result() == POOR else self.epochs.p_wave()

    def good_ms(self) -> int:
        """The time between trusted beats and in quiet pauses, or else in a fast, wide rhythm."""
        return _SAMPLE_MS * min(max(self.epochs.good(), self.stretch.total), _LONGEST)

    def irregular(self) -> "bool | None":
        """The latest verdict on the rhythm, or None."""
        verdict = self.epochs.latest()
        return verdict != EVEN if verdict else None

    def rmssd_ms(self) -> "int | None":
        """The latest, or None."""
        return self.epochs.latest_rmssd_ms()

    def inverted(self) -> bool:
        """Whether the lead is taken to be upside down."""
        return self._st_level.all_votes < 0 and self.result() != POOR

    def look(self) -> None:
        """Call this between two blocks, once the history's count has reached `due`."""
        now = self._history.count
        self.due = now + HOP
        waves = self._waves
        measured = waves.take() and waves.measure()
        like_waves = measured and wave_models.FAST_WIDE.score(waves.features) > 0
        like_waves = like_waves and not self._is_tremor()
        self.stretch.add(now, like_waves or self._beats_are_fast_and_wide())
        self._silence.listen()
        overdue = self._sure_at and now - self._sure_at > SHORTEST_PAUSE + SAMPLE_HZ
        if overdue and self._silence.has_p_waves(self._sure_at, now):
            self._add_silence(self._sure_at, now)

    def note_beat(self, at: int, interval: int, points: int, evidence: int) -> None:
        """As soon as a beat is found, before its kind is known."""
        if not interval:
            self._saw_gap = True
        if evidence < _TRUSTED_SCORE and points < _SURE_POINTS:
            # It may be a P wave in a standstill.
            return
        last_at = self._sure_at
        # A gap or a drop-out may be the meter's mistake, as neither has P waves.
        if (
            at - last_at > LONGEST_INTERVAL
            and last_at
            and self._silence.lies_between(last_at, at)
            and (not self._saw_gap or self._silence.has_p_waves(last_at, at))
        ):
            self._add_silence(last_at, at)
        self._sure_at = at
        self._saw_gap = False

    def add_beat(self, at: int, interval: int, kind: int, early: bool, beat: "array[int]") -> None:
        """Once a beat's kind is known. `interval` is 0 if there is none that the rhythm can use."""
        epochs = self.epochs
        patterns = self.patterns
        ventricular = kind == _VENTRICULAR
        usual = kind == _NORMAL or (kind == _UNKNOWN and has_usual_shape(beat))
        if interval:
            # This one does not move if the mark hops from one peak of the QRS to another.
            interval = beat[_BEFORE_MS] // _SAMPLE_MS
            epochs.clarity.beats.add(beat)
        self._rhythm.add(interval, beat, usual, ventricular, early)
        dropped = patterns.add(at, interval, beat, usual, ventricular, early)
        if dropped and beat[_INTERVAL_POINTS] < _TRUSTED_SCORE:
            epochs.add_silence(interval, False)
        epochs.add_beat(usual, patterns.extra_at == at)
        wide = ventricular or (kind == _UNKNOWN and self.usual_beat.latest_ms >= _MAYBE_WIDE_MS)
        self._wide_pct = (7 * self._wide_pct + 100 * wide) >> 3
        if interval > _CALM_INTERVAL and kind == _NORMAL:
            self._calm_at = at

    def add_reading(self, bpm: int) -> None:
        self._latest_bpm = bpm
        self.epochs.clarity.add_reading(bpm > 0)
        if bpm:
            self._rates.add(bpm)

    def _add_silence(self, start: int, end: int) -> None:
        """From a beat until the next, or until now."""
        samples = end - max(start, self.pause_end)
        is_pause = end - start >= SHORTEST_PAUSE
        self.epochs.add_silence(samples, is_pause)
        self.epochs.clarity.excuse_dashes(samples // HOP + _DASHES_AFTER_A_PAUSE * is_pause)
        if is_pause:
            self.pause_start, self.pause_end = start, end
        else:
            # So slow a heart may never get a reading.
            self._rates.add(SAMPLES_PER_MINUTE // (end - start))

    def _is_tremor(self) -> bool:
        """Slower beats can still be counted under it, or they stand out as spikes."""
        is_slower = 0 < self._latest_bpm < _FAST_FOR_WIDE_BPM
        is_calm = self._history.count - self._calm_at < 2 * HOP
        return is_slower or is_calm or wave_models.TREMOR.score(self._waves.features) > 0

    def _beats_are_fast_and_wide(self) -> bool:
        wide = self.usual_beat.latest_ms >= WIDE_MS or self._wide_pct > _MOSTLY_PCT
        return wide and self._latest_bpm >= _FAST_FOR_WIDE_BPM

    def _has_seen(self, headline: int) -> bool:
        return self.patterns.seen >> headline & 1 == 1

    def _is_uneven(self) -> bool:
        """In a third of the epochs, as the trees slip in a few of a long recording's."""
        epochs = self.epochs
        uneven = epochs.count(UNEVEN)
        return epochs.lasted or (uneven > 0 and 2 * uneven >= epochs.count(EVEN))

    def _slow_bpm(self) -> int:
        """The rate, if it was slow; else 0."""
        rates = self._rates
        median = rates.median()
        spell = rates.ranked(SPELL_READINGS) if rates.count >= SPELL_READINGS else median
        if spell < SLOW_SPELL_BPM:
            return spell
        return median if median < headlines.SLOWEST_USUAL_BPM else 0

    def _fast_bpm(self) -> int:
        """Likewise. After a short run of early beats, it is the median."""
        rates = self._rates
        median = rates.median()
        spell = rates.ranked(rates.count + 1 - SPELL_READINGS)
        if spell >= FAST_SPELL_BPM or self._has_seen(headlines.FAST):
            return max(spell, self.patterns.run_bpm, 1)
        return median if median > headlines.FASTEST_USUAL_BPM else 0


def has_usual_shape(beat: "array[int]") -> bool:
    """For a beat whose kind is unknown: wide ones often are, but they show the rhythm as well."""
    return beat[_MISMATCH_PCT] <= UNLIKE_PCT and beat[_INTERVAL_POINTS] >= _TRUSTED_SCORE
