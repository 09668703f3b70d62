"""Turns a reading into the chunks of a .wrr file. docs/recorder.md gives the format."""

import json
from array import array
from struct import pack_into

from wristrate.compat import const, micropython, ptr16
from wristrate.listener import Listener, Tally
from wristrate.sampling import words

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from wristrate.listener import Host
    from wristrate.meter import Beat

# The magic number, then version 1.
_START = const(b"\x89WRR\r\n\x01\x00")

# A chunk's first word: 0xA5, then a letter.
_HEADER = const(0x48A5)
_SAMPLES = const(0x53A5)
_BEAT = const(0x42A5)
_READING = const(0x52A5)
_COMPUTER = const(0x43A5)
_KIND = const(0x4BA5)
_HEADLINE = const(0x4CA5)
_OUTCOME = const(0x4FA5)
_END = const(0x45A5)

# Sizes in 16-bit words. A chunk is its head, its body and one word of CRC.
_HEAD = const(4)
_FRAME = const(5)
_BLOCK = const(25)
_HALF_SECOND = const(125)
_ST_ABSENT = const(-32768)
_LARGEST = const(0xFFFF)


@micropython.viper
def seal(chunk: object, last: int) -> object:
    """Put the CRC-16 (polynomial 0x1021, from 0xFFFF) of the bytes before it in word `last`.

    binascii.crc32 would allocate its result. Values stay under 2^28.
    """
    cells = ptr16(chunk)
    crc = 0xFFFF
    for i in range(last):
        word = cells[i]
        crc ^= (word << 8 | word >> 8) & 0xFFFF
        # Sixteen steps of the division at once: first the quotient, then what it leaves.
        word = crc ^ crc >> 4
        word ^= word >> 8 ^ crc >> 11
        crc = (word << 12 ^ word << 5 ^ word) & 0xFFFF
    cells[last] = crc
    return None


class Encoder(Listener):
    """A listener that hands each chunk to `write`, which a subclass supplies.

    The file ends at a guided reading's conclusion, or else when the watch turns off.
    """

    def __init__(self, watch: "Host") -> None:
        self.watch = watch
        self._count = 0
        self._judged_at = -1
        self._ended = False
        self._samples = words(_FRAME + _HALF_SECOND)
        self._beat = words(_FRAME + 1)
        self._reading = words(_FRAME + 3)
        self._results = words(_FRAME + 7)
        self.on_late_parts()
        watch.listeners.append(self)
        text = json.dumps(_header_facts(watch)).encode()
        header = array("H", bytes(2 * _HEAD) + text + b" " * (-len(text) % 4 + 4))
        self.write(array("H", _START))
        self._send(header, _HEADER, 0)

    def write(self, chunk: "array[int]") -> None:
        """Store or send a multiple of four bytes. The array is reused."""
        raise NotImplementedError

    def is_running(self) -> bool:
        return self._count > 0 and not self._ended

    @micropython.viper
    def on_block(self, block: object) -> object:  # type: ignore[override]
        codes = ptr16(block)
        cells = ptr16(self._samples)
        count = int(self._count)
        at = _HEAD + count % _HALF_SECOND
        for i in range(_BLOCK):
            cells[at + i] = codes[i]
        self._count = count + _BLOCK
        if at == _HEAD + _HALF_SECOND - _BLOCK and not self._ended:
            self._send(self._samples, _SAMPLES, count + _BLOCK - _HALF_SECOND)
        return None

    def on_beat(self, beat: "Beat") -> None:
        if self._ended:
            return
        self._send_kinds()
        self._beat[_HEAD] = min(beat.interval, _LARGEST)
        self._send(self._beat, _BEAT, beat.at)

    def on_reading(self, bpm: int, verdict: int) -> None:
        if self._ended:
            return
        clock = self.watch.board.samples_per_minute()
        pack_into("<3H", self._reading, 2 * _HEAD, bpm, verdict, clock)
        self._send(self._reading, _READING, self._count)
        self._send_results()

    def on_late_parts(self) -> None:
        self._tallies = [part for part in self.watch.listeners if isinstance(part, Tally)]

    def on_conclusion(self, result: int) -> None:
        if not self._ended:
            self.end_file(result)

    def on_off(self) -> None:
        if not self._ended:
            self.end_file(0)

    def end_file(self, result: int) -> None:
        """`result` is 0 unless a guided reading gave one."""
        self._ended = True
        waiting = self._count % _HALF_SECOND
        for first in range(0, waiting, _BLOCK):
            # A block to a chunk, as an even count of samples would not fill a multiple of 4 bytes.
            chunk = self._samples[first : first + _FRAME + _BLOCK]
            self._send(chunk, _SAMPLES, self._count - waiting + first)
        self._send_results()
        for tally in self._tallies:
            # A judge of a maker's own may have no headline.
            if hasattr(tally.judge, "headline"):
                self._send(_headline(tally), _HEADLINE, self._count)
            if tally.judge:
                self._send(_outcome(tally, result), _OUTCOME, self._count)
        self._send(words(_FRAME + 1), _END, self._count)

    def _send_kinds(self) -> None:
        """The computer hears of everything first, and judges at most one beat each time."""
        for tally in self._tallies:
            if tally.judged_at > self._judged_at:
                self._judged_at = tally.judged_at
                self._beat[_HEAD] = tally.judged_kind | tally.early << 8
                self._send(self._beat, _KIND, tally.judged_at)

    def _send_results(self) -> None:
        self._send_kinds()
        for tally in self._tallies:
            pack_into(
                "<3Ih",
                self._results,
                2 * _HEAD,
                tally.normal_count,
                tally.ventricular_count,
                tally.unknown_count,
                tally.st_uv if tally.st_valid else _ST_ABSENT,
            )
            self._send(self._results, _COMPUTER, self._count)

    def _send(self, chunk: "array[int]", tag: int, sample: int) -> None:
        size = len(chunk)
        pack_into("<HHI", chunk, 0, tag, 2 * size, sample)
        seal(chunk, size - 1)
        self.write(chunk)


def _header_facts(watch: "Host") -> "dict[str, object]":
    facts: dict[str, object] = {
        "front_end": watch.front_end.__dict__,
        "settings": watch.settings.__dict__,
    }
    if hasattr(watch.board, "open_clock"):
        # Imported here so that it takes no RAM on a board that can have no clock.
        from wristrate.board.clock import read_time

        now = read_time(watch.board)
        if now:
            facts["start"] = "{:04}-{:02}-{:02}T{:02}:{:02}:{:02}".format(*now)
    return facts


def _headline(tally: Tally) -> "array[int]":
    judge = tally.judge
    p_wave = judge.p_wave()
    chunk = words(_FRAME + 3)
    chunk[_HEAD] = judge.headline() | (0 if p_wave is None else 1 + p_wave) << 8
    chunk[_HEAD + 1] = judge.headline_bpm()
    chunk[_HEAD + 2] = judge.qrs_ms() or 0
    return chunk


def _outcome(tally: Tally, result: int) -> "array[int]":
    judge = tally.judge
    rmssd_ms = judge.rmssd_ms()
    body = (
        (result or judge.result()) | judge.inverted() << 8,
        judge.bpm(),
        _LARGEST if rmssd_ms is None else rmssd_ms,
        tally.normal_count,
        tally.ventricular_count,
        tally.unknown_count,
        tally.early_count,
    )
    chunk = words(_FRAME + len(body))
    for at, value in enumerate(body, _HEAD):
        chunk[at] = min(value, _LARGEST)
    return chunk
