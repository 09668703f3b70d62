"""wristrate selftest"""

import argparse
import json
import sys

from mpremote.transport_serial import SerialTransport

from wristrate.sampling import BLOCK, SAMPLE_HZ
from wristrate_tools.device import usb
from wristrate_tools.device.selftest import SETTLING_BLOCKS, Observed, judge, judge_hands_off

_RULE = "Never touch the electrodes while USB is plugged in."
_EXCEPTION = (
    "The one exception is a board wired from modules, "
    "on a laptop that runs on its battery with nothing else plugged in."
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--port", help=usb.PORT_HELP)
    add(
        "--seconds",
        type=int,
        choices=range(2, 61),
        default=5,
        metavar="S",
        help="how long to measure, from 2 to 60 (default: %(default)s)",
    )


def run(args: argparse.Namespace) -> int:
    print(f"Warning: USB is not isolated. {_RULE}", file=sys.stderr)
    with usb.connect(args.port) as board:
        board.exec("import wristrate_board, wristrate.selftest")
        board.exec("hardware = wristrate_board.Hardware()")
        if board.eval("getattr(hardware, 'tested_hands_off', False)"):
            board.exec("from wristrate.board.nrf.checks import clock_state")
            board.exec("from wristrate.recorder.places import flash_state")
            clock, flash = board.eval("(clock_state(hardware), flash_state(hardware))")
            print("Watch the display, and press the button.", file=sys.stderr)
            findings = judge_hands_off(_observe(board, args.seconds), clock, flash)
        else:
            print(_EXCEPTION, file=sys.stderr)
            print(
                "Watch the display and press the button. Only in that case, hold the electrodes.",
                file=sys.stderr,
            )
            findings = judge(_observe(board, args.seconds))
    for part, result, remedy in findings:
        print(f"{part:9} {result}" + (f"\n{'':9} CHECK: {remedy}" if remedy else ""))
    return int(any(finding.remedy for finding in findings))


def _observe(board: SerialTransport, seconds: int) -> Observed:
    blocks = SETTLING_BLOCKS + seconds * SAMPLE_HZ // BLOCK
    output = board.exec(f"wristrate.selftest.run(hardware, {blocks})")
    *rows, (battery_mv, span_uv) = map(json.loads, output.splitlines())
    lead_off, presses, codes = zip(*rows, strict=True)
    samples = [code for block in codes for code in block]
    return Observed(samples, list(lead_off), any(presses), battery_mv, span_uv)
