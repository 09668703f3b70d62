"""The `guided` setting: a reading shows its progress, ends by itself, and shows its result."""

from wristrate.compat import const
from wristrate.display import write_text
from wristrate.listener import Listener
from wristrate.sampling import SAMPLE_HZ

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from wristrate.listener import Host

# Of good signal. A finger that leaves a little early still gets its result.
_WANTED_MS = const(30_000)
# In samples.
_LONGEST_READING = 90 * SAMPLE_HZ
_SHOWN_FOR = 10 * SAMPLE_HZ
_STAY_ON_MS = const(1000)
# With no lead-off line, a finger shows only by its beats, and that takes this much longer.
_TO_FIND_BEATS_MS = const(4000)

# In the first place, which a rate never needs: one for each third of the reading.
BARS = const(b"_=#")


class Guide(Listener):
    """Takes over the rate's page, and the rhythm's, so that no page can contradict the result."""

    def __init__(self, host: "Host") -> None:
        self._host = host
        self._judge: Any = None
        self._result = self._presses = self._off_at = 0
        self._sign = b"ir--"
        self._begun = self._had_contact = False
        self._write_rate = host.pages[0]
        host.pages[0] = self._write_first_page
        self.on_late_parts()
        host.listeners.append(self)
        host.chores.append(self._tend)
        host.before_off.append(self._end_if_touched)

    def on_late_parts(self) -> None:
        """Until the computer is among the listeners, the guide only waits."""
        pages = self._host.pages
        for part in self._host.listeners:
            if hasattr(part, "write_irregular"):
                # Imported here, as a look at the time must not load the computer.
                from wristrate.computer.headlines import sign

                self._sign_of = sign
                self._judge = part.judge  # type: ignore[attr-defined]
                pages[pages.index(part.write_irregular)] = self._write_result

    def _tend(self) -> None:
        host = self._host
        now = host.meter.history.count
        if self._result:
            self._linger(now)
        elif self._judge and (self._judge.good_ms() >= _WANTED_MS or now >= _LONGEST_READING):
            self._end_if_touched()
        else:
            self._be_patient()

    def _be_patient(self) -> None:
        """When a finger lands or lifts, the wearer gets as long again as a beat would give."""
        host = self._host
        if host.by_signal and not self._begun:
            host.monitor.wait_longer(_TO_FIND_BEATS_MS)
        self._begun = True
        if host.has_contact() != self._had_contact and not (host.looking and host.by_signal):
            self._had_contact = not self._had_contact
            host.monitor.stay_on(0)

    def _end_if_touched(self) -> None:
        """Someone who only looked at the time is not asked to try again."""
        if self._judge and not (self._result or self._host.looking):
            self._conclude()

    def _conclude(self) -> None:
        host = self._host
        judge = self._judge
        result = self._result = judge.result()
        self._sign = self._sign_of(judge.headline(), judge.headline_bpm())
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
        third = len(BARS) * self._judge.good_ms() // _WANTED_MS if self._judge else 0
        text[0] = BARS[min(third, len(BARS) - 1)]

    def _write_result(self, text: bytearray) -> None:
        write_text(text, self._sign)


def attach(host: "Host") -> None:
    Guide(host)
