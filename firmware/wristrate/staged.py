"""A reading whose samples began before it was loaded, on a board that keeps them for a while.

Most presses are a look at the time, so the computer and the recorder load only once there is a
finger. They are then given the reading from its first sample, and miss nothing.
"""

from wristrate import parts
from wristrate.compat import const
from wristrate.heap import collect_often, locked
from wristrate.listener import Listener
from wristrate.sampling import BLOCK, LEAD_OFF, words
from wristrate.watch import Watch, blank

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array
    from collections.abc import Callable, Sequence
    from typing import Any

    from wristrate.glass import Glass
    from wristrate.listener import Host
    from wristrate.ring import Ring
    from wristrate.settings import Settings

# A little more than the computer's modules take to load.
_IMPORTING_MS = const(1900)
# In blocks. The nRF52840 keeps 245, so by now they must load, finger or none.
_LONGEST_WAIT = const(180)
_LONGEST_JOURNAL = const(256)
# What the journal notes of a block.
_BLANKED = const(1)
_READ_AFTER = const(2)


class StagedWatch(Watch):
    """The board has `recall`, and has been filling `ring` since the tick `sampling_since`."""

    def __init__(
        self, board: "Any", settings: "Settings", glass: "Glass", ring: "Ring", sampling_since: int
    ) -> None:
        self._store = board
        self._sampling_since = sampling_since
        self._journal: _Journal | None = None
        self._to_import = settings.computer
        super().__init__(board, settings, glass, ring)

    def choose_parts(self) -> "Sequence[Callable[[Host], None]]":
        if not (self.looking and (self.settings.computer or self.settings.record)):
            return parts.EVERY_PART
        self._journal = _Journal()
        self.listeners.append(self._journal)
        return parts.EARLY_PARTS

    def start(self) -> None:
        collect_often(False)
        self.start_monitor(self._sampling_since)

    def measure(self) -> None:
        try:
            self.start()
            while self.step():
                journal = self._journal
                if not journal or journal.closed:
                    continue
                if journal.blocks >= _LONGEST_WAIT or self._is_time_to_load():
                    self._load_late_parts(journal)
                elif self._is_time_to_import():
                    self._import_computer()
        finally:
            self.wind_up()

    def _is_time_to_load(self) -> bool:
        """The glass stands still meanwhile, so the first number goes before it."""
        # A client is sent the samples as they come, so a later halt would leave it a gap.
        is_due = self.has_client or (not self.looking and self.bpm >= 0)
        return is_due and self._may_halt()

    def _is_time_to_import(self) -> bool:
        """That much of the load is done while the first sign shows, if there is time."""
        has_time = self.bpm < 0 and self.monitor.ms_to_update() >= _IMPORTING_MS
        return self._to_import and has_time and not self.looking and self._may_halt()

    def _may_halt(self) -> bool:
        """Not with the colon lit for a beat, nor in what may be the long press."""
        return self.monitor.is_colon_steady() and not (self.presses and self._store.button_held())

    def _import_computer(self) -> None:
        self._to_import = False
        collect_often(True)
        from wristrate import computer  # noqa: F401

        collect_often(False)

    def _load_late_parts(self, journal: "_Journal") -> None:
        early = [listener for listener in self.listeners if listener is not journal]
        self.listeners.clear()
        self._journal = None
        try:
            # The computer reads the meter's history at each beat, so the meter starts again too.
            collect_often(True)
            self.renew_meter()
            for attach in parts.LATE_PARTS:
                attach(self)
            collect_often(False)
            self._play_again(journal)
        finally:
            self.listeners += early
        for listener in early:
            listener.on_late_parts()

    def _play_again(self, journal: "_Journal") -> None:
        block = words(BLOCK)
        for number in range(journal.blocks):
            notes = journal.notes_on(number)
            self._store.feed_watchdog()
            self._store.recall(number * BLOCK, block)
            if notes & _BLANKED:
                blank(block)
            self.process(block)
            if notes & _READ_AFTER:
                bpm = locked(self.meter.read, self.board.samples_per_minute())
                for listener in self.listeners:
                    listener.on_reading(bpm, self.meter.verdict)


class _Journal(Listener):
    """Notes what the samples alone do not tell of the reading so far."""

    def __init__(self) -> None:
        self.blocks = 0
        self.closed = False
        self._notes = bytearray(_LONGEST_JOURNAL)

    def notes_on(self, block: int) -> int:
        return self._notes[block] if block < _LONGEST_JOURNAL else 0

    def on_block(self, block: "array[int]") -> None:
        self.blocks += 1
        if block[0] == LEAD_OFF:
            self._note(_BLANKED)

    def on_reading(self, bpm: int, verdict: int) -> None:
        self._note(_READ_AFTER)

    def on_off(self) -> None:
        self.closed = True

    def _note(self, fact: int) -> None:
        if self.blocks <= _LONGEST_JOURNAL:
            self._notes[self.blocks - 1] |= fact
