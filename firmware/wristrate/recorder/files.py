"""Saves each reading to flash, as a numbered .wrr file.

littlefs keeps only what was flushed, and a write after a flush copies the block that was part
full. So the file is flushed exactly where each flash block ends: every block is erased once, and
a power cut loses only the one being written.
"""

import os

from wristrate.compat import const, micropython, ptr16
from wristrate.recorder.places import Places, next_path, room_in
from wristrate.recorder.wrr import Encoder
from wristrate.sampling import words

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array
    from typing import Any

    from wristrate.listener import Host
    from wristrate.meter import Beat

_ENOSPC = const(28)
_UPDATES_A_NOTICE = const(5)


class Recorder(Encoder):
    def __init__(self, watch: "Host") -> None:
        self._file: Any = None
        self._notice = b"FULL"
        self._updates = self._index = 0
        self._piece = words(2)
        # With these, a press may be only a look at the time, which must not fill the flash.
        self._worth_keeping = not (watch.settings.guided or watch.settings.clock)
        self._places: Places | None = None
        # The file's first chunks wait here, as it must hear of Ctrl-C before it makes the file.
        self._head: list[array[int]] = []
        self._is_begun = False
        super().__init__(watch)
        self._places = Places(watch.board)
        for folder in self._places.to_write():
            try:
                self._open(folder)
                break
            except OSError as error:
                self._note_failure(error)
        self._write_head()

    def write(self, chunk: "array[int]") -> None:
        if not self._is_begun:
            self._head.append(chunk)
            return
        size = 2 * len(chunk)
        try:
            if self._file and size < self._room:
                self._room -= size
                self._file.write(chunk)
            elif self._file:
                self._write_across_blocks(chunk, size)
        except OSError as error:
            self._note_failure(error)
        # The LCD is not started until there are samples, and at the end it may show a result.
        running = self.is_running()
        if not self._file and running and self._updates % _UPDATES_A_NOTICE == 0:
            self.watch.display.show(self._notice)

    def on_beat(self, beat: "Beat") -> None:
        if not self.watch.looking:
            self._worth_keeping = True
        Encoder.on_beat(self, beat)

    def on_reading(self, bpm: int, verdict: int) -> None:
        if not self._file:
            self._updates += 1
        Encoder.on_reading(self, bpm, verdict)

    def end_file(self, result: int) -> None:
        if self._head:
            self._write_head()
        Encoder.end_file(self, result)
        try:
            if self._file:
                self._file.close()
                if not (result or self._worth_keeping):
                    os.remove(self._path)
        except OSError as error:
            self._note_failure(error)
        if self._places:
            self._places.close()

    def _open(self, folder: str) -> None:
        self._path = next_path(folder)
        self._block_bytes, self._allowed = room_in(folder)
        if self._allowed:
            self._file = open(self._path, "wb")  # noqa: SIM115

    def _write_head(self) -> None:
        """From the file's first byte, since an earlier try may have been cut short."""
        self._is_begun = True
        if self._file:
            self._file.seek(0)
            self._room = self._block_bytes
        for chunk in self._head:
            self.write(chunk)
        self._head.clear()

    @micropython.viper
    def _write_across_blocks(self, chunk: object, size: int) -> object:
        """Four bytes at a time, since a slice would allocate."""
        source = ptr16(chunk)
        piece = ptr16(self._piece)
        room = int(self._room)
        at = 0
        while 2 * at < size and self._file:
            piece[0] = source[at]
            piece[1] = source[at + 1]
            self._file.write(self._piece)
            at += 2
            room -= 4
            if room == 0:
                room = int(self._end_block())
        self._room = room
        return None

    def _end_block(self) -> int:
        """Returns the room in the next."""
        self._file.flush()
        self._index += 1
        if self._index == self._allowed:
            self._file.close()
            self._file = None
        # Block n begins with one 4-byte pointer for each power of two that divides n.
        room = self._block_bytes
        power = 1
        while self._index % power == 0:
            room -= 4
            power *= 2
        return room

    def _note_failure(self, error: OSError) -> None:
        self._file = None
        if error.errno != _ENOSPC:
            self._notice = b"FErr"
