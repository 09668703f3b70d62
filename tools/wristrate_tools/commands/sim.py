"""wristrate sim"""

import argparse

from wristrate_tools.commands import options
from wristrate_tools.commands.serving import port_number, serve_until_ctrl_c
from wristrate_tools.errors import UserError
from wristrate_tools.signals.builtin import builtin_recording
from wristrate_tools.signals.recording import Recording
from wristrate_tools.sim.server import Server

_USUAL_PORT = 8250


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", nargs="?", help="a recording to offer beside the built-in one")
    add(
        "--port",
        type=port_number,
        help=f"0 for any free one (default: {_USUAL_PORT} if it is free)",
    )
    add("--speed", type=options.positive, default=1.0, help="times real time")
    add("--no-browser", action="store_true", help="only print the address")
    options.add_input_options(parser)


def run(args: argparse.Namespace) -> int:
    recordings = {"builtin": builtin_recording()}
    if args.file is not None:
        recordings["file"] = options.open_input(args.file, args)
    with _listen(args.port, recordings, args.speed) as server:
        print(f"The watch is at {server.url} (Ctrl-C stops it)", flush=True)
        serve_until_ctrl_c(server, server.url, open_browser=not args.no_browser)
    return 0


def _listen(port: int | None, recordings: dict[str, Recording], speed: float) -> Server:
    try:
        return Server(_USUAL_PORT if port is None else port, recordings, speed)
    except OSError as error:
        if port is None:
            return _listen(0, recordings, speed)
        raise UserError(f"port {port}: {error.strerror}; choose another with --port") from None
