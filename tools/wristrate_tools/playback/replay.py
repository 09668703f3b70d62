"""A recording played to the simulated watch."""

from collections.abc import Iterator, Sequence
from typing import Any

from wristrate_tools.playback.engine import run_job
from wristrate_tools.playback.reasons import REASONS
from wristrate_tools.signals.front_end import digitise
from wristrate_tools.signals.recording import Recording

Event = dict[str, Any]


def replay(
    recording: Recording,
    front_end: str = "ad8232",
    engine: str | None = None,
    settings: dict[str, Any] | None = None,
    battery_volts: float = 3.9,
    presses_s: Sequence[float] = (),
    first_tick: int = 0,
) -> Iterator[tuple[float, Event]]:
    """Each event, with the moment it happened: for a beat, that is later than its own `t`."""
    options = {
        "settings": settings or {},
        "millivolts": round(battery_volts * 1000),
        "presses_ms": [round(press * 1000) for press in presses_s],
        "first_tick": first_tick,
    }
    circuit, codes = digitise(recording, front_end)
    for name, ms, *values in run_job("replay_job", circuit, codes, options, engine):
        event: Event = {"t": ms / 1000, "event": name}
        if name == "beat":
            event["t"] = values[0] / 1000
        elif name == "colon":
            event["on"] = values[0]
        elif name in ("display", "page"):
            text, verdict = values
            event["text"] = text
            event["bpm"] = int(text) if text.strip().isdigit() else None
            if verdict in REASONS:
                event["reason"] = REASONS[verdict]
        yield ms / 1000, event
