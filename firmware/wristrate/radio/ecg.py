"""The ECG service: the samples in counted packets, and the rest of a .wrr file as a byte stream."""

from wristrate.board.link import LONGEST_PACKET, QUEUE_PACKETS, SENT, UNHEARD
from wristrate.compat import const, micropython, ptr16
from wristrate.heap import heap_lock, heap_unlock
from wristrate.recorder.wrr import Encoder
from wristrate.sampling import BLOCK, words

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array

    from wristrate.board.link import Link
    from wristrate.listener import Host

# With the counter, that fills a packet. A block goes as 9, 9 and 7.
_SAMPLES_A_PACKET = const(9)
_COUNTER_MASK = const(0xFFFF)
# The first word of a chunk: 0xA5, then H; B, K, R or C; or L, O or E.
_HEADER = const(0x48A5)
_EVENT_KINDS = const((0x42A5, 0x4BA5, 0x52A5, 0x43A5))
_ENDING_KINDS = const((0x4CA5, 0x4FA5, 0x45A5))
# Room for some seconds of beats, their kinds and readings, behind the header.
_EVENT_WORDS = const(256)
# More would leave the samples no room in the queue.
_EVENT_PACKETS_A_BLOCK = const(3)


@micropython.viper
def _copy(target: object, at: int, source: object, first: int, count: int) -> object:
    target_words = ptr16(target)
    source_words = ptr16(source)
    for i in range(count):
        target_words[at + i] = source_words[first + i]
    return None


class EcgSender(Encoder):
    """Samples that find the queue full are dropped, as the counter then shows. Events wait."""

    def __init__(self, watch: "Host", link: "Link", samples: int, events: int) -> None:
        self._link = link
        self._samples_characteristic = samples
        self._events_characteristic = events
        self._packet = words(1 + _SAMPLES_A_PACKET)
        self._counter = self._header_end = self._filled = self._sent = 0
        self._events = words(0)
        self._ending = words(0)
        super().__init__(watch)

    def write(self, chunk: "array[int]") -> None:
        if chunk[0] == _HEADER:
            # The header stays at the front, for the next client. These three count words.
            self._events = chunk + words(_EVENT_WORDS)
            self._header_end = self._filled = len(chunk)
            self._sent = 0
        elif chunk[0] in _EVENT_KINDS:
            self._queue(chunk)
        elif chunk[0] in _ENDING_KINDS:
            # These stay too, for a client that comes while the result is showing.
            self._ending += chunk
            self._queue(chunk)

    def on_block(self, block: "array[int]") -> None:  # type: ignore[override, unused-ignore]
        # MicroPython then keeps large call frames on the stack, which is faster.
        heap_lock()
        try:
            self._send_block(block)
        finally:
            heap_unlock()

    def on_off(self) -> None:
        super().on_off()
        self._send_events(QUEUE_PACKETS)

    def _queue(self, chunks: "array[int]") -> None:
        if self._filled + len(chunks) <= len(self._events):
            _copy(self._events, self._filled, chunks, 0, len(chunks))
            self._filled += len(chunks)

    def _send_block(self, block: "array[int]") -> None:
        super().on_block(block)
        if self._link.connected():
            self._send_samples(block)
            self._send_events(_EVENT_PACKETS_A_BLOCK)
        else:
            self._rewind()
        self._counter = (self._counter + BLOCK) & _COUNTER_MASK

    def _send_samples(self, block: "array[int]") -> None:
        packet = self._packet
        for first in range(0, BLOCK, _SAMPLES_A_PACKET):
            count = min(_SAMPLES_A_PACKET, BLOCK - first)
            packet[0] = (self._counter + first) & _COUNTER_MASK
            _copy(packet, 1, block, first, count)
            if self._link.notify(self._samples_characteristic, packet, 0, 2 + 2 * count) != SENT:
                return

    def _send_events(self, most_packets: int) -> None:
        for _ in range(most_packets):
            size = min(2 * (self._filled - self._sent), LONGEST_PACKET)
            if not size:
                return
            outcome = self._link.notify(
                self._events_characteristic, self._events, 2 * self._sent, size
            )
            if outcome == UNHEARD:
                self._rewind()
            if outcome != SENT:
                return
            self._sent += size // 2
            if self._sent == self._filled:
                self._sent = self._filled = self._header_end

    def _rewind(self) -> None:
        self._sent = 0
        self._filled = self._header_end
        if self._ending:
            self._queue(self._ending)
