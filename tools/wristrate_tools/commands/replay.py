"""wristrate replay"""

import argparse
import json
import sys
import time
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from wristrate_tools.commands import options
from wristrate_tools.errors import UserError
from wristrate_tools.playback.replay import Event, replay
from wristrate_tools.signals.builtin import builtin_recording
from wristrate_tools.sim import terminal_lcd


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", nargs="?", help="a recording, or - for standard input (default: the built-in one)")
    add("--release", type=options.not_negative, metavar="S", help="lift the finger at this time")
    add("--battery", type=options.not_negative, default=3.9, metavar="VOLTS", help="default: 3.9")
    add("--speed", type=options.positive, default=1.0, help="times real time, on a terminal")
    add(
        "--press",
        type=options.not_negative,
        action="append",
        default=[],
        metavar="S",
        help="press the button again at this time",
    )
    add("--json", action="store_true", help="write the events as JSON Lines")
    options.add_input_options(parser)
    options.add_watch_options(parser, front_end="ad8232")


def run(args: argparse.Namespace) -> int:
    settings = options.parse_settings(args.set)
    if settings.get("record"):
        raise UserError("--set: record needs a board's flash; use wristrate convert to save a file")
    if args.file is None:
        recording = builtin_recording().part(args.start, args.duration)
    else:
        recording = options.open_input(args.file, args)
    if args.release == 0:
        recording = replace(recording, length=0, read=lambda start, stop: np.empty(0))
    elif args.release:
        recording = recording.part(0, args.release)
    events = replay(recording, args.front_end, args.engine, settings, args.battery, args.press)
    if args.json:
        for _, event in events:
            print(json.dumps(event))
    elif sys.stdout.isatty():
        _animate(events, args.speed)
    else:
        _print_frames(events)
    return 0


def _captioned(events: Iterable[tuple[float, Event]]) -> Iterator[tuple[float, Event, str]]:
    """Once a guided reading has its result, that is the caption."""
    result = None
    for now, event in events:
        if event["event"] == "result":
            result = f"result: {event['headline']}"
        bpm = event.get("bpm") and f"{event['bpm']} bpm"
        yield now, event, result or bpm or event.get("time") or event.get("reason", "")


def _animate(events: Iterable[tuple[float, Event]], speed: float) -> None:
    text, colon, caption = "    ", False, "measuring"
    started = None
    rewind = ""
    for now, event, words in _captioned(events):
        started = started or time.monotonic()
        time.sleep(max(0, started + now / speed - time.monotonic()))
        if "text" in event:
            text, caption = event["text"], words
        elif event["event"] == "colon":
            colon = event["on"]
        elif event["event"] == "off":
            text, caption = "    ", "off"
        lines = terminal_lcd.draw(text, colon, f"{now:5.1f} s  {caption}")
        print(rewind + "".join(f"{line}\x1b[K\n" for line in lines), end="", flush=True)
        rewind = f"\x1b[{len(lines)}F"


def _print_frames(events: Iterable[tuple[float, Event]]) -> None:
    for now, event, words in _captioned(events):
        if "text" in event:
            frame = terminal_lcd.draw(event["text"], "time" in event, f"{now:5.1f} s  {words}")
            print(*frame, sep="\n")
        elif event["event"] in ("on", "off"):
            print(f" {now:5.1f} s  {event['event']}")
