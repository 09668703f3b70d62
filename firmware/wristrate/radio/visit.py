"""A phone's visit after the long press: who is let in, for how long, and the packets in and out.

There is no pairing, so the long press is the only key. A client that was there before it is turned
away with whatever it wrote, and the watch advertises only for a minute after it.
"""

from wristrate.board.link import BUSY, LONGEST_PACKET, QUEUE_PACKETS, UNHEARD
from wristrate.compat import const
from wristrate.monitor import TICKS_MASK

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from wristrate.board.link import TwoWayLink
    from wristrate.listener import Host
    from wristrate.radio.requests import Packets, Requests

_TO_CONNECT_MS = const(60_000)
_TO_ASK_AGAIN_MS = const(300_000)
_LONGEST_VISIT_MS = const(3_600_000)
_HALF_A_BLINK_MS = const(500)

# What a client reads while it may make requests: their version.
_OPEN = const(b"\x01")


class Visit:
    """`numbers` are those of the service's characteristics: request, reply and access."""

    def __init__(
        self, watch: "Host", link: "TwoWayLink", numbers: "tuple[int, ...]", requests: "Requests"
    ) -> None:
        self._watch = watch
        self._link = link
        self._request_number, self._reply_number, self._access_number = numbers
        self._request = bytearray(LONGEST_PACKET)
        self._requests = requests
        self._reply: Packets | None = None
        self._unsent = b""
        self._open = False
        self._first_tick = watch.board.ticks_ms()
        self._asked_at_ms = 0

    def step(self) -> bool:
        """Called ten times a second. False when the visit is over."""
        now_ms = (self._watch.board.ticks_ms() - self._first_tick) & TICKS_MASK
        connected = self._link.connected()
        # Until the link has been seen free, a client is one from before the press.
        admitted = connected and self._open
        self._watch.display.show_colon(admitted or now_ms // _HALF_A_BLINK_MS % 2 == 0)
        if admitted:
            if self._take_request():
                self._asked_at_ms = now_ms
            self._send_reply()
            return now_ms < min(self._asked_at_ms + _TO_ASK_AGAIN_MS, _LONGEST_VISIT_MS)
        if now_ms >= _TO_CONNECT_MS:
            return False
        if not connected:
            self._invite()
        return True

    def drop_reply(self) -> None:
        """This also closes any file that it was reading."""
        if self._reply:
            self._reply.close()
        self._reply = None
        self._unsent = b""

    def _invite(self) -> None:
        # Nothing that the last client asked for is done for the next, or sent to it.
        self._link.receive(self._request_number, self._request)
        self.drop_reply()
        self._link.store(self._access_number, _OPEN)
        self._open = True
        self._link.poll()

    def _take_request(self) -> bool:
        size = self._link.receive(self._request_number, self._request)
        if size:
            self.drop_reply()
            self._reply = self._requests.answer(bytes(self._request), size)
        return size > 0

    def _send_reply(self) -> None:
        # The queue empties meanwhile, so without a limit the watchdog could starve.
        for _ in range(QUEUE_PACKETS):
            packet = self._unsent or self._next_packet()
            if not packet:
                return
            outcome = self._link.notify(self._reply_number, bytearray(packet), 0, len(packet))
            self._unsent = packet if outcome == BUSY else b""
            if outcome == BUSY:
                return
            if outcome == UNHEARD:
                self.drop_reply()

    def _next_packet(self) -> bytes:
        if self._reply:
            for packet in self._reply:
                return packet
        return b""
