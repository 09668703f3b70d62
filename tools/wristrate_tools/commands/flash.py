"""wristrate flash"""

import argparse
import json
import sys
from typing import Any

from mpremote.transport_serial import SerialTransport

from wristrate_tools.commands.options import parse_settings
from wristrate_tools.device import usb
from wristrate_tools.device.clock import set_clock
from wristrate_tools.errors import UserError
from wristrate_tools.install.board_settings import (
    check_settings,
    first_settings,
    is_new,
    merged_settings,
    write_settings,
)
from wristrate_tools.install.boards import board_facts, board_names
from wristrate_tools.install.build import build
from wristrate_tools.install.checks import identify
from wristrate_tools.install.copy import replace_firmware
from wristrate_tools.install.heap import check_heap


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--board", help=f"{' or '.join(board_names())} (default: whichever is plugged in)")
    add("--port", help=usb.PORT_HELP)
    add(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="change a setting on the board; the others are kept",
    )
    add("--default-settings", action="store_true", help="start from a new board's settings")
    add("--debug", action="store_true", help="no effect: tracebacks always have line numbers")


def run(args: argparse.Namespace) -> int:
    expected = board_facts(args.board) if args.board else None
    changes = parse_settings(args.set)
    with usb.connect(args.port) as board:
        facts = identify(board, expected)
        version = board.eval("tuple(sys.implementation.version)[:2]")
        new = is_new(board)
        if new or args.default_settings:
            settings = first_settings(facts, version, changes)
        else:
            settings = _kept_settings(board, changes)
        check_settings(facts, settings)
        check_heap(facts, version, settings)
        if new and settings:
            # First, as a copy that is cut short leaves a board that is no longer new.
            write_settings(board, settings)
        replaced = replace_firmware(board, build(facts))
        if args.default_settings or (changes and not new):
            write_settings(board, settings)
        # Shows that this MicroPython can load the build.
        board.exec("import wristrate_board")
        clock = set_clock(board)
    outcome = "firmware installed and verified" if replaced else "firmware already up to date"
    print(f"{facts.name} on {board.device_name}: {outcome}")
    if settings:
        print("settings:", *(f"{name}={json.dumps(value)}" for name, value in settings.items()))
    if clock:
        print(clock)
    elif settings.get("clock"):
        print("warning: no clock chip answers, so the watch will show no time", file=sys.stderr)
    if settings.get("radio"):
        print("The radio is on: during a reading, anyone near can connect and see your ECG.")
    print(
        "Restarted. Never touch the electrodes while USB is plugged in. "
        "Unplug it, then press the button."
    )
    return 0


def _kept_settings(board: SerialTransport, changes: dict[str, Any]) -> dict[str, Any]:
    """A damaged file does not stand in the way of new firmware, unless it is to be changed."""
    try:
        return merged_settings(board, changes)
    except UserError as error:
        if changes:
            raise
        print(f"warning: {error}", file=sys.stderr)
        return {}
