"""The main loop: from the press until the watch is off."""

from wristrate.compat import bind_methods, const
from wristrate.detector.quality import NO_CONTACT
from wristrate.detector.rate import HIGHEST_BPM, LOWEST_BPM
from wristrate.display import Display, segment_map, write_number, write_text
from wristrate.display.ht1621 import HT1621
from wristrate.heap import collect, heap_lock, heap_unlock, locked
from wristrate.lead_off_line import LeadOffLine
from wristrate.meter import LONGEST_RUN, Meter
from wristrate.monitor import Monitor
from wristrate.ring import Ring
from wristrate.sampling import BLOCK, LEAD_OFF, SAMPLE_MS, FrontEnd, words

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array
    from collections.abc import Callable

    from wristrate.board import Board
    from wristrate.listener import Host, Listener
    from wristrate.meter import Beat
    from wristrate.settings import Settings

# Longer than the slowest beat, and the time that it takes to find.
_CONTACT_MS = const(3500)


class Watch:
    """One reading. `Host`, in listener.py, describes what it offers to optional parts."""

    def __init__(self, board: "Board", settings: "Settings") -> None:
        self.board = board
        self.settings = settings
        self.front_end = circuit = board.front_end
        if settings.insulated:
            # The finger's capacitance adds a loss and a high-pass, both unknown.
            self.front_end = FrontEnd(circuit.span_uv, circuit.highpass_mhz, calibrated=False)
        self.ring = Ring()
        self.meter = Meter(self.front_end, self._on_beat, settings)
        self._driver = HT1621(board.set_lcd_lines)
        glass = segment_map.BENCH_MODULE if settings.bench_lcd else segment_map.LUMEX
        self.display = Display(self._driver, glass)
        self.listeners: list[Listener] = []
        self.pages: list[Callable[[bytearray], None]] = [self._write_rate]
        self.chores: list[Callable[[], None]] = []
        self.before_off: list[Callable[[], None]] = []
        self.battery_mv = self.page = self.presses = 0
        self.bpm = -1
        self._by_signal = settings.contact_by_signal or settings.insulated
        self._lead_off = True
        self._line = LeadOffLine()
        self._contact_until = 0
        self._cover: bytes | None = None
        self._block = words(BLOCK)
        self._text = bytearray(4)
        self._colon_lit = False
        _attach_parts(self)
        bind_methods(self)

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
            self._finish()

    def start(self) -> None:
        self._driver.start()
        self.battery_mv = self.board.battery_mv()
        self.monitor = Monitor(self.settings, self.board.ticks_ms())
        self.monitor.note_battery(self.battery_mv)
        self.board.start(self.ring)

    def step(self) -> bool:
        """Sleep, then deal with the samples that came. False when it is time to turn off."""
        # Calls are dear, so a step in which nothing happens makes few, and each has a small frame.
        board = self.board
        board.wait()
        self.monitor.advance(board.ticks_ms())
        while self.ring.take(self._block):
            self._lead_off = board.lead_off() and not self._by_signal
            if self._lead_off:
                self._blank_unless_overruled(self._block)
            if self.listeners:
                self._hand_round(self._block)
            if locked(self.meter.process, self._block):
                self.monitor.blink()
        if board.button_pressed():
            return self._attend(True)
        return self._attend(False) if self.monitor.news or self.chores else True

    def has_contact(self) -> bool:
        """By the lead-off line or, where that is not believed, by whether beats are coming."""
        if self._by_signal or (self._lead_off and self._line.overruled):
            return self.meter.history.count < self._contact_until
        return not self._lead_off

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
        self._finish()
        self.board.power_off()

    def _finish(self) -> None:
        for listener in self.listeners:
            listener.on_off()
        self._driver.stop()

    def _blank_unless_overruled(self, block: "array[int]") -> None:
        now = self.meter.history.count
        self._line.note_high(block, now, now < self._contact_until)
        if not self._line.overruled:
            for i in range(BLOCK):
                block[i] = LEAD_OFF

    def _hand_round(self, block: "array[int]") -> None:
        for listener in self.listeners:
            listener.on_block(block)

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

    def _on_beat(self, beat: "Beat") -> None:
        age = self.meter.history.count + self.ring.waiting() - beat.at
        self.monitor.stay_on(age * SAMPLE_MS)
        self._contact_until = beat.at + _CONTACT_MS // SAMPLE_MS
        # A listener may have an error to raise, such as a full flash.
        heap_unlock()
        try:
            for listener in self.listeners:
                listener.on_beat(beat)
        finally:
            heap_lock()

    def _update(self) -> None:
        self.battery_mv = self.board.battery_mv()
        self.monitor.note_battery(self.battery_mv)
        self.bpm = locked(self.meter.read, self.board.samples_per_minute())
        if self._lead_off and self._line.overruled and not self.has_contact():
            self.bpm, self.meter.verdict = 0, NO_CONTACT
        if self.bpm:
            self.monitor.note_trusted_reading()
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


def _attach_parts(host: "Host") -> None:
    """Imported here so that they take no RAM unless they are enabled.

    Garbage is collected before each large one, or it would leave the free heap in small pieces.
    """
    if host.settings.computer:
        collect()
        from wristrate import computer

        computer.attach(host)
    if host.settings.clock:
        from wristrate.wearer import time_page

        time_page.attach(host)
    # A continuous reading has no end to guide the wearer to.
    if host.settings.guided and not host.settings.continuous:
        from wristrate.wearer import guided

        guided.attach(host)
    if host.settings.record:
        collect()
        from wristrate import recorder

        recorder.attach(host)
    if host.settings.radio or host.settings.phone:
        collect()
        from wristrate import radio

        radio.attach(host)
