"""Runs under MicroPython: the recorder on a real littlefs, laid out as the RP2040's is.

The argument names a trial, whose findings are printed as JSON.
"""

import json
import os
import sys

import micropython
import vfs

import wristrate.recorder.files  # noqa: F401
from wristrate.sampling import BLOCK, FrontEnd
from wristrate.settings import Settings
from wristrate.watch import Watch
from wristrate_simulator.board import SimulatedBoard

SIZE = 4096
ERASED = b"\xff" * SIZE


class Flash:
    """Starts full of old data. Each change goes in `log`, where there is one."""

    def __init__(self, blocks):
        self.data = bytearray(b"\x5a" * (blocks * SIZE))
        self.log = None
        self.blocks_read = set()

    def readblocks(self, block, buffer, offset):
        self.blocks_read.add(block)
        start = block * SIZE + offset
        buffer[:] = memoryview(self.data)[start : start + len(buffer)]

    def writeblocks(self, block, buffer, offset):
        start = block * SIZE + offset
        assert self.data[start : start + len(buffer)] == ERASED[: len(buffer)]
        self.change(start, bytes(buffer))

    def ioctl(self, operation, block):
        if operation == 6:
            self.change(block * SIZE, ERASED)
        return {4: len(self.data) // SIZE, 5: SIZE}.get(operation, 0)

    def change(self, start, new):
        self.data[start : start + len(new)] = new
        if self.log is not None:
            self.log.append((start, new))


def mount(flash):
    if "flash" in os.listdir("/"):
        vfs.umount("/flash")
    vfs.mount(vfs.VfsLfs2(flash, progsize=256), "/flash")
    os.chdir("/flash")


def formatted(blocks):
    flash = Flash(blocks)
    vfs.VfsLfs2.mkfs(flash, progsize=256)
    mount(flash)
    return flash


def started_watch(board_type=SimulatedBoard, **settings):
    """A recording watch that is fed a pulse at 75 bpm."""
    sample = 0

    def fill_block(block):
        nonlocal sample
        for i in range(BLOCK):
            block[i] = 30000 + sample % 7 + 1500 * max(0, 10 - abs(sample % 200 - 100))
            sample += 1

    board = board_type(FrontEnd(3000), fill_block)
    watch = Watch(board, Settings(record=True, continuous=True, **settings))
    watch.start()
    return watch


def record(seconds, board_type=SimulatedBoard, **settings):
    """What the glass showed at each second."""
    watch = started_watch(board_type, **settings)
    shown = []
    for _ in range(seconds):
        for _ in range(10):
            watch.step()
        shown.append(watch.board.lcd.text())
    watch.stop()
    return shown


def saved(fs=os, opener=open):
    files = {}
    for name, *_ in fs.ilistdir("recordings"):
        with opener("recordings/" + name, "rb") as file:
            files[name] = file.read()
    return files


def power_cuts():
    """Redo a recording's erases and writes byte by byte, and mount what each byte leaves."""
    flash = formatted(32)
    # So many that the folder's own block fills and is rewritten during the last.
    for _ in range(6):
        record(1)
    earlier = saved()
    cut = Flash(32)
    cut.data[:] = flash.data
    flash.log = []
    record(17)
    whole = saved()["00007.wrr"]
    kept = check_cut(cut, earlier, whole)
    steps = []
    for start, new in flash.log:
        least = kept
        for offset in range(len(new)):
            cut.data[start + offset] = new[offset]
            # A byte in a block that the last check never read cannot change what it found.
            if start // SIZE in cut.blocks_read:
                kept = check_cut(cut, earlier, whole)
                least = min(least, kept)
            if offset == len(new) // 2:
                record_after_cut(cut)
        steps.append({"block": start // SIZE, "erase": new is ERASED, "least": least})
    return {"whole": whole.hex(), "steps": steps, "kept": kept}


def check_cut(cut, earlier, whole):
    """How much of the last recording there is."""
    cut.blocks_read.clear()
    fs = vfs.VfsLfs2(cut, progsize=256)
    files = saved(fs, fs.open)
    last = files.pop("00007.wrr", b"")
    assert files == earlier and whole.startswith(last)
    return len(last)


def record_after_cut(cut):
    flash = Flash(32)
    flash.data[:] = cut.data
    mount(flash)
    before = saved()
    record(1)
    after = saved()
    assert len(after) == len(before) + 1 and len(after[max(after)]) > 500
    assert all(after[name] == before[name] for name in before)


def wear():
    flash = formatted(64)
    record(1)
    flash.log = []
    record(260)
    erased = [start // SIZE for start, new in flash.log if new is ERASED]
    return {"erased": erased, "size": os.stat("recordings/00002.wrr")[6]}


def full():
    formatted(16)
    record(1)
    filling = record(40)
    files = saved()
    already_full = record(8)
    assert saved() == files
    with open("settings.json", "w") as file:
        file.write(" " * 8000)
    return {
        "filling": filling,
        "already_full": already_full,
        "files": {name: files[name].hex() for name in files},
    }


def crowded_out():
    """Something else takes the space while the watch is recording."""
    formatted(16)
    watch = started_watch()
    with open("other", "wb") as file:
        file.write(bytes(11 * SIZE - 200))
    shown = set()
    for _ in range(140):
        watch.step()
        shown.add(watch.board.lcd.text())
    watch.stop()
    return {"shown": list(shown), "file": saved()["00001.wrr"].hex()}


class BoardWithoutLcd(SimulatedBoard):
    def set_lcd_lines(self, select, clock, data):
        pass


def no_allocation():
    """On the host's own files and with no glass, since those models allocate."""
    watch = started_watch(BoardWithoutLcd)
    micropython.heap_lock()
    for _ in range(200):
        watch.step()
    micropython.heap_unlock()
    watch.stop()
    return saved()["00001.wrr"].hex()


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[1]]()))
