"""Finds what a few beats in a row can show: runs, extra beats and dropped beats."""

from wristrate.compat import bind_methods, const
from wristrate.computer.headlines import (
    DROPPED_BEATS,
    EXTRA_BEATS,
    FAST,
    FASTEST_USUAL_BPM,
    VENTRICULAR_RUN,
)
from wristrate.computer.rhythm import EPOCH
from wristrate.sampling import SAMPLE_MS, SAMPLES_PER_MINUTE

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array

    from wristrate.computer.silence import Silence

# A look-up takes time, so these are copies. The computer's save 330 cycles a sample between them.
_INTERVAL_POINTS = const(1)
_NEXT_INTERVAL_POINTS = const(2)
_OF_LAST_PCT = const(7)
_REBOUND_PCT = const(12)
_P_LIKENESS_PCT = const(18)
_USUAL_P_LIKENESS_PCT = const(23)
_TRUSTED_SCORE = const(10)

_LONG_AGO = -2 * EPOCH
_BEATS_OF_A_RUN = const(3)
# The advice goes by the rate of a fast run only if it lasts this many beats.
_BEATS_OF_A_LONG_RUN = const(10)
_LONGEST_RUN = const(1000)

# Each is of one interval over the one before. A sudden run starts sooner than breathing can.
_SUDDEN_PCT = const(75)
_PLAIN_PAUSE_PCT = const(130)
# Where the delay from the atria grows until a beat is dropped, the gap is well short of double.
_LEAST_GAP_PCT = const(155)
_DOUBLE_PCT = const(200)
_NEARLY_DOUBLE_PCT = const(9)
_SAME_GAP_PCT = const(8)
_ALIKE_PCT = const(13)
# In samples. What follows a shorter interval than this is the pause after an early beat.
_SHORTEST_PACE = 480 // SAMPLE_MS
# A P wave that is this much less like the usual one than most are is an early beat's.
_ODD_P_WAVE_PCT = const(40)


class Patterns:
    """Add every beat in turn. `seen` has bit n set once the pattern for headline n has been found.

    After add(), `found` is the headline that the beat completed or prolonged, or 0, and `start`
    the sample at which that pattern began. `run_bpm` is the rate of the fastest long run,
    and `extra_at` the sample of the last extra beat.
    """

    def __init__(self, silence: "Silence") -> None:
        self.seen = self.found = self.start = self.run_bpm = 0
        self._silence = silence
        # The three intervals before this one, newest first. One that is in doubt is 0.
        self._last = self._second = self._third = 0
        # How many of the last two had the usual shape, and the last of them the usual P wave.
        self._usual_beats = 0
        self._after_gap = False
        self._ventricular = self._ventricular_at = 0
        self._hurried = self._hurried_span = self._pace = self._gap_pct = 0
        self.extra_at = self._earlier_extra_at = self._gap_at = _LONG_AGO
        bind_methods(self, "add")

    def add(
        self,
        at: int,
        interval: int,
        beat: "array[int]",
        usual: bool,
        ventricular: bool,
        early: bool,
    ) -> bool:
        """`interval` is 0 if there is none. True if a beat was dropped in it."""
        self.found = 0
        last = self._last
        trusted = beat[_INTERVAL_POINTS] >= _TRUSTED_SCORE
        if ventricular or early or (trusted and last and _is_plainly_early(beat)):
            self._note_extra_beat(at)
        if ventricular or self._ventricular:
            self._follow_ventricular_run(at, interval, ventricular)
        if self._hurried or 100 * interval <= _SUDDEN_PCT * last:
            self._follow_fast_run(at, interval if trusted and not ventricular else 0)
        # An artefact that splits an interval would make the next one seem double.
        is_long = self._after_gap or 100 * interval >= _LEAST_GAP_PCT * last
        dropped = is_long and usual and self._usual_beats == 2 and self._is_gap(at, interval)
        if dropped:
            self._note_gap(at, interval)
        self._after_gap = dropped
        if not usual:
            self._usual_beats = 0
        else:
            odd_p_wave = beat[_P_LIKENESS_PCT] + _ODD_P_WAVE_PCT < beat[_USUAL_P_LIKENESS_PCT]
            self._usual_beats = 2 if self._usual_beats and (dropped or not odd_p_wave) else 1
        self._third = self._second
        self._second = last
        self._last = interval if trusted or dropped else 0
        return dropped

    def _find(self, headline: int, start: int) -> None:
        self.seen |= 1 << headline
        self.found = headline
        self.start = start

    def _note_extra_beat(self, at: int) -> None:
        if at - self._earlier_extra_at <= EPOCH:
            self._find(EXTRA_BEATS, self._earlier_extra_at)
        self._earlier_extra_at = self.extra_at
        self.extra_at = at

    def _follow_ventricular_run(self, at: int, interval: int, ventricular: bool) -> None:
        if not (ventricular and interval and self._ventricular):
            self._ventricular = 0
            self._ventricular_at = at
        self._ventricular += ventricular and self._ventricular < _BEATS_OF_A_RUN
        if self._ventricular == _BEATS_OF_A_RUN:
            self._find(VENTRICULAR_RUN, self._ventricular_at)

    def _follow_fast_run(self, at: int, interval: int) -> None:
        """Against the shorter of two intervals, so that what follows a pause is not a run."""
        if not self._hurried:
            self._pace = min(self._last, self._second)
        sudden = 0 < 100 * interval <= _SUDDEN_PCT * self._pace
        if not sudden or self._hurried == _LONGEST_RUN:
            self._hurried = self._hurried_span = 0
            return
        self._hurried += 1
        self._hurried_span += interval
        bpm = SAMPLES_PER_MINUTE * self._hurried // self._hurried_span
        if self._hurried >= _BEATS_OF_A_RUN and bpm > FASTEST_USUAL_BPM:
            self._find(FAST, at - self._hurried_span)
            if self._hurried == _BEATS_OF_A_LONG_RUN:
                self.run_bpm = max(self.run_bpm, bpm)

    def _is_gap(self, at: int, interval: int) -> bool:
        """Whether this is about two intervals in one, and not the pause after an early beat."""
        last = self._last
        if self._after_gap and _are_alike(interval, last):
            return self._silence.lies_between(at - interval, at)
        if 100 * interval < _LEAST_GAP_PCT * last or last < _SHORTEST_PACE:
            return False
        # Where two beats in three get through, the gaps and the short intervals come by turns.
        double = _is_double(100 * (interval + self._second) // (last + self._third))
        was_on_time = _are_alike(last, self._second) or (double and _are_alike(last, self._third))
        return was_on_time and self._silence.lies_between(at - interval, at)

    def _note_gap(self, at: int, interval: int) -> None:
        """A heart drops its beats in one way. Samples that are lost leave gaps of any length."""
        gap_pct = self._gap_pct if self._after_gap else 100 * interval // self._last
        both_double = _is_double(gap_pct) and _is_double(self._gap_pct)
        alike = both_double or abs(gap_pct - self._gap_pct) <= _SAME_GAP_PCT
        if alike and at - self._gap_at <= EPOCH:
            self._find(DROPPED_BEATS, self._gap_at)
        self._gap_at = at - interval
        self._gap_pct = gap_pct


def _is_plainly_early(beat: "array[int]") -> bool:
    """By its timing alone, which catches a beat whose kind the trees could not tell."""
    return (
        beat[_OF_LAST_PCT] <= _SUDDEN_PCT
        and beat[_REBOUND_PCT] >= _PLAIN_PAUSE_PCT
        and beat[_NEXT_INTERVAL_POINTS] >= _TRUSTED_SCORE
    )


def _is_double(pct: int) -> bool:
    return abs(pct - _DOUBLE_PCT) <= _NEARLY_DOUBLE_PCT


def _are_alike(interval: int, other: int) -> bool:
    return 100 * abs(interval - other) <= _ALIKE_PCT * other
