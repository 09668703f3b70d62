"""The main loop: from the press until the watch is off."""

from wristrate import parts
from wristrate.compat import bind_methods, const
from wristrate.detector.quality import NO_CONTACT
from wristrate.detector.rate import HIGHEST_BPM, LOWEST_BPM
from wristrate.display import write_number, write_text
from wristrate.glass import Glass
from wristrate.heap import locked
from wristrate.lead_off_line import LeadOffLine
from wristrate.meter import LONGEST_RUN, Beat, Meter
from wristrate.monitor import Monitor
from wristrate.ring import Ring
from wristrate.sampling import BLOCK, LEAD_OFF, LOST, SAMPLE_MS, FrontEnd, words
from wristrate.settings import goes_by_signal

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array
    from collections.abc import Callable, Sequence

    from wristrate.board import Board
    from wristrate.listener import Host, Listener
    from wristrate.settings import Settings

# Longer than the slowest beat, and the time that it takes to find.
_CONTACT_MS = const(3500)
# In points: two beats with this much evidence between them are a heart's, at odds of 16 to 1.
_SURE_OF_A_HEART = const(40)
# As many peaks as can wait to be decided, in detector/waiting.py.
_MOST_BEATS_A_BLOCK = const(8)


class Watch:
    """One reading. `Host`, in listener.py, describes what it offers to optional parts.

    waking.py makes the glass and the ring beforehand. If `pressed_at` is given the tick of the
    press, the blank time counts from then, and not from the first sample.
    """

    def __init__(
        self,
        board: "Board",
        settings: "Settings",
        glass: "Glass | None" = None,
        ring: "Ring | None" = None,
    ) -> None:
        self.board = board
        self.settings = settings
        self.front_end = circuit = board.front_end
        if settings.insulated:
            # The finger's capacitance adds a loss and a high-pass, both unknown.
            self.front_end = FrontEnd(circuit.span_uv, circuit.highpass_mhz, calibrated=False)
        self.ring = ring or Ring()
        self.renew_meter()
        self.glass = glass or Glass(board, settings)
        self.display = self.glass.display
        self.listeners: list[Listener] = []
        self.pages: list[Callable[[bytearray], None]] = [self._write_rate]
        self.chores: list[Callable[[], None]] = []
        self.before_off: list[Callable[[], None]] = []
        self.battery_mv = self.page = self.presses = 0
        self.bpm = -1
        self.has_client = False
        self.pressed_at: int | None = None
        self.looking = (settings.guided or settings.clock) and not settings.continuous
        self.by_signal = goes_by_signal(board, settings)
        self._is_open = _open_face_test(circuit) if self.by_signal else None
        self._recall = getattr(board, "recall", None)
        self._needs_screening = bool(self._recall or self._is_open)
        self._lead_off = True
        self._line = LeadOffLine()
        self._contact_until = self._beats_found = 0
        self._beats = [Beat() for _ in range(_MOST_BEATS_A_BLOCK)]
        self._cover: bytes | None = None
        self._block = words(BLOCK)
        self._text = bytearray(4)
        self._colon_lit = self.glass.shows_time
        try:
            for attach in self.choose_parts():
                attach(self)
            # The main loop's objects together save 0.07 % awake by this, of a budget of 1.4.
            bind_methods(self)
        except BaseException:
            # No caller has this watch yet, so none could close a recording that it has begun.
            self.wind_up()
            raise

    def choose_parts(self) -> "Sequence[Callable[[Host], None]]":
        return parts.EVERY_PART

    def renew_meter(self) -> None:
        self.meter = Meter(self.front_end, self._on_beat, self.settings)

    def run(self) -> None:
        self.measure()
        self.board.power_off()

    def measure(self) -> None:
        """The whole reading, leaving the power on. An error or Ctrl-C still closes a recording."""
        try:
            self.start()
            while self.step():
                pass
        finally:
            self.wind_up()

    def start(self) -> None:
        self.glass.turn_on()
        self.start_monitor(self.board.ticks_ms())
        self.board.start(self.ring)

    def start_monitor(self, sampling_since: int) -> None:
        self.battery_mv = self.board.battery_mv()
        self.monitor = Monitor(self.settings, sampling_since)
        if self.pressed_at is not None:
            self.monitor.count_blank_from(self.pressed_at)
        self.monitor.note_battery(self.battery_mv)
        self.monitor.hold_colon(self.glass.shows_time)

    def step(self) -> bool:
        """Sleep, then deal with the samples that came. False when it is time to turn off."""
        # Calls are dear, so a step in which nothing happens makes few, and each has a small frame.
        board, monitor, block = self.board, self.monitor, self._block
        board.wait()
        monitor.advance(board.ticks_ms())
        while self.ring.take(block):
            if self._needs_screening:
                self._screen(block)
            self._lead_off = lead_off = board.lead_off() and not self.by_signal
            if lead_off:
                self._blank_unless_overruled(block)
            if self.process(block):
                monitor.blink()
        if board.button_pressed():
            return self._attend(True)
        return self._attend(False) if monitor.news or self.chores else True

    def process(self, block: "array[int]") -> bool:
        """Hand a block to the meter and the listeners. True if the colon should blink."""
        for listener in self.listeners:
            listener.on_block(block)
        blink = locked(self.meter.process, block)
        if self._beats_found:
            self._tell_of_beats()
        return blink

    def has_contact(self) -> bool:
        """By the lead-off line or, where that is not believed, by whether beats are coming."""
        if self.by_signal or (self._lead_off and self._line.overruled):
            return self.meter.history.count < self._contact_until
        return not self._lead_off

    def shows_first_sign(self) -> bool:
        return self.page == 0 and (self.bpm < 0 or self.looking)

    def show_page(self) -> None:
        self.pages[self.page](self._text)
        self.display.show(self._cover or self._text)

    def cover(self, text: "bytes | None") -> None:
        self._cover = text
        self.show_page()

    def offer_visit(self, visit: "Callable[[Callable[[], bool]], object]") -> None:
        from wristrate.wearer.long_press import LongPress

        LongPress(self, visit)

    def end_reading(self) -> None:
        self.monitor.end()
        self.chores.clear()
        self.before_off.clear()
        while self.listeners:
            self.listeners.pop(0).on_off()

    def stop(self) -> None:
        self.wind_up()
        self.board.power_off()

    def wind_up(self) -> None:
        """End the reading and clear the glass, leaving the power on."""
        for listener in self.listeners:
            listener.on_off()
        self.glass.turn_off()

    def _screen(self, block: "array[int]") -> None:
        """Fetch again what the ring could not hold, and drop what an open plate gave."""
        if self._recall and block[0] == LOST:
            self._recall(self.meter.history.count, block)
        if self._is_open and self._is_open(block):
            blank(block)

    def _blank_unless_overruled(self, block: "array[int]") -> None:
        now = self.meter.history.count
        self._line.note_high(block, now, now < self._contact_until)
        if not self._line.overruled:
            blank(block)

    def _attend(self, pressed: bool) -> bool:
        monitor = self.monitor
        if monitor.news:
            monitor.news = False
            if (monitor.expired() and self._is_over()) or self.meter.history.count > LONGEST_RUN:
                return False
            # First, as the wearer compares it with the pulse.
            if monitor.colon_lit() != self._colon_lit:
                self._colon_lit = not self._colon_lit
                self.display.show_colon(self._colon_lit)
        if pressed:
            self._turn_page()
        if monitor.take_update():
            self._update()
        for chore in self.chores:
            chore()
        return True

    def _is_over(self) -> bool:
        for last_call in self.before_off:
            last_call()
        return self.monitor.expired()

    def _turn_page(self) -> None:
        self.presses += 1
        self.monitor.note_press(len(self.pages))
        if len(self.pages) > 1:
            self.page = (self.page + 1) % len(self.pages)
            self.show_page()

    def _on_beat(self, beat: Beat) -> None:
        if beat.evidence > _SURE_OF_A_HEART:
            self.looking = False
        # With no line to go by, what passes for a beat on an open plate must not keep it on.
        if not (self.looking and self.by_signal):
            age = self.meter.history.count + self.ring.waiting() - beat.at
            self.monitor.stay_on(age * SAMPLE_MS)
        self._contact_until = beat.at + _CONTACT_MS // SAMPLE_MS
        # Listeners hear of it once the heap is unlocked, as one may have an error to raise.
        if self.listeners and self._beats_found < _MOST_BEATS_A_BLOCK:
            copy = self._beats[self._beats_found]
            copy.at, copy.interval = beat.at, beat.interval
            copy.points, copy.evidence = beat.points, beat.evidence
            self._beats_found += 1

    def _tell_of_beats(self) -> None:
        told = 0
        while told < self._beats_found:
            for listener in self.listeners:
                listener.on_beat(self._beats[told])
            told += 1
        self._beats_found = 0

    def _update(self) -> None:
        self.battery_mv = self.board.battery_mv()
        self.monitor.note_battery(self.battery_mv)
        self.bpm = locked(self.meter.read, self.board.samples_per_minute())
        if self._lead_off and self._line.overruled and not self.has_contact():
            self.bpm, self.meter.verdict = 0, NO_CONTACT
        if self.bpm:
            self.monitor.note_trusted_reading()
        if self.bpm or not (self.by_signal or self.meter.verdict == NO_CONTACT):
            self.looking = False
        self.show_page()
        for listener in self.listeners:
            listener.on_reading(self.bpm, self.meter.verdict)

    def _write_rate(self, text: bytearray) -> None:
        bpm = self.bpm
        if bpm < 0:
            write_text(text, b"    ")
        elif bpm == 0:
            write_text(text, b" ---")
        elif bpm < LOWEST_BPM:
            write_text(text, b"  Lo")
        elif bpm > HIGHEST_BPM:
            write_text(text, b"  Hi")
        else:
            write_number(text, bpm)


def blank(block: "array[int]") -> None:
    for i in range(BLOCK):
        block[i] = LEAD_OFF


def _open_face_test(circuit: FrontEnd) -> "Callable[[array[int]], bool]":
    # Imported here so that it takes no RAM where there is a lead-off line.
    from wristrate.open_face import OpenFace

    return OpenFace(circuit.span_uv).is_open
