"""The meter over a whole recording, with no shut-off."""

from wristrate.meter import Beat, Meter
from wristrate.sampling import BLOCK, SAMPLE_MS, FrontEnd, words
from wristrate.settings import Settings

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from io import BufferedReader
    from typing import Any


def run(codes: "BufferedReader", options: "dict[str, Any]") -> "Iterator[tuple[Any, ...]]":
    """Yields ("beat", sample, interval, kind, st_uv) and ("reading", ms, bpm, verdict)."""
    settings = Settings(**options["settings"])
    events: list[tuple[Any, ...]] = []

    def on_beat(beat: Beat) -> None:
        events.append(("beat", beat.at, beat.interval, "unknown", None))

    meter = Meter(FrontEnd(**options["front_end"]), on_beat, settings)
    block = words(BLOCK)
    now_ms = 0
    update_ms = settings.blank_ms
    while codes.readinto(block) == 2 * BLOCK:
        meter.process(block)
        now_ms += BLOCK * SAMPLE_MS
        if now_ms >= update_ms:
            update_ms += settings.update_ms
            events.append(("reading", now_ms, meter.read(), meter.verdict))
            yield from events
            events.clear()
    meter.finish()
    yield from events
