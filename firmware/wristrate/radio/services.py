"""The watch as a Bluetooth sensor: its services, with no hardware. docs/radio.md describes them."""

from wristrate.board.link import NOTIFY, READ, WRITE
from wristrate.compat import const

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
_FLAT_SIGN = const(b"bAtt")
_FLAT_SIGN_RESTS = const(20)
# A rough curve for a lithium-polymer cell under a light load, as (mV, percent).
_CHARGE = const(((3400, 0), (3700, 15), (3800, 45), (3900, 65), (4200, 100)))


def attach(watch: "Host") -> None:
    """On a board with no radio, such as the simulated one, this does nothing."""
    if not hasattr(watch.board, "open_radio"):
        return
    if watch.settings.phone and not watch.settings.radio:
        watch.offer_visit(lambda rest: admit_phone(watch, rest))
        return
    # Imported here, so that `phone` alone pays for none of it.
    from wristrate.radio.live import send_live

    link = _open_link(watch.board)
    send_live(watch, link, (_MEASUREMENT, _SAMPLES, _EVENTS, _BATTERY), battery_percent)
    if hasattr(link, "receive"):
        watch.offer_visit(lambda rest: admit_phone(watch, rest, link))


def admit_phone(watch: "Host", rest: "Callable[[], bool]", link: "Any" = None) -> None:
    """The whole visit, after a long press. Unless a reading has opened `link`, it is opened now."""
    # Imported here, so that a reading pays for none of it, and side by side to spare the stack.
    from wristrate.radio.requests import Requests
    from wristrate.radio.visit import Visit
    from wristrate.recorder.shelf import Shelf

    if not link:
        link = _open_link(watch.board)
        # A link may advertise from the first, and only the visit may let a client in.
        link.close()
    if not hasattr(link, "receive"):
        return
    shelf = Shelf(watch.board)
    visit = Visit(watch, link, (_REQUEST, _REPLY, _ACCESS), Requests(watch.board, shelf))
    try:
        while rest() and visit.step():
            link.store(_BATTERY, bytes([battery_percent(watch.battery_mv)]))
    finally:
        link.store(_ACCESS, _SHUT)
        link.close()
        visit.drop_reply()
        shelf.close()
    if watch.monitor.is_flat(watch.battery_mv) and not battery_percent(watch.battery_mv):
        watch.cover(_FLAT_SIGN)
        for _ in range(_FLAT_SIGN_RESTS):
            rest()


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


def _open_link(board: "Any") -> "Link":
    link: Link = board.open_radio(NAME, _SERVICES)
    link.store(_LOCATION, _WRIST)
    link.store(_MAKER, NAME.encode())
    link.store(_MODEL, b"Wrist ECG watch")
    link.store(_ACCESS, _SHUT)
    return link
