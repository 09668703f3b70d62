"""Runs on unix MicroPython: the real watch and board/nrf/radio.py, stepped by the test.

Only the supervisor calls, `ubluepy` and the sleep are stand-ins. fake_nrf.py runs the real calls.
"""

import gc
import json
import sys

import ubluepy
from pipe import ask, read_into

import wristrate.board.nrf
from wristrate.board.clock import set_time
from wristrate.recorder.wrr import Encoder
from wristrate.sampling import FrontEnd
from wristrate.settings import Settings
from wristrate.settings_file import load_settings
from wristrate.watch import Watch
from wristrate_simulator.board import SimulatedBoard


class Calls:
    def connection_of(self, peripheral):
        return ask(b"?")

    def notify(self, connection, handle, packet, start, size):
        return ask(b"N", connection, handle, packet, start, size)

    def start_advertising(self):
        return ask(b"+", 0, 1)

    def stop_advertising(self):
        return ask(b"-", 0)

    def disconnect(self, connection):
        return ask(b"D", connection, 0x13)

    def create_advertising_set(self):
        return ask(b"A", 0xFF)


class Gatt:
    def start(self):
        return options["address"]

    def lock_name(self, name):
        pass

    def add_characteristic(self, short, is_long, flags):
        uuid = ubluepy.UUID.last.encode()
        return ask(b"C", flags, 0, uuid, 0, len(uuid))

    def set_value(self, handle, value):
        assert not ask(b"V", handle, 0, value, 0, len(value))

    def get_value(self, handle, into):
        size = ask(b"G", handle, len(into))
        read_into(memoryview(into)[:size])
        return size


class Time:
    def sleep_ms(self, ms):
        ask(b"Z", ms)


class Board(SimulatedBoard):
    def open_radio(self, name, services):
        from wristrate.board.nrf.radio import open_link

        return open_link(name, services)


class Witness(Encoder):
    """Gives the test the file that USB would."""

    def write(self, chunk):
        ask(b"F", 0, 0, chunk, 0, 2 * len(chunk))


def fill_block(block):
    if options["in_folder"]:
        text = board.lcd.text().encode()
        ask(b"L", board.lcd.colon(), 0, text, 0, len(text))
    board.millivolts = ask(b"W")
    read_into(block)
    was_held, board.held = board.held, bool(ask(b"B"))
    if board.held and not was_held:
        board.press()


def take_a_reading():
    settings = load_settings() if options["in_folder"] else Settings(**options["settings"])
    watch = Watch(board, settings)
    Witness(watch)
    watch.start()
    if not options["in_folder"]:
        gc.disable()
    before = gc.mem_alloc()
    while watch.step():
        pass
    allocated = gc.mem_alloc() - before
    gc.enable()
    watch.stop()
    ask(b"M", max(0, min(allocated, 0xFFFF)))


options = json.loads(sys.argv[1])
sys.modules["time"] = Time()
wristrate.board.nrf.gatt = Gatt()
wristrate.board.nrf.radio_calls = Calls()
if options["soft_reset"]:
    ubluepy.Peripheral.advertising_set = 0
board = Board(FrontEnd(3000, 426), fill_block)
if options["clock_chip"]:
    board.fit_clock()
if options["time"]:
    set_time(board, tuple(options["time"]))
if not options["in_folder"]:
    # The glass's decoder allocates.
    board.set_lcd_lines = lambda select, clock, data: None
for _ in range(options["readings"]):
    take_a_reading()
