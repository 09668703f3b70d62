"""wristrate selftest"""

import argparse
import json
import sys

from wristrate.sampling import BLOCK, SAMPLE_HZ
from wristrate_tools.device import usb
from wristrate_tools.device.selftest import SETTLING_BLOCKS, Observed, judge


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
    print(
        "Warning: USB is not isolated. Touch the electrodes only if this computer is running on "
        "its battery, with nothing else plugged into it.",
        file=sys.stderr,
    )
    blocks = SETTLING_BLOCKS + args.seconds * SAMPLE_HZ // BLOCK
    with usb.connect(args.port) as board:
        board.exec("import wristrate_board, wristrate.selftest")
        print("Watch the display, press the button, and hold the electrodes.", file=sys.stderr)
        output = board.exec(f"wristrate.selftest.run(wristrate_board.Hardware(), {blocks})")
    *rows, (battery_mv, span_uv) = map(json.loads, output.splitlines())
    lead_off, presses, codes = zip(*rows, strict=True)
    samples = [code for block in codes for code in block]
    findings = judge(Observed(samples, list(lead_off), any(presses), battery_mv, span_uv))
    for part, result, remedy in findings:
        print(f"{part:9} {result}" + (f"\n{'':9} CHECK: {remedy}" if remedy else ""))
    return int(any(finding.remedy for finding in findings))
