"""The whole signal chain: blocks of ADC codes in, beats and readings out."""

from wristrate.bandpass import BandPass
from wristrate.compat import const
from wristrate.history import History
from wristrate.intake import Intake
from wristrate.peaks import FILTER_LENGTH, PeakFinder
from wristrate.quality import NO_CONTACT, NOISE, TOO_WEAK, TRUSTED, WEAKEST_UV, Quality
from wristrate.rate import UNMEASURED, Rate
from wristrate.sampling import BLOCK, LOST, SAMPLES_PER_MINUTE, FrontEnd, words
from wristrate.sense import STEP, SenseAmplifier

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array
    from collections.abc import Callable

    from wristrate.candidate import Candidate
    from wristrate.settings import Settings

# Times in samples. A meter may run for 24 days; after twice that, its count leaves 31 bits.
LONGEST_RUN = const(0x1FFFFFFF)
_LONGEST_INTERVAL = const(7500)
_RECENTLY = const(750)
_HALF_COMPLEX = const(12)
_NO_GAP = const(0x3FFFFFFF)

_LARGEST_TAIL_UV = const(350)
_NOISY_FLOOR = const(72)
_DROP_OUT_BLOCKS = const(3)
_LIVELY_BEATS = const(3)


class Beat:
    """One heartbeat. The object is reused, so copy what must outlast the call.

    `at` is the sample of the R wave. The history holds at least 240 ms before it and 200 ms after.
    `interval` is the samples since the last beat; 0 at the start, after a gap and after 30 s.
    """

    def __init__(self) -> None:
        self.at = 0
        self.interval = 0


class Meter:
    """Hand process() each BLOCK of codes. It calls on_beat, 0.3 to 1.4 s after the R wave."""

    def __init__(
        self,
        front_end: FrontEnd,
        on_beat: "Callable[[Beat], None]",
        settings: "Settings | None" = None,
    ) -> None:
        self.history = History()
        self.bandpass = BandPass(self.history)
        self._sense = SenseAmplifier(self.history.smooth, self._take_beat, settings)
        self.verdict = TOO_WEAK
        self._intake = Intake(self.history, front_end.span_uv, self.bandpass.start_at)
        self._peaks = PeakFinder()
        self._quality = Quality()
        self._rate = Rate()
        self._on_beat = on_beat
        self._beat = Beat()
        # The start counts as a gap, so that the first beat has no interval.
        self._gap_start = self._lively_beats = 0
        self._off_at = self._loud_at = -_RECENTLY
        self._missing_since = _NO_GAP

    def process(self, block: "array[int]") -> bool:
        """True if the colon should blink now."""
        last_at = self._beat.at
        intake = self._intake
        bandpass = self.bandpass
        peaks = self._peaks
        sense = self._sense
        now = intake.take(block)
        gap_end = intake.gap_end
        if now - gap_end < BLOCK:
            self._note_gap(block, now)
        else:
            self._missing_since = _NO_GAP
        bandpass.filter()
        size = peaks.scan(bandpass.envelope, now, gap_end)
        if size and sense.stands_out(size, peaks.at, peaks.floor()):
            self._examine(peaks.at)
        if now >= sense.due:
            sense.advance(now)
        return self._beat.at != last_at

    def read(self, samples_per_minute: int = SAMPLES_PER_MINUTE) -> int:
        """The rate in bpm, or 0 with the reason in `verdict`."""
        now = self.history.count
        bpm = 0
        if self._quality.height >= WEAKEST_UV and now - self._missing_since < FILTER_LENGTH:
            bpm = self._rate.read(now, samples_per_minute)
        if bpm:
            self.verdict = TRUSTED
        elif now - self._off_at < _RECENTLY:
            self.verdict = NO_CONTACT
        elif now - self._loud_at < _RECENTLY or self._peaks.floor() >= _NOISY_FLOOR:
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
        self._sense.settle()
        # The samples that emptied the filters were no part of the recording.
        self.history.count = end

    def threshold(self) -> int:
        """For plots: the envelope at which a sharp peak of a new shape would be a beat."""
        return self._sense.least_envelope(self._peaks.floor())

    def _note_gap(self, block: "array[int]", now: int) -> None:
        self._missing_since = min(self._missing_since, now - BLOCK)
        self._gap_start = min(self._gap_start, self._missing_since)
        if block[0] != LOST and block[BLOCK - 1] != LOST:
            self._off_at = now

    def _examine(self, peak_at: int) -> None:
        if peak_at + _HALF_COMPLEX > self._missing_since:
            return
        candidate = self._sense.candidate
        candidate.measure(self.history.smooth, peak_at)
        intake = self._intake
        tail_uv = min(intake.spike_uv >> 3, _LARGEST_TAIL_UV)
        if intake.spike_at >= peak_at - _HALF_COMPLEX and candidate.height < tail_uv:
            return
        if abs(peak_at - intake.gap_end) <= _HALF_COMPLEX:
            # Contact comes back at another level, or with a burst of hum.
            like_a_beat = candidate.step <= STEP and 0 < self._quality.height < 2 * candidate.height
            if not like_a_beat:
                return
        if candidate.height >= WEAKEST_UV:
            self._loud_at = peak_at
        self._sense.offer()

    def _take_beat(self, found: "Candidate", rival: int) -> None:
        beat = self._beat
        interval = found.at - beat.at
        # A long, dead-flat stretch in a signal that had none is a drop-out, not a pause.
        dropped = (
            self._peaks.flat_blocks >= _DROP_OUT_BLOCKS
            and self._lively_beats >= _LIVELY_BEATS
            and 2 * interval > 3 * beat.interval
        )
        if dropped or found.at > self._gap_start or interval > _LONGEST_INTERVAL:
            interval = 0
        if found.at >= self._intake.gap_end:
            self._gap_start = _NO_GAP
        self._lively_beats = 0 if self._peaks.flat_blocks else self._lively_beats + 1
        self._peaks.flat_blocks = 0
        beat.at = found.at
        beat.interval = interval
        evidence = self._quality.evidence(found, rival)
        if evidence > 0:
            self._intake.beating_until = found.at + _RECENTLY
        self._rate.add(found.at, evidence if interval else UNMEASURED)
        self._on_beat(beat)
