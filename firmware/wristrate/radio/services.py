"""The watch as a Bluetooth sensor: its services, with no hardware. docs/radio.md describes them."""

from wristrate.board.link import NOTIFY, READ, WRITE
from wristrate.compat import const
from wristrate.listener import Listener
from wristrate.radio.ecg import EcgSender
from wristrate.radio.heart_rate import HeartRateSender

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from wristrate.board.link import Link, Services
    from wristrate.listener import Host

NAME = const("wristrate")
HEART_RATE_SERVICE = const(0x180D)
ECG_SERVICE = const("7e570001-8d1c-4f6b-9a35-c2e0b47d19f4")
SAMPLES_UUID = const("7e570002-8d1c-4f6b-9a35-c2e0b47d19f4")
EVENTS_UUID = const("7e570003-8d1c-4f6b-9a35-c2e0b47d19f4")
_VISIT_SERVICE = const("7e570010-8d1c-4f6b-9a35-c2e0b47d19f4")
_REQUEST_UUID = const("7e570011-8d1c-4f6b-9a35-c2e0b47d19f4")
_REPLY_UUID = const("7e570012-8d1c-4f6b-9a35-c2e0b47d19f4")
_ACCESS_UUID = const("7e570013-8d1c-4f6b-9a35-c2e0b47d19f4")

_SERVICES: "Services" = (
    (HEART_RATE_SERVICE, ((0x2A37, NOTIFY), (0x2A38, READ))),
    (0x180F, ((0x2A19, READ),)),
    (0x180A, ((0x2A29, READ), (0x2A24, READ))),
    (ECG_SERVICE, ((SAMPLES_UUID, NOTIFY), (EVENTS_UUID, NOTIFY))),
    (_VISIT_SERVICE, ((_REQUEST_UUID, WRITE), (_REPLY_UUID, NOTIFY), (_ACCESS_UUID, READ))),
)
# Their characteristics, in that order.
_MEASUREMENT, _LOCATION, _BATTERY, _MAKER, _MODEL, _SAMPLES, _EVENTS = range(7)
_REQUEST, _REPLY, _ACCESS = range(7, 10)

_WRIST = const(b"\x02")
_SHUT = const(b"\x00")
# A rough curve for a lithium-polymer cell under a light load, as (mV, percent).
_CHARGE = const(((3400, 0), (3700, 15), (3800, 45), (3900, 65), (4200, 100)))


def attach(watch: "Host") -> None:
    """On a board with no radio, such as the simulated one, this does nothing."""
    open_radio = getattr(watch.board, "open_radio", None)
    if not open_radio:
        return
    link: Link = open_radio(NAME, _SERVICES)
    link.store(_LOCATION, _WRIST)
    link.store(_MAKER, NAME.encode())
    link.store(_MODEL, b"Wrist ECG watch")
    link.store(_ACCESS, _SHUT)
    # First, so that the rate has the first place in the queue when the link is slow.
    watch.listeners.append(HeartRateSender(watch, link, _MEASUREMENT))
    EcgSender(watch, link, _SAMPLES, _EVENTS)
    keeper = _LinkKeeper(watch, link)
    watch.listeners.append(keeper)
    watch.chores.append(keeper.tend)
    if hasattr(link, "receive"):
        watch.offer_visit(keeper.admit_phone)


def battery_percent(millivolts: int) -> int:
    low_mv, low_percent = _CHARGE[0]
    if millivolts <= low_mv:
        return 0
    for high_mv, high_percent in _CHARGE:
        if millivolts < high_mv:
            rise = (high_percent - low_percent) * (millivolts - low_mv)
            return low_percent + rise // (high_mv - low_mv)
        low_mv, low_percent = high_mv, high_percent
    return 100


class _LinkKeeper(Listener):
    def __init__(self, watch: "Host", link: "Link") -> None:
        self._watch = watch
        self._link = link
        self._millivolts = -1
        self._percent = bytearray(1)

    def tend(self) -> None:
        if self._watch.battery_mv != self._millivolts:
            self._store_battery()
        self._link.poll()

    def admit_phone(self, rest: "Callable[[], bool]") -> None:
        # Imported here, so that a reading pays for none of it, and side by side to spare the stack.
        from wristrate.radio.requests import Requests
        from wristrate.radio.visit import Visit
        from wristrate.recorder.shelf import Shelf

        link: Any = self._link
        shelf = Shelf(self._watch.board)
        requests = Requests(self._watch.board, shelf)
        visit = Visit(self._watch, link, (_REQUEST, _REPLY, _ACCESS), requests)
        try:
            while rest() and visit.step():
                self._store_battery()
        finally:
            link.store(_ACCESS, _SHUT)
            link.close()
            visit.drop_reply()
            shelf.close()

    def on_off(self) -> None:
        self._link.close()

    def _store_battery(self) -> None:
        self._millivolts = self._watch.battery_mv
        self._percent[0] = battery_percent(self._millivolts)
        self._link.store(_BATTERY, self._percent)
