"""The whole signal chain: blocks of ADC codes in, beats and readings out."""

from wristrate.compat import bind_methods, const

# `shapes` before `sense`: each nested import takes 1 KB of the nRF52840's 8 KB of stack.
from wristrate.detector import features, shapes  # noqa: F401
from wristrate.detector.bandpass import BandPass
from wristrate.detector.history import History
from wristrate.detector.intake import RAIL, Intake
from wristrate.detector.intervals import UNMEASURED
from wristrate.detector.peaks import FILTER_LENGTH, PeakFinder
from wristrate.detector.pulse import Pulse
from wristrate.detector.quality import NO_CONTACT, NOISE, TOO_WEAK, TRUSTED, WEAKEST_UV, Quality
from wristrate.detector.rate import Rate
from wristrate.detector.sense import STEP, SenseAmplifier
from wristrate.sampling import BLOCK, LOST, SAMPLES_PER_MINUTE, FrontEnd, words

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array
    from collections.abc import Callable

    from wristrate.detector.candidate import Candidate
    from wristrate.settings import Settings

# A look-up takes time, so these are copies. The detector's save 70 cycles a sample between them.
_SAMPLE_MS = const(4)
_BLOCK = const(25)
_WEAKEST_UV = const(95)
_TRUSTED = const(0)

# In samples. A meter may run for 24 days; after twice that, its count leaves 31 bits.
LONGEST_RUN = const(0x1FFFFFFF)
_LONGEST_INTERVAL = const(30_000 // _SAMPLE_MS)
_RECENTLY = const(3000 // _SAMPLE_MS)
_HALF_COMPLEX = const(48 // _SAMPLE_MS)
_NO_GAP = const(0x3FFFFFFF)

# So small a complex counts only among larger beats.
_TINY_UV = const(50)
_LARGEST_TAIL_UV = const(350)
_NOISY_FLOOR_GRADES = const(72)
_DROP_OUT_BLOCKS = const(3)
_LIVELY_BEATS = const(3)


class Beat:
    """One heartbeat. The object is reused, so copy what must outlast the call.

    `at` is the sample of the R wave. The history holds at least 240 ms before it and 200 ms after.
    `interval` is the samples since the last beat; 0 at the start, after a gap and after 30 s.
    `points` say how sure it is that this is a beat, and `evidence` that the interval is a true one:
    0 is an even chance, and each 10 double the odds.
    """

    def __init__(self) -> None:
        self.at = 0
        self.interval = 0
        self.points = 0
        self.evidence = 0


class Meter:
    """Hand process() each BLOCK of codes. It calls on_beat, 0.35 to 1.4 s after the R wave."""

    def __init__(
        self,
        front_end: FrontEnd,
        on_beat: "Callable[[Beat], None]",
        settings: "Settings | None" = None,
    ) -> None:
        self.history = History()
        self.bandpass = BandPass(self.history)
        self.sense = SenseAmplifier(self.history.smooth, self._take_beat, settings)
        self.verdict = TOO_WEAK
        self._intake = Intake(self.history, front_end.span_uv, self.bandpass.start_at)
        self._peaks = PeakFinder()
        # One look-up a block, in place of six, saves 60 cycles a sample.
        self._stages = (self._intake, self.bandpass.filter, self._peaks.scan, self.sense)
        self._quality = Quality()
        self._rate = Rate(self._quality.typical)
        self._pulse = Pulse()
        self._low_rail = front_end.span_uv * RAIL >> 16
        self._high_rail = front_end.span_uv - self._low_rail
        self._on_beat = on_beat
        self._beat = Beat()
        # The start counts as a gap, so that the first beat has no interval.
        self._gap_start = self._lively_beats = 0
        self._off_at = self._loud_at = -_RECENTLY
        self._missing_since = _NO_GAP
        # Not for speed: handing on a method that is not bound yet would allocate.
        bind_methods(self)

    def process(self, block: "array[int]") -> bool:
        """True if the colon should blink now, 0.2 to 0.3 s after what looks like a beat."""
        intake, band_pass, scan, sense = self._stages
        now = intake.take(block)
        gap_end = intake.gap_end
        if now - gap_end < 2 * _BLOCK:
            self._note_gap(block, now, gap_end)
        size = scan(band_pass(), now, gap_end)
        blink = size > 0 and self._examine(size, gap_end)
        if now >= sense.due:
            sense.advance(now)
        return blink

    def read(self, samples_per_minute: int = SAMPLES_PER_MINUTE) -> int:
        """The rate in bpm, or 0 with the reason in `verdict`."""
        now = self.history.count
        bpm = 0
        if self._quality.height >= WEAKEST_UV and now - self._missing_since < FILTER_LENGTH:
            self._quality.typical[features.WAITING_POINTS] = self.sense.foresee(self._suppose_beat)
            self._quality.survey(self.history, self._intake.wild_tips)
            bpm = self._rate.read(now, samples_per_minute)
        if bpm:
            self.verdict = TRUSTED
        elif now - self._off_at < _RECENTLY:
            self.verdict = NO_CONTACT
        elif now - self._loud_at < _RECENTLY or self._peaks.floor() >= _NOISY_FLOOR_GRADES:
            self.verdict = NOISE
        else:
            self.verdict = TOO_WEAK
        return bpm

    def finish(self) -> None:
        """The recording is over: report any beat that was waiting on later samples."""
        end = self.history.count
        missing = words(BLOCK)
        for i in range(BLOCK):
            missing[i] = LOST
        while self.history.count < end + FILTER_LENGTH + BLOCK:
            self.process(missing)
        self.sense.settle()
        # The samples that emptied the filters were no part of the recording.
        self.history.count = end

    def threshold(self) -> int:
        """For plots: the envelope that a peak must reach to be looked at."""
        return max(self._peaks.least_peak(), self.sense.least_envelope(self._peaks.floor()))

    def _note_gap(self, block: "array[int]", now: int, gap_end: int) -> None:
        """For each block with a gap in it, and the one that follows."""
        if now - gap_end >= _BLOCK:
            self._missing_since = _NO_GAP
            return
        self._missing_since = min(self._missing_since, now - BLOCK)
        self._gap_start = min(self._gap_start, self._missing_since)
        if block[0] != LOST and block[BLOCK - 1] != LOST:
            self._off_at = now

    def _examine(self, size: int, gap_end: int) -> bool:
        """Measure a peak and offer it. True if the colon should blink for it."""
        sense = self.sense
        peaks = self._peaks
        peak_at = peaks.at
        if not sense.stands_out(size, peak_at, peaks.floor()):
            return False
        if peak_at + _HALF_COMPLEX > self._missing_since:
            return False
        candidate = sense.candidate
        history = self.history
        candidate.measure(history.smooth, peak_at)
        if self._intake.spike_at >= peak_at - _HALF_COMPLEX and self._is_tail_of_spike(candidate):
            return False
        if -_HALF_COMPLEX <= peak_at - gap_end <= _HALF_COMPLEX and self._is_jolt(candidate):
            return False
        if candidate.height >= _WEAKEST_UV:
            self._loud_at = peak_at
        elif candidate.height < _TINY_UV and self._quality.height < WEAKEST_UV:
            return False
        candidate.inspect(history.raw, peak_at, self._low_rail, self._high_rail)
        sense.offer()
        return self._pulse.blinks_for(candidate, self.verdict == _TRUSTED, gap_end)

    def _is_tail_of_spike(self, candidate: "Candidate") -> bool:
        return candidate.height < min(self._intake.spike_uv >> 3, _LARGEST_TAIL_UV)

    def _is_jolt(self, candidate: "Candidate") -> bool:
        """At the end of a gap, contact comes back at another level, or with a burst of hum."""
        return not (candidate.step <= STEP and 0 < self._quality.height < 2 * candidate.height)

    def _suppose_beat(self, at: int, points: int) -> None:
        """In an uneven rhythm, the last second can move the rate by more than a tenth."""
        if at < self._gap_start and not self._may_have_dropped_out():
            self._rate.suppose(at, points)

    def _may_have_dropped_out(self) -> bool:
        """A long, dead-flat stretch in a signal that had none is a drop-out, not a pause."""
        return self._peaks.flat_blocks >= _DROP_OUT_BLOCKS and self._lively_beats >= _LIVELY_BEATS

    def _take_beat(self, found: "Candidate", rival: int) -> None:
        beat = self._beat
        peaks = self._peaks
        at = found.at
        interval = at - beat.at
        if at > self._gap_start or interval > _LONGEST_INTERVAL:
            interval = 0
        if peaks.flat_blocks:
            if 2 * interval > 3 * beat.interval and self._may_have_dropped_out():
                interval = 0
            self._lively_beats = peaks.flat_blocks = 0
        elif self._lively_beats < _LIVELY_BEATS:
            self._lively_beats += 1
        intake = self._intake
        if at >= intake.gap_end:
            self._gap_start = _NO_GAP
        evidence = self._quality.evidence(found, rival)
        if evidence > 0:
            intake.beating_until = at + _RECENTLY
        if not interval:
            evidence = UNMEASURED
        beat.at = at
        beat.interval = interval
        beat.points = found.points
        beat.evidence = evidence
        self._rate.add(at, evidence)
        self._on_beat(beat)
