"""The test's end of radio_on_unix/: the real firmware on MicroPython, with the stub SoftDevice."""

import json
import struct
import subprocess
from pathlib import Path

import numpy as np

from wristrate.board.link import NOTIFY, READ, WRITE
from wristrate.sampling import BLOCK, LEAD_OFF
from wristrate_tools.emulator.nrf.bluetooth import Bluetooth
from wristrate_tools.formats.wrr import Contents
from wristrate_tools.playback.engine import micropython_command

_FOLDER = Path(__file__).with_name("radio_on_unix")
_HEAD = struct.Struct("<c3H")
_NOBODY = 0xFFFF


def _uuid(text):
    return int(text) if text.isdigit() else text.decode()


class UnixWatch:
    """Already pressed. Each `step` is 100 ms; the finger leaves when the codes end.

    `allocated` has the bytes that each finished reading took while it measured. A watch with a
    `folder` keeps its settings and recordings there, and gives its `text` and `colon` instead.
    With a `tree`, it runs the firmware of that copy of the project.
    """

    def __init__(
        self,
        codes,
        name="A1B2",
        soft_reset=False,
        readings=1,
        folder=None,
        clock_chip=False,
        time=None,
        tree=None,
        **settings,
    ):
        self.bluetooth = Bluetooth(bytes.fromhex(f"D43A2C11{name}"))
        self.battery_mv = 3900
        self.blocks = self.parting_ms = 0
        self.off = self.held = self.colon = False
        self.text = ""
        self.folder = folder
        self.allocated = []
        self._codes = np.asarray(codes, "<u2")
        self.file = self._pending = b""
        settings = {"radio": True, **settings}
        if folder:
            (folder / "settings.json").write_text(json.dumps(settings))
        options = {
            "address": self.bluetooth.address.hex(":"),
            "soft_reset": soft_reset,
            "readings": readings,
            # MicroPython dies on an argument of over 255 bytes.
            "settings": {} if folder else settings,
            "in_folder": bool(folder),
            "clock_chip": clock_chip or bool(time),
            "time": time,
        }
        command, environment = micropython_command("-c", "import watch_main", json.dumps(options))
        environment["MICROPYPATH"] += f":{_FOLDER}"
        if tree:
            parts = ("firmware", "boards/simulator", "host_tests/support/radio_on_unix")
            environment["MICROPYPATH"] = ":".join(str(tree / part) for part in parts)
        self._process = subprocess.Popen(
            command, cwd=folder, env=environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        self.step()

    def witnessed(self):
        """The recording of the first reading, as it would have come over USB."""
        return Contents(self.file, "witness")

    def step(self):
        """Run until the firmware next sleeps."""
        while not self.off:
            self._process.stdin.write(self._pending)
            self._process.stdin.flush()
            head = self._process.stdout.read(_HEAD.size)
            if not head:
                self.off = True
                assert self._process.wait() == 0
                return
            letter, first, second, size = _HEAD.unpack(head)
            data = self._process.stdout.read(size)
            self._pending = struct.pack("<H", self._answer(letter, first, second, data) or 0)
            if letter == b"W":
                self._pending += self._next_block()
            if letter == b"G":
                self._pending += self.bluetooth.characteristics[first].value[:second]
            if letter in b"WZ":
                return

    def hold_button(self, seconds, step=None):
        """`step` lets 100 ms pass, where more than the watch must move on."""
        self.held = True
        for _ in range(round(10 * seconds)):
            (step or self.step)()
        self.held = False

    def stop(self):
        with self._process:
            self._process.kill()

    def _next_block(self):
        block = self._codes[self.blocks * BLOCK :][:BLOCK]
        self.blocks += 1
        return np.pad(block, (0, BLOCK - len(block)), constant_values=LEAD_OFF).tobytes()

    def _answer(self, letter, first, second, data):
        stack = self.bluetooth
        match letter:
            case b"?":
                return _NOBODY if stack.connection is None else stack.connection
            case b"N":
                return stack.notify(first, second, data)
            case b"S":
                return stack.add_service(_uuid(data))
            case b"C":
                handle = stack.add_characteristic(_uuid(data), first, bool(first & NOTIFY))
                added = stack.characteristics[handle]
                added.value, added.readable, added.writable = b"", first & READ, first & WRITE
                return handle
            case b"G":
                return len(stack.characteristics[first].value)
            case b"V":
                return stack.set_value(first, data)
            case b"A":
                return stack.configure_advertising(first, data)
            case b"+":
                return stack.start_advertising(first, second)
            case b"-":
                return stack.stop_advertising(first)
            case b"D":
                return stack.disconnect(first, second)
            case b"W":
                return self.battery_mv
            case b"B":
                return self.held
            case b"L":
                self.text, self.colon = data.decode(), bool(first)
            case b"Z":
                self.parting_ms += first
            case b"F":
                self.file += data
            case b"M":
                self.allocated.append(first)
            case _:
                raise AssertionError(letter + data + self._process.stdout.read())
