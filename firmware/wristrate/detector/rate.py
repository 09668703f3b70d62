"""Intervals to beats per minute, and whether that number can be trusted."""

from wristrate.compat import const
from wristrate.detector import models
from wristrate.detector.features import (
    COUNT,
    DOUBT_PCT,
    FROM_ALL_PCT,
    FROM_EARLIER_PCT,
    FROM_LIKELY_PCT,
    FROM_SURE_PCT,
    LEFT_OUT_MS,
    OVERDUE_PCT,
    RATE_BPM,
    RISK_PCT,
    RUNNING_MS,
    SPREAD_PCT,
    STALE_MS,
    SURE_MS,
    USED_INTERVALS,
    USED_MS,
)
from wristrate.detector.forest import blank_features
from wristrate.detector.intervals import UNMEASURED as UNMEASURED
from wristrate.detector.intervals import Intervals, Stretch
from wristrate.detector.scales import per_cent

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array

# A look-up takes time, so these are copies. The detector's save 70 cycles a sample between them.
_SAMPLE_MS = const(4)

LOWEST_BPM = const(30)
HIGHEST_BPM = const(240)

_DETECTION_DELAY = const(600 // _SAMPLE_MS)
_SLOWEST_INTERVAL = const(2000 // _SAMPLE_MS)
_LEAST_TO_REMEMBER = const(3000 // _SAMPLE_MS)
_MEMORY = const(20_000 // _SAMPLE_MS)
_RUN_IN = const(12_000 // _SAMPLE_MS)

# The rate is worked out from the sure intervals, from the likely ones, and from all that are
# plausible. Leaving some out is safe in a steady rhythm, but biases an uneven one.
_SURE_POINTS = const(45)
_LIKELY_POINTS = const(10)
_PLAUSIBLE_POINTS = const(-30)
# A number is shown from this score up. The fit sets the forest's scores against it.
TRUSTED_POINTS = const(23)


class Rate:
    """`typical` has the running means of the beats' features. Those of each reading are added."""

    def __init__(self, typical: "array[int] | None" = None) -> None:
        self._features = typical or blank_features(COUNT)
        self._intervals = Intervals()
        self._sure = self._laxest = Stretch(_SURE_POINTS)
        self._choices = (self._sure, Stretch(_LIKELY_POINTS), Stretch(_PLAUSIBLE_POINTS))
        self._earlier_bpm = self._earlier_at = 0

    def add(self, at: int, evidence: int) -> None:
        """A beat, with the evidence for the interval that it ends."""
        self._intervals.add(at, evidence)

    def suppose(self, at: int, evidence: int) -> None:
        """A beat that is not decided yet. It counts in the next reading alone."""
        self._intervals.suppose(at, evidence)

    def read(self, now: int, samples_per_minute: int) -> int:
        """The reciprocal of the mean interval, or 0 if no choice of intervals can be trusted."""
        bpm = 0
        if not self._has_stopped(now):
            self._gather(now, samples_per_minute)
            bpm = self._most_trusted(
                now, self._intervals.steady_bpm(_LIKELY_POINTS, samples_per_minute)
            )
            self._remember(now)
        self._intervals.forget_supposed()
        return bpm

    def _has_stopped(self, now: int) -> bool:
        """Whether the next beat is later than any that was to be expected."""
        waited = now - self._intervals.beat_at - _DETECTION_DELAY
        return waited > _SLOWEST_INTERVAL and waited > 5 * self._intervals.newest() >> 2

    def _gather(self, now: int, samples_per_minute: int) -> None:
        """Fill the choices, strictest first, until one leaves no interval out."""
        for stretch in self._choices:
            self._intervals.gather(stretch, now, samples_per_minute)
            self._laxest = stretch
            if stretch.is_whole:
                return

    def _most_trusted(self, now: int, latest_bpm: int) -> int:
        best = tried_span = tried_count = 0
        most = TRUSTED_POINTS
        for stretch in self._choices:
            if stretch.count >= 2 and (stretch.span != tried_span or stretch.count != tried_count):
                tried_span = stretch.span
                tried_count = stretch.count
                bpm = _after_any_sudden_change(stretch.bpm, latest_bpm)
                self._describe(stretch, now)
                self._cross_check(bpm, now)
                score = models.READING.score(self._features)
                if score >= most:
                    most = score
                    best = bpm
            if stretch is self._laxest:
                break
        return best

    def _describe(self, used: Stretch, now: int) -> None:
        known = self._features
        known[USED_INTERVALS] = used.count
        known[USED_MS] = used.span * _SAMPLE_MS
        known[DOUBT_PCT] = used.doubt
        known[SPREAD_PCT] = used.spread
        known[LEFT_OUT_MS] = used.left_out * _SAMPLE_MS
        known[STALE_MS] = used.age * _SAMPLE_MS
        known[OVERDUE_PCT] = per_cent((now - self._intervals.beat_at) * used.count, used.span)
        known[RUNNING_MS] = (now if now < _RUN_IN else _RUN_IN) * _SAMPLE_MS

    def _cross_check(self, bpm: int, now: int) -> None:
        known = self._features
        known[RATE_BPM] = bpm
        known[FROM_ALL_PCT] = per_cent(self._laxest.bpm - bpm, bpm)
        likely = self._sure if self._laxest is self._sure else self._choices[1]
        known[FROM_LIKELY_PCT] = per_cent(likely.bpm - bpm, bpm)
        known[FROM_SURE_PCT] = per_cent(self._sure.bpm - bpm, bpm)
        known[FROM_EARLIER_PCT] = per_cent(self._recalled(now) - bpm, bpm)
        known[RISK_PCT] = self._laxest.doubt * self._laxest.spread // 100
        known[SURE_MS] = self._sure.span * _SAMPLE_MS

    def _recalled(self, now: int) -> int:
        return self._earlier_bpm if now - self._earlier_at <= _MEMORY else 0

    def _remember(self, now: int) -> None:
        if self._sure.span >= _LEAST_TO_REMEMBER:
            self._earlier_bpm = self._sure.bpm
            self._earlier_at = now


def _after_any_sudden_change(mean_bpm: int, latest_bpm: int) -> int:
    """The latest rate if it is over an eighth from the mean, so that a change shows at once."""
    return (
        latest_bpm
        if latest_bpm and not 7 * mean_bpm <= 8 * latest_bpm <= 9 * mean_bpm
        else mean_bpm
    )
