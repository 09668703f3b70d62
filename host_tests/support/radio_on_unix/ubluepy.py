"""Stands in for the nRF port's ubluepy, after its ble_drv.c, over the stub of the SoftDevice.

What would hang the port or allocate in an interrupt is missing or refused: handlers, reading,
and writing to a characteristic that notifies.
"""

from pipe import ask

_NOTIFY = 0x10


def _text(letter, text, first=0, second=0):
    return ask(letter, first, second, text.encode(), 0, len(text))


def UUID(value):
    return value if isinstance(value, str) else str(value)


class Characteristic:
    ATTR_CCCD = 1

    def __init__(self, uuid, *, props, attrs=0):
        self.uuid, self.props, self.attrs = uuid, props, attrs

    def write(self, data):
        assert self.service.peripheral, "the port would follow a null pointer"
        assert not self.props & _NOTIFY, "the port would spin here, sooner or later"
        if ask(b"V", self.handle, 0, data, 0, len(data)):
            raise OSError("Can not write attribute value")


class Service:
    def __init__(self, uuid):
        self.uuid, self.peripheral = uuid, None
        _text(b"S", uuid)

    def addCharacteristic(self, characteristic):
        characteristic.service = self
        characteristic.handle = _text(
            b"C", characteristic.uuid, characteristic.props, characteristic.attrs
        )


class Peripheral:
    # The driver's own, which a soft reset does not clear.
    advertising_set = 0xFF

    def addService(self, service):
        service.peripheral = self

    def advertise(self, *, device_name, services):
        (short,) = [int(service.uuid).to_bytes(2, "little") for service in services]
        name = device_name.encode()
        data = bytes([len(name) + 1, 9]) + name + b"\x02\x01\x06\x03\x03" + short
        assert len(data) <= 31, "the port would overrun its buffer"
        if ask(b"A", Peripheral.advertising_set, 0, data, 0, len(data)):
            raise OSError("Can not apply advertisement data")
        Peripheral.advertising_set = 0
        if ask(b"+", 0, 1):
            raise OSError("Can not start advertisement")
