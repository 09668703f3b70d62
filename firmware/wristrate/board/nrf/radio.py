"""The `Link` of board/link.py on the nRF52840. ubluepy adds the services, and does little else.

No handler is set: it would run in an interrupt, and allocate. The connection is polled instead.
"""

from time import sleep_ms

from ubluepy import UUID, Peripheral, Service

from wristrate.board.link import BUSY, LONGEST_PACKET, SENT, UNHEARD, WRITE
from wristrate.board.nrf import gatt
from wristrate.board.nrf import radio_calls as calls
from wristrate.compat import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array
    from typing import Any

    from wristrate.board.link import Services, TwoWayLink

_NOBODY = const(0xFFFF)
_QUEUE_FULL = const(0x13)
# A few of the link's intervals.
_PARTING_MS = const(150)
# Zeros over all of it, as the headers do not say that a value can be set to no length.
_NO_REQUEST = bytes(LONGEST_PACKET)

# Services cannot be removed, and the driver goes on using objects that the collector cannot see
# it hold. So there is one link, kept here until the reset that also stops the SoftDevice.
_opened: "list[TwoWayLink]" = []


def open_link(name: str, services: "Services") -> "TwoWayLink":
    if not _opened:
        _opened.append(_NrfLink(name, services))
    return _opened[0]


class _NrfLink:
    def __init__(self, name: str, services: "Services") -> None:
        self._peripheral: Any = Peripheral()
        if self.connected():
            raise OSError("this MicroPython's ubluepy is not the one that the radio knows")
        # The end of its address tells two watches apart.
        name += " " + gatt.start()[-5:].replace(":", "").upper()
        self._handles: list[int] = []
        self._writable: list[int] = []
        added = [self._add_service(*service) for service in services]
        try:
            self._peripheral.advertise(device_name=name, services=added[:1])
        except OSError:
            # After a soft reset the driver asks for the advertising set that it had before.
            calls.create_advertising_set()
            self._peripheral.advertise(device_name=name, services=added[:1])
        # Only now, as `advertise` lets any client change the name.
        gatt.lock_name(name.encode())

    def poll(self) -> None:
        # Asked every time, as a client may have come and gone unseen. A needless start is refused.
        if not self.connected() and not calls.start_advertising():
            # What one client wrote must not pass for the next one's.
            for handle in self._writable:
                gatt.set_value(handle, _NO_REQUEST)

    def connected(self) -> bool:
        return calls.connection_of(self._peripheral) != _NOBODY

    def store(self, number: int, value: "bytes | bytearray") -> None:
        gatt.set_value(self._handles[number], value)

    def receive(self, number: int, into: bytearray) -> int:
        size = gatt.get_value(self._handles[number], into)
        if not any(into[:size]):
            return 0
        gatt.set_value(self._handles[number], _NO_REQUEST)
        return size

    def notify(self, number: int, data: "array[int] | bytearray", start: int, size: int) -> int:
        connection = calls.connection_of(self._peripheral)
        error = calls.notify(connection, self._handles[number], data, start, size)
        if error == _QUEUE_FULL:
            return BUSY
        return UNHEARD if error else SENT

    def close(self) -> None:
        calls.stop_advertising()
        if self.connected():
            sleep_ms(_PARTING_MS)
            calls.disconnect(calls.connection_of(self._peripheral))
            sleep_ms(_PARTING_MS)

    def _add_service(self, uuid: "int | str", characteristics: "Any") -> object:
        service = Service(UUID(uuid))
        for each, flags in characteristics:
            handle = gatt.add_characteristic(UUID(each).binVal(), isinstance(each, str), flags)
            self._handles.append(handle)
            if flags & WRITE:
                self._writable.append(handle)
        self._peripheral.addService(service)
        return service
