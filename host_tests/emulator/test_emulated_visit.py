"""A phone's visit, on the compiled firmware and a real MicroPython image for the nRF52840."""

import io
import json
import struct
from hashlib import sha256

from nrf_image import ON_EMULATED_NRF
from visited_watch import DONE, LONG_PRESS_S, REPLY, REQUEST, pulse
from wristrate.radio.packing import packed
from wristrate.settings import NUMBERS
from wristrate_tools.emulator.nrf.client import Client
from wristrate_tools.emulator.nrf.watch import NrfWatch, flashed
from wristrate_tools.formats.wrr import Contents

pytestmark = ON_EMULATED_NRF


def test_with_every_part_on_a_reading_is_listed_copied_and_removed():
    files = flashed("watch", radio=True, record=True, guided=True, clock=True)
    watch = NrfWatch(files, pulse(20))
    watch.tap()
    watch.run(4, until=lambda: watch.started)
    watch.run(7)
    watch.button_down = True
    watch.run(LONG_PRESS_S)
    watch.button_down = False
    watch.run(2)
    client = Client(watch, REPLY)
    # A client takes some of the link's intervals to find the service.
    watch.run(0.3)
    (handle,) = [at for at, each in watch.bluetooth.characteristics.items() if each.uuid == REQUEST]

    def body():
        return b"".join(packet for _, packet in client.packets[1:])

    def answered():
        return client.packets and struct.unpack("<2xI", client.packets[0][1]) == (len(body()),)

    def ask(letter, layout="", *values):
        client.packets.clear()
        watch.bluetooth.write(handle, struct.pack(f"<Bc{layout}", 1, letter, *values))
        watch.run(15, until=answered)
        assert answered() and client.packets[0][1][1] == DONE, body()
        return body()

    number, size = struct.unpack_from("<HI", ask(b"L"))
    copy = ask(b"R", "HIH", number, 0, size)
    assert Contents(copy, "copy").ended and Contents(copy, "copy").beats
    assert ask(b"D", "H", number) == sha256(copy).digest()
    assert ask(b"H")[20] == Contents(copy, "copy").headline.code
    records = b"".join(packed(io.BytesIO(copy), size))
    client.packets.clear()
    watch.bluetooth.write(handle, struct.pack("<BcHIH", 1, b"P", number, 0, size))
    watch.run(15, until=lambda: len(body()) >= len(records))
    assert body() == records
    ask(b"X", "H16s", number, sha256(copy).digest())
    assert ask(b"L") == b""
    ask(b"T", "H5B", 2026, 1, 2, 3, 4, 5)
    ask(b"S", "Bi", 0, 5000)
    assert json.loads(ask(b"G"))[0][:2] == [NUMBERS[0][0], 5000]
    assert watch.shown[-1][1:] == ("Phon", True)

    watch.press_at(watch.now)
    watch.run(3, until=lambda: watch.off)
    assert (watch.off, watch.watchdog_resets) == (True, 0)
