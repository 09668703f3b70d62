"""Runs under MicroPython: the recorder, littlefs and the real driver, on the flash chip's model.

The argument names a trial, whose findings are printed as JSON.
"""

import json
import os
import random
import sys

import micropython

from littlefs_rig import BoardWithoutLcd, formatted, record, started_watch
from wristrate.board.clock import set_time
from wristrate.recorder.places import Places
from wristrate.recorder.shelf import Shelf
from wristrate_simulator.board import SimulatedBoard
from wristrate_tools.emulator.nrf.p25q16h import P25Q16H


class Bench:
    """The time, the chips if they are fitted, and what the driver uses of `machine` and `time`."""

    us = 0
    chip = clock = None

    class Pin:
        IN, OUT, PULL_DOWN = 0, 1, 1

        def __init__(self, number, mode=None, pull=None, *, value=None):
            self.number = number
            if value is not None:
                self(value)

        def __call__(self, level):
            Bench.us += 2
            if self.number == 25 and Bench.chip:
                unlocked(P25Q16H.select, Bench.chip, level)

    class SPI:
        def __init__(self, controller, baudrate, *, sck, mosi, miso):
            assert (sck.number, mosi.number, miso.number) == (21, 20, 24)
            self.enabled = True

        def write_readinto(self, sent, received):
            assert self.enabled and type(sent) is not bytes and len(sent) == len(received)
            unlocked(exchange, sent, received)

        def readinto(self, received):
            self.write_readinto(received, received)

        def deinit(self):
            self.enabled = False

    @staticmethod
    def lightsleep():
        """Wakes each millisecond. To save time, it sleeps through those that find the chip busy."""
        Bench.us += 1000
        while Bench.chip and Bench.chip.busy:
            Bench.us += 1000

    @staticmethod
    def sleep_us(us):
        Bench.us += max(us - 31, 0)

    @staticmethod
    def ticks_ms():
        return Bench.us // 1000

    @staticmethod
    def ticks_diff(later, earlier):
        return later - earlier


def unlocked(function, first, second):
    """The model allocates, where the hardware would not."""
    micropython.heap_lock()
    was_locked = micropython.heap_unlock()
    if was_locked:
        micropython.heap_unlock()
    function(first, second)
    if was_locked:
        micropython.heap_lock()


def exchange(sent, received):
    Bench.us += 5 + len(sent)
    received[:] = Bench.chip.exchange(bytes(sent)) if Bench.chip else bytes(len(sent))


def open_flash(board):
    sys.modules["machine"] = sys.modules["time"] = Bench
    from wristrate.board.nrf.flash_chip import FlashChip

    return FlashChip()


class Board(SimulatedBoard):
    open_flash = open_flash


class QuickBoard(BoardWithoutLcd):
    open_flash = open_flash


class DatedBoard(QuickBoard):
    def __init__(self, front_end, fill_block):
        super().__init__(front_end, fill_block)
        self.fit_clock()
        set_time(self, (2025, 12, 20, 9, 41, 7))


def fit_chip(memory=None):
    """As after a new cell, beside an empty old place."""
    Bench.chip = P25Q16H(lambda: Bench.us)
    if memory:
        Bench.chip.memory[:] = memory
    formatted(16)
    return Bench.chip


def shelved():
    """Every recording in both places, by number."""
    shelf = Shelf(Board(None, None))
    files = {}
    for number in shelf.numbers():
        with shelf.open(number) as file:
            files[number] = file.read()
    shelf.close()
    return files


def in_hex(files):
    return {str(number): files[number].hex() for number in files}


def both_places():
    """The chip is out of reach for the first reading and the third."""
    chip = fit_chip()
    asleep = []
    for seconds, Bench.chip in ((1, None), (9, chip), (2, None), (3, chip)):
        record(seconds, DatedBoard, computer=True)
        asleep.append(chip.asleep)
    files = shelved()
    shelf = Shelf(Board(None, None))
    found = {
        "files": in_hex(files),
        "asleep": asleep,
        "summaries": [shelf.summary(number) for number in shelf.numbers()],
        "from_3000": shelf.open(10001, 3000).read().hex(),
        "free": [shelf.free_bytes()],
    }
    shelf.remove(1)
    shelf.remove(10001)
    found["free"].append(shelf.free_bytes())
    shelf.close()
    return found | {"left": sorted(shelved())}


def capacity():
    """Readings of 36 s with the computer's chunks, until there is no room, and then one more."""
    fit_chip()
    longest_us = whole = 0
    while True:
        watch = started_watch(QuickBoard, computer=True)
        for _ in range(360):
            began = Bench.us
            watch.step()
            longest_us = max(longest_us, Bench.us - began)
        watch.stop()
        if not watch.listeners[-1]._file:
            break
        whole += 1
    before = bytes(Bench.chip.memory)
    shown = record(8, Board)
    shelf = Shelf(Board(None, None))
    found = {
        "whole": whole,
        "longest_ms": longest_us // 1000,
        "shown": shown,
        "unchanged": Bench.chip.memory == before,
        "samples": [shelf.summary(number)[4] for number in shelf.numbers()],
    }
    shelf.remove(10001)
    shelf.close()
    return found | {"shown_after_removal": record(8, Board)}


def cut_at_every_write(action, check):
    """Do it once. Then check the memory as each write leaves it, half done and done."""
    chip = Bench.chip
    memory = bytearray(chip.memory)
    states = []

    def note():
        start, torn = chip.torn(lambda: random.getrandbits(8))
        states.append((start, torn, True))
        states.append((start, chip.memory[start : start + len(torn)], False))

    random.seed(1)
    chip.on_write = note
    action()
    chip.on_write = lambda: None
    whole = shelved()
    found = []
    for start, data, is_torn in states:
        memory[start : start + len(data)] = data
        chip.power_cut()
        chip.memory[:] = memory
        files = shelved()
        found.append(check(files, whole))
        if is_torn:
            # The next reading goes to the chip, and harms nothing.
            record(1, QuickBoard)
            after = shelved()
            new = after.pop(max(after))
            assert after == files and len(new) > 1000 and "recordings" not in os.listdir()
    return found


def cuts_in_the_first_reading():
    """The format too."""

    def check(files, whole):
        assert whole[10001].startswith(files.get(10001, b""))
        return len(files.get(10001, b""))

    fit_chip()
    return cut_at_every_write(lambda: record(4, QuickBoard), check)


def cuts_among_other_readings():
    """A reading during which the folder outgrows its blocks, and then a removal."""

    def action():
        record(10, QuickBoard)
        shelf = Shelf(Board(None, None))
        shelf.remove(10001)
        shelf.close()

    def check(files, whole):
        last = files.get(10022, b"")
        assert whole[10022].startswith(last)
        assert all(files[number] == earlier[number] for number in range(10002, 10022))
        assert files.get(10001) in (earlier[10001], None)
        return len(last), 10001 in files

    fit_chip()
    for _ in range(21):
        record(0, QuickBoard)
    earlier = shelved()
    return cut_at_every_write(action, check)


def left_alone():
    """For each chip that must not be written: its state, and what is then on the shelf."""

    def foreign(address):
        fit_chip().memory[address : address + 11] = b"hello, chip"

    def used():
        fit_chip()
        record(1, QuickBoard)
        return Bench.chip

    def damaged(start, data):
        used().memory[start : start + len(data)] = data

    def another_littlefs():
        flash = formatted(512)
        fit_chip(flash.data)

    def protected(status):
        used().status = status

    cases = {
        "data at the start": lambda: foreign(0),
        "data in the middle": lambda: foreign(0x100000),
        "another littlefs": another_littlefs,
        "superblocks erased": lambda: damaged(0, b"\xff" * 4096),
        "superblocks spoilt": lambda: damaged(0, bytes(4096)),
        "blocks protected": lambda: protected(0x04),
        "the rest protected": lambda: protected(0x4000),
    }
    found = {}
    for name in cases:
        cases[name]()
        before = bytes(Bench.chip.memory)
        assert record(1, Board) == ["    "]
        assert Bench.chip.asleep and Bench.chip.memory == before, name
        places = Places(Board(None, None))
        places.close()
        found[name] = (places.chip.state, sorted(shelved()))
    return found


def chip_fails():
    """It stops answering 5 s into a reading."""
    chip = fit_chip()
    watch = started_watch(Board)
    shown = set()
    for step in range(200):
        Bench.chip = chip if step < 50 else None
        watch.step()
        shown.add(watch.board.lcd.text())
    watch.stop()
    Bench.chip = chip
    return {"shown": list(shown), "files": in_hex(shelved())}


def no_allocation():
    fit_chip()
    watch = started_watch(QuickBoard, computer=True)
    micropython.heap_lock()
    # Long enough for the folder to be rewritten.
    for _ in range(1200):
        watch.step()
    micropython.heap_unlock()
    watch.stop()
    return in_hex(shelved())


def serve():
    """A raw REPL of sorts. Each line in is [code, whether it is the test's rather than pull's]."""

    class Hardware(Board):
        def __init__(self):
            pass

        @classmethod
        def open_clock(cls):
            return Bench.clock

    class Module:
        pass

    Module.Hardware = Hardware
    sys.modules["wristrate_board"] = Module
    fit_chip()
    session = {}
    while line := sys.stdin.readline():
        code, by_the_test = json.loads(line)
        if by_the_test:
            session.clear()
        try:
            exec(code, globals() if by_the_test else session)
            print("\x04")
        except Exception as error:
            print(f"\x04{type(error).__name__}: {error}")


print(json.dumps(globals()[sys.argv[1]]()))
