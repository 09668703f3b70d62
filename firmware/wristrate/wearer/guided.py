"""The `guided` setting: a reading shows its progress, ends by itself, and shows its result."""

from wristrate.compat import const
from wristrate.computer import Computer
from wristrate.computer.headlines import sign
from wristrate.detector.quality import NO_CONTACT
from wristrate.display import write_text
from wristrate.listener import Listener
from wristrate.sampling import SAMPLE_HZ

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from wristrate.listener import Host

# Of good signal. A finger that leaves a little early still gets its result.
_WANTED_MS = const(30_000)
# In samples.
_LONGEST_READING = 90 * SAMPLE_HZ
_SHOWN_FOR = 10 * SAMPLE_HZ
_STAY_ON_MS = const(1000)

_HOLD = const(b"HoLd")
# In the first place, which a rate never needs: one for each third of the reading.
BARS = const(b"_=#")


class Guide(Listener):
    """Takes over the rate's page, and the rhythm's, so that no page can contradict the result."""

    def __init__(self, host: "Host", computer: Computer) -> None:
        self._host = host
        self._judge = computer.judge
        self._result = self._presses = self._off_at = 0
        self._sign = b"ir--"
        self._begun = self._touched = False
        self._write_rate = host.pages[0]
        host.pages[0] = self._write_first_page
        host.pages[host.pages.index(computer.write_irregular)] = self._write_result
        host.listeners.append(self)
        host.chores.append(self._tend)
        host.before_off.append(self._end_early)

    def on_reading(self, bpm: int, verdict: int) -> None:
        self._touched = self._touched or verdict != NO_CONTACT

    def _tend(self) -> None:
        host = self._host
        now = host.meter.history.count
        if self._result:
            self._linger(now)
        elif self._judge.good_ms() >= _WANTED_MS or now >= _LONGEST_READING:
            self._conclude()
        elif not self._begun:
            self._begun = True
            host.show_page()

    def _end_early(self) -> None:
        """Someone who only looked at the time is not asked to try again."""
        if not self._result and (self._touched or self._judge.good_ms()):
            self._conclude()

    def _conclude(self) -> None:
        host = self._host
        judge = self._judge
        result = self._result = judge.result()
        self._sign = sign(judge.headline(), judge.headline_bpm())
        self._off_at = host.meter.history.count + _SHOWN_FOR
        host.monitor.keep_on(_STAY_ON_MS)
        host.page = 0
        host.show_page()
        for listener in host.listeners:
            # A listener need not derive from Listener.
            if hasattr(listener, "on_conclusion"):
                listener.on_conclusion(result)

    def _linger(self, now: int) -> None:
        """The result stays, finger or none, and each press gives more time for the other pages."""
        host = self._host
        if host.presses != self._presses:
            self._presses = host.presses
            self._off_at = now + _SHOWN_FOR
        if now < self._off_at:
            host.monitor.keep_on(_STAY_ON_MS)
        else:
            host.monitor.end()

    def _write_first_page(self, text: bytearray) -> None:
        if self._result:
            self._write_result(text)
            return
        self._write_rate(text)
        if self._host.bpm >= 0:
            third = len(BARS) * self._judge.good_ms() // _WANTED_MS
            text[0] = BARS[min(third, len(BARS) - 1)]
        elif text == b"    ":
            write_text(text, _HOLD)

    def _write_result(self, text: bytearray) -> None:
        write_text(text, self._sign)


def attach(host: "Host") -> None:
    for listener in host.listeners:
        if isinstance(listener, Computer):
            Guide(host, listener)
            return
