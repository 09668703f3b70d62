"""The meter over a whole recording, with no shut-off."""

from wristrate.computer import Computer
from wristrate.computer.ectopics import NORMAL, UNKNOWN, VENTRICULAR
from wristrate.computer.headlines import PAUSE
from wristrate.computer.st_level import NO_ST
from wristrate.computer.usual_beat import WAVE_ZERO
from wristrate.computer.waves import HOP
from wristrate.meter import Beat, Meter
from wristrate.sampling import BLOCK, SAMPLE_MS, FrontEnd, words
from wristrate.settings import Settings

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from io import BufferedReader
    from typing import Any

_BLOCKS_A_READ = 100
_KINDS = {NORMAL: "normal", VENTRICULAR: "ventricular", UNKNOWN: "unknown"}


class _Reporter(Computer):
    events: "list[tuple[Any, ...]]"
    remarks = False
    _pause_end = 0

    def on_result(self, at: int, interval: int, kind: int, st_uv: int) -> None:
        self.events.append(("beat", at, interval, _KINDS[kind], None if st_uv == NO_ST else st_uv))
        if self.early and self.remarks:
            self.events.append(("early",))
        patterns = self.judge.patterns
        if patterns.found and self.remarks:
            self.events.append(("pattern", patterns.found, patterns.start, at))
        self._remark_on_pause()

    def on_epoch(self, end: int, normal_bpm: int) -> None:
        bpm = None if normal_bpm < 0 else normal_bpm
        self.events.append(("epoch", end, bpm, self.irregular, self.rmssd_ms))

    def look(self) -> None:
        """on_block(), for a caller that knows when it is due."""
        self.judge.look()
        stretch = self.judge.stretch
        if self.remarks and stretch.end + HOP == self.judge.due:
            self.events.append(("fast wide", stretch.start, stretch.end))
        self._remark_on_pause()

    def remark_on_result(self) -> None:
        judge = self.judge
        bpm = judge.headline_bpm() or None
        self.events.append(("headline", judge.headline(), bpm, judge.qrs_ms(), judge.p_wave()))
        usual = judge.usual_beat
        if usual.latest_ms:
            wave = [(level - WAVE_ZERO) >> 1 for level in usual.wave]
            self.events.append(("usual beat", wave, usual.start, usual.end, usual.beats))
        self.events.append(
            ("result", judge.result(), judge.rhythm_result(), judge.rmssd_ms(), judge.inverted())
        )

    def _remark_on_pause(self) -> None:
        judge = self.judge
        if self.remarks and judge.pause_end != self._pause_end:
            self._pause_end = judge.pause_end
            self.events.append(("pattern", PAUSE, judge.pause_start, judge.pause_end))


def _blocks(codes: "BufferedReader") -> "Iterator[Any]":
    """Read many at a time, as MicroPython has no buffer for its files."""
    buffer = words(_BLOCKS_A_READ * BLOCK)
    blocks = [memoryview(buffer)[at : at + BLOCK] for at in range(0, len(buffer), BLOCK)]
    while size := codes.readinto(buffer):
        yield from blocks[: size // (2 * BLOCK)]


def run(codes: "BufferedReader", options: "dict[str, Any]") -> "Iterator[tuple[Any, ...]]":
    """Yields these, with times in samples unless they say otherwise:

    ("beat", at, interval, kind, st_uv), ("reading", ms, bpm, verdict),
    ("epoch", end, normal_bpm, irregular, rmssd_ms).

    With the option "remarks" and the computer, ("early",) follows each beat that came early,
    and ("fast wide", start, end) and ("pattern", headline, start, end) come as those grow. Last
    come ("headline", headline, bpm, qrs_ms, p_wave), ("usual beat", µV, start, end, beats) and
    ("result", result, rhythm_result, rmssd_ms, inverted), as the Judge has them.
    """
    settings = Settings(**options["settings"])
    front_end = FrontEnd(**options["front_end"])
    if settings.insulated:
        front_end.calibrated = False
    events: list[tuple[Any, ...]] = []

    def on_beat(beat: Beat) -> None:
        if settings.computer:
            computer.on_beat(beat)
        else:
            events.append(("beat", beat.at, beat.interval, "unknown", None))

    meter = Meter(front_end, on_beat, settings)
    computer = _Reporter(meter.history, front_end)
    computer.events = events
    computer.remarks = options.get("remarks", False)
    now_ms = 0
    update_ms = settings.blank_ms
    look_ms = HOP * SAMPLE_MS if settings.computer else -1
    for block in _blocks(codes):
        # As on the watch, where the computer sees a block before the meter does.
        if now_ms == look_ms:
            computer.look()
            look_ms += HOP * SAMPLE_MS
        meter.process(block)
        now_ms += BLOCK * SAMPLE_MS
        if now_ms >= update_ms:
            update_ms += settings.update_ms
            bpm = meter.read()
            events.append(("reading", now_ms, bpm, meter.verdict))
            if settings.computer:
                computer.on_reading(bpm, meter.verdict)
            yield from events
            events.clear()
    meter.finish()
    if settings.computer:
        computer.on_off()
        if computer.remarks:
            computer.remark_on_result()
    yield from events
