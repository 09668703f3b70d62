"""The Heart Rate Measurement: flags, the rate, then R-R intervals in 1/1024 s."""

from wristrate.board.link import BUSY
from wristrate.compat import const
from wristrate.detector.rate import HIGHEST_BPM, LOWEST_BPM
from wristrate.heap import heap_lock, heap_unlock
from wristrate.listener import Listener
from wristrate.sampling import words

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array

    from wristrate.board.link import Link
    from wristrate.listener import Host
    from wristrate.meter import Beat

_CONTACT = const(0x02)
_CONTACT_SUPPORTED = const(0x04)
_HAS_INTERVALS = const(0x10)
_UNITS_A_MINUTE = const(60 * 1024)
_INTERVALS_A_PACKET = const(9)
# Those of the 6 s before the first reading, at the fastest rate.
_INTERVALS_KEPT = const(24)
_BLOCKS_A_SECOND = const(10)


class HeartRateSender(Listener):
    """Intervals wait while the glass has no number, and a reading with none discards them."""

    def __init__(self, watch: "Host", link: "Link", characteristic: int) -> None:
        self._watch = watch
        self._link = link
        self._characteristic = characteristic
        # The flags and the rate, then the intervals that wait, oldest first.
        self._packet = words(1 + _INTERVALS_KEPT)
        self._waiting = self._bpm = self._due_in = 0

    def on_block(self, block: "array[int]") -> None:
        if self._due_in:
            self._due_in -= 1
            return
        # As in ecg.py, for the call frames.
        heap_lock()
        try:
            if self._send() != BUSY:
                self._due_in = _BLOCKS_A_SECOND - 1
        finally:
            heap_unlock()

    def on_beat(self, beat: "Beat") -> None:
        if not beat.interval:
            return
        if self._waiting == _INTERVALS_KEPT:
            self._discard(1)
        clock = self._watch.board.samples_per_minute()
        self._waiting += 1
        self._packet[self._waiting] = (beat.interval * _UNITS_A_MINUTE + clock // 2) // clock

    def on_reading(self, bpm: int, verdict: int) -> None:
        self._bpm = bpm if LOWEST_BPM <= bpm <= HIGHEST_BPM else 0
        if not self._bpm:
            self._waiting = 0

    def on_off(self) -> None:
        if self._waiting:
            self._send()

    def _send(self) -> int:
        flags = _CONTACT_SUPPORTED
        count = 0
        # The format has no way to say "no rate" but poor contact, so that goes with the zero.
        if self._bpm:
            count = min(self._waiting, _INTERVALS_A_PACKET)
            if count:
                flags |= _HAS_INTERVALS
            if self._watch.has_contact():
                flags |= _CONTACT
        self._packet[0] = self._bpm << 8 | flags
        outcome = self._link.notify(self._characteristic, self._packet, 0, 2 + 2 * count)
        if outcome != BUSY:
            self._discard(count)
        return outcome

    def _discard(self, count: int) -> None:
        self._waiting -= count
        packet = self._packet
        for i in range(1, self._waiting + 1):
            packet[i] = packet[i + count]
