"""A recording played to the simulated watch."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any

from wristrate.detector.quality import TRUSTED
from wristrate.wearer.guided import BARS
from wristrate_tools.playback import headlines
from wristrate_tools.playback.engine import run_job
from wristrate_tools.playback.reasons import REASONS
from wristrate_tools.playback.results import BY_CODE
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
        "time": _clock_time(recording) if settings and settings.get("clock") else None,
    }
    trusted = concluded = False
    circuit, codes = digitise(recording, front_end)
    for name, ms, *values in run_job("replay_job", circuit, codes, options, engine):
        event: Event = {"t": ms / 1000, "event": name}
        if name == "beat":
            event["t"] = values[0] / 1000
        elif name == "colon":
            event["on"] = values[0]
        elif name in ("display", "page"):
            text, verdict = values
            trusted = trusted or verdict == TRUSTED
            event |= _read(text, trusted)
            if verdict in REASONS and not concluded:
                event["reason"] = REASONS[verdict]
        elif name == "result":
            concluded = True
            event["result"] = BY_CODE[values[0]]
            event["headline"] = headlines.BY_CODE[values[1]]
        yield ms / 1000, event


def _read(text: str, trusted: bool) -> Event:
    """Before the first trusted reading, a number can only be the time."""
    number = text.lstrip(BARS.decode()).strip()
    if number.isdigit() and not trusted:
        return {"text": text, "bpm": None, "time": f"{int(text[:2]):02}:{text[2:]}"}
    return {"text": text, "bpm": int(number) if number.isdigit() else None}


def _clock_time(recording: Recording) -> tuple[int, ...]:
    """Only the time of day shows, so any year that the chip can hold will do."""
    start = recording.recorded or datetime.now()
    return (2000, 1, 1, start.hour, start.minute, start.second)
