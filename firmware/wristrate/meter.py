"""The whole signal chain: blocks of ADC codes in, beats and readings out."""

from wristrate.bandpass import BandPass
from wristrate.history import History
from wristrate.quality import NO_CONTACT, TOO_WEAK, TRUSTED
from wristrate.sampling import LEAD_OFF, LOWEST_CODE, SAMPLES_PER_MINUTE, FrontEnd

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array
    from collections.abc import Callable

    from wristrate.settings import Settings


class Beat:
    """One heartbeat. The object is reused, so copy what must outlast the call.

    `at` is the sample of the R wave. The history holds at least 240 ms before it and 200 ms after.
    `interval` is the samples since the last beat, 0 at the start and after a gap.
    `noise` is the background between beats, in per cent of this beat's strength.
    """

    def __init__(self) -> None:
        self.at = 0
        self.interval = 0
        self.noise = 0


class Meter:
    def __init__(
        self,
        front_end: FrontEnd,
        on_beat: "Callable[[Beat], None]",
        settings: "Settings | None" = None,
    ) -> None:
        self.history = History()
        self.bandpass = BandPass(self.history, front_end.span_uv)
        self.verdict = TOO_WEAK
        self.threshold = 60
        self._on_beat = on_beat
        self._beat = Beat()
        self._peak = self._peak_at = self._level = self._interval = self._floor = 0
        self._gap_at = 0
        self._lowest = 0

    def process(self, block: "array[int]") -> None:
        self._lowest = self.bandpass.filter(block)
        n = self.history.count - 51
        if self._lowest < LOWEST_CODE:
            self._gap_at = self.history.count
        if n < self._gap_at + 20:
            self._peak = 0
            return
        self._floor += (min(self.bandpass.envelope) - self._floor) >> 3
        self._level -= self._level >> 8
        for value in self.bandpass.envelope:
            if value > self._peak:
                self._peak, self._peak_at = value, n
            elif self._peak and n - self._peak_at > 48:
                if self._peak > self.threshold:
                    self._accept()
                self._peak = 0
            n += 1
        self.threshold = max(45, self._level * 2 // 5)

    def _accept(self) -> None:
        smooth = self.history.smooth
        best = at = 0
        for n in range(self._peak_at - 10, self._peak_at + 11):
            size = abs(2 * smooth[n & 511] - smooth[(n - 12) & 511] - smooth[(n + 12) & 511])
            if size > best:
                best, at = size, n
        beat = self._beat
        self._level += (self._peak - self._level) >> (2 if self._level else 0)
        beat.interval = at - beat.at if beat.at > self._gap_at else 0
        if beat.interval:
            self._interval += (16 * beat.interval - self._interval) >> (2 if self._interval else 0)
        beat.at = at
        beat.noise = 100 * self._floor // self._peak
        self._on_beat(beat)

    def read(self, samples_per_minute: int = SAMPLES_PER_MINUTE) -> int:
        """The rate in bpm, or 0 with the reason in `verdict`."""
        if self._interval and self.history.count - self._beat.at < 600:
            self.verdict = TRUSTED
            return 16 * samples_per_minute // self._interval
        self.verdict = NO_CONTACT if self._lowest == LEAD_OFF else TOO_WEAK
        return 0

    def finish(self) -> None:
        """The recording is over: report any beat that was waiting on later samples."""
        if self._peak > self.threshold:
            self._accept()
