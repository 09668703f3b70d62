"""A watch on unix MicroPython with stored readings, and a client that speaks docs/radio.md."""

import json
import struct
from functools import cache

import numpy as np

from recorded_watch import encoded, real_codes
from unix_radio_watch import UnixWatch
from wristrate.sampling import SAMPLE_HZ
from wristrate_tools.formats import wrr

LONG_PRESS_S = 3.5
DONE, REFUSED = 0, 1
REQUEST, REPLY, ACCESS = (f"7e57001{n}-8d1c-4f6b-9a35-c2e0b47d19f4" for n in (1, 2, 3))


def pulse(seconds):
    """The built-in recording, again and again."""
    return np.resize(real_codes(), seconds * SAMPLE_HZ)


@cache
def _recorded(seconds):
    return encoded(pulse(seconds), computer=True)[0]


def recording(seconds, start=None):
    """The firmware's own file of so long a pulse, with that start put into its header."""
    return dated(_recorded(seconds), start) if start else _recorded(seconds)


def dated(data, start):
    header = next(wrr.chunks(data))
    text = json.dumps(json.loads(header.body) | {"start": start}).encode()
    text += b" " * ((2 - len(text)) % 4)
    return wrr.START + wrr.encode(wrr.HEADER, 0, text) + data[header.stop :]


def with_headline(file, code, bpm=72, qrs_ms=0):
    """That file, but judged so. With no code it is as a watch from before headlines wrote it."""
    headline, outcome, _ = list(wrr.chunks(file))[-3:]
    chunk = wrr.encode(b"L", headline.sample, struct.pack("<2B2H", code, 0, bpm, qrs_ms))
    body = struct.pack("<2BH", code if 0 < code <= 5 else 1, 0, bpm) + outcome.body[4:]
    judged = (chunk if code else b"") + wrr.encode(b"O", outcome.sample, body)
    return file[: headline.start] + judged + file[outcome.stop :]


def watch_holding(folder, files, codes=(), **options):
    """The files are numbered from 1."""
    (folder / "recordings").mkdir()
    for number, data in enumerate(files, 1):
        (folder / "recordings" / f"{number:05}.wrr").write_bytes(data)
    return UnixWatch(codes, folder=folder, **options)


def stored(watch):
    """Every file that the watch has, by name."""
    return {path.name: path.read_bytes() for path in watch.folder.rglob("*") if path.is_file()}


class Client:
    """`interval_ms` is the link's, with one packet in each. Time passes only when it waits."""

    def __init__(self, watch, interval_ms=10):
        self.watch = watch
        self.stack = watch.bluetooth
        self.heard = []
        self.elapsed_ms = self._tag = 0
        self._interval_ms = interval_ms

    @property
    def handles(self):
        return {each.uuid: each.handle for each in self.stack.characteristics.values()}

    def long_press(self):
        self.watch.hold_button(LONG_PRESS_S, self._step)
        self.wait(0.6)
        return self

    def connect(self):
        self.stack.connect()
        self.stack.subscribe(self.handles[REPLY])
        return self

    def access(self):
        return self.stack.read(self.handles[ACCESS])

    def write(self, request):
        return self.stack.write(self.handles[REQUEST], request)

    def send(self, letter, layout="", *values):
        self._tag = (self._tag + 1) % 256
        self.heard.clear()
        assert not self.write(struct.pack(f"<Bc{layout}", self._tag, letter, *values))

    def ask(self, letter, layout="", *values):
        self.send(letter, layout, *values)
        return self.reply(self._tag)

    def reply(self, tag):
        """The status and the body."""
        for _ in range(600):
            self._step()
            if self.heard:
                heard_tag, status, size = struct.unpack("<BBI", self.heard[0])
                if len(body := b"".join(self.heard[1:])) >= size:
                    assert (heard_tag, len(body)) == (tag, size)
                    self.heard.clear()
                    return status, body
        raise TimeoutError

    def wait(self, seconds):
        for _ in range(round(10 * seconds)):
            self._step()

    def _step(self):
        self.watch.step()
        before, self.elapsed_ms = self.elapsed_ms, self.elapsed_ms + 100
        turns = self.elapsed_ms // self._interval_ms - before // self._interval_ms
        packets = self.stack.receive(turns)
        self.heard += [value for handle, value in packets if handle == self.handles[REPLY]]
