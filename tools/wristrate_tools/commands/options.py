"""Options that several commands share."""

import argparse
import json
import math
import sys
from typing import Any

from wristrate.settings import Settings
from wristrate_tools.errors import UserError
from wristrate_tools.playback.engine import ENGINES
from wristrate_tools.signals.front_end import FRONT_ENDS
from wristrate_tools.signals.recording import Recording


def not_negative(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 <= value < 1e12:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number of 0 or more")
    return value


def positive(text: str) -> float:
    value = not_negative(text)
    if not value:
        raise argparse.ArgumentTypeError("must be more than 0")
    return value


def count(text: str) -> int:
    if not (text.isdecimal() and int(text)):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of 1 or more")
    return int(text)


def add_input_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("input").add_argument
    add("--fs", type=positive, metavar="HZ", help="sample rate, where the file does not give it")
    add("--units", choices=("mV", "uV", "V", "counts"), help="where the file does not give them")
    add("--signal", metavar="NAME|N", help="signal or column (default: Lead I, else the first ECG)")
    add("--start", type=not_negative, default=0.0, metavar="S", help="skip this many seconds")
    add("--duration", type=positive, metavar="S", help="use only this many seconds")


def add_watch_options(parser: argparse.ArgumentParser, front_end: str) -> None:
    add = parser.add_argument_group("watch").add_argument
    add(
        "--front-end",
        choices=FRONT_ENDS,
        default=front_end,
        help="analog model before the ADC (default: %(default)s)",
    )
    add("--engine", choices=ENGINES, help="interpreter (default: micropython where installed)")
    add("--set", action="append", default=[], metavar="NAME=VALUE", help="change a setting")


def open_input(path: str, args: argparse.Namespace) -> Recording:
    """Open a file as the input options say, and tell the user what was inferred."""
    from wristrate_tools.readers import open_recording

    recording = open_recording(path, fs=args.fs, units=args.units, signal=args.signal)
    for note in recording.notes:
        print(f"{recording.name}: {note}", file=sys.stderr)
    for warning in recording.warnings:
        print(f"{recording.name}: warning: {warning}", file=sys.stderr)
    return recording.part(args.start, args.duration)


def parse_settings(assignments: list[str]) -> dict[str, Any]:
    """Turn each --set NAME=VALUE into a setting that the firmware accepts."""
    settings = {}
    for assignment in assignments:
        name, _, text = assignment.partition("=")
        try:
            settings[name] = json.loads(text.lower())
        except ValueError:
            settings[name] = text
    try:
        Settings(**settings)
    except (TypeError, ValueError) as error:
        raise UserError(f"--set: {error}") from None
    return settings
