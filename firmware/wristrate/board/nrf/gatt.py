"""What a client finds, and may do, set by the SoftDevice's own calls.

ubluepy would let any client read and write every characteristic, and change the name. The numbers
and layouts are from the headers of S140 7.3.0.
"""

from array import array

import ble
from uctypes import addressof

from wristrate.board.link import LONGEST_PACKET, NOTIFY, READ, WRITE
from wristrate.board.nrf.power import on_usb
from wristrate.compat import const, micropython

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from wristrate.board.nrf.radio_calls import data

_HEART_RATE_SENSOR = const(0x0340)
# 30 to 45 ms in steps of 1.25, no latency, and a timeout of 4 s, which Apple's rules allow.
_INTERVAL = const((24, 36, 0, 400))

_NO_ACCESS = const(0)
_OPEN = const(0x11)
_OF_ANY_LENGTH = const(1)
_KEPT_BY_THE_STACK = const(2)
_SHORT_UUID = const(1 << 16)
_FIRST_LONG_UUID = const(2 << 16)
_LAST_SERVICE = const(0)
_ANY_CONNECTION = const(0xFFFF)

# The size and an offset, then where the bytes are.
_value = array("I", [0, 0])
_in_ram = bytearray(LONGEST_PACKET)


def start() -> str:
    """Say what kind of device this is. Gives its address."""
    # This starts the SoftDevice if a soft reset has stopped it. `ble.enable` would also print.
    address: str = ble.address()
    # Starting it stops the crystal that USB needs, and the port asks for that only at power-on.
    if on_usb():
        _sd_clock_hfclk_request()
    _sd_ble_gap_appearance_set(_HEART_RATE_SENSOR)
    _sd_ble_gap_ppcp_set(array("H", _INTERVAL))
    return address


def lock_name(name: bytes) -> None:
    _sd_ble_gap_device_name_set(bytearray([_NO_ACCESS]), name, len(name))


def add_characteristic(short: int, is_long: bool, flags: int) -> int:
    """Gives its handle. It joins the last service, and a client may do only what the flags say."""
    uuid = array("I", [(_FIRST_LONG_UUID if is_long else _SHORT_UUID) | short])
    reading = _OPEN if flags & READ else _NO_ACCESS
    writing = _OPEN if flags & WRITE else _NO_ACCESS
    access = bytearray([reading, writing, _KEPT_BY_THE_STACK | _OF_ANY_LENGTH])
    anyone = bytearray([_OPEN, _OPEN, _KEPT_BY_THE_STACK])
    subscribers = addressof(anyone) if flags & NOTIFY else 0
    declaration = array("I", [flags, 0, 0, 0, 0, subscribers, 0])
    value = array("I", [addressof(uuid), addressof(access), 0, LONGEST_PACKET, 0])
    handles = array("H", [0, 0, 0, 0])
    if _sd_ble_gatts_characteristic_add(_LAST_SERVICE, declaration, value, handles):
        raise OSError("the SoftDevice refused a characteristic")
    return handles[0]


def set_value(handle: int, value: "Any") -> None:
    # A constant may be in flash, which the headers do not say that this call takes.
    for i in range(len(value)):
        _in_ram[i] = value[i]
    _value[0] = len(value)
    _value[1] = addressof(_in_ram)
    if _sd_ble_gatts_value_set(_ANY_CONNECTION, handle, _value):
        raise OSError("the SoftDevice refused a value")


def get_value(handle: int, into: "Any") -> int:
    """Gives its whole length, even if less of it fits."""
    _value[0] = len(into)
    _value[1] = addressof(into)
    return 0 if _sd_ble_gatts_value_get(_ANY_CONNECTION, handle, _value) else _value[0]


# Each is one instruction, `svc`. The assembler takes no annotations.
# mypy: allow-untyped-defs, allow-untyped-calls
# ruff: noqa: ANN001, ANN202


@micropython.asm_thumb
def _sd_clock_hfclk_request():
    data(2, 0xDF42)


@micropython.asm_thumb
def _sd_ble_gap_appearance_set(r0):
    data(2, 0xDF78)


@micropython.asm_thumb
def _sd_ble_gap_ppcp_set(r0):
    data(2, 0xDF7A)


@micropython.asm_thumb
def _sd_ble_gap_device_name_set(r0, r1, r2):
    data(2, 0xDF7C)


@micropython.asm_thumb
def _sd_ble_gatts_characteristic_add(r0, r1, r2, r3):
    data(2, 0xDFAA)


@micropython.asm_thumb
def _sd_ble_gatts_value_set(r0, r1, r2):
    data(2, 0xDFAC)


@micropython.asm_thumb
def _sd_ble_gatts_value_get(r0, r1, r2):
    data(2, 0xDFAD)
