"""wristrate sim"""

import argparse
import contextlib
import os
import sys
import threading
import webbrowser

from wristrate_tools.commands import options
from wristrate_tools.errors import UserError
from wristrate_tools.signals.builtin import builtin_recording
from wristrate_tools.signals.recording import Recording
from wristrate_tools.sim.server import Server

_USUAL_PORT = 8250


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", nargs="?", help="a recording to offer beside the built-in one")
    add("--port", type=_port, help=f"0 for any free one (default: {_USUAL_PORT} if it is free)")
    add("--speed", type=options.positive, default=1.0, help="times real time")
    add("--no-browser", action="store_true", help="only print the address")
    options.add_input_options(parser)


def run(args: argparse.Namespace) -> int:
    recordings = {"builtin": builtin_recording()}
    if args.file is not None:
        recordings["file"] = options.open_input(args.file, args)
    with _listen(args.port, recordings, args.speed) as server:
        print(f"The watch is at {server.url} (Ctrl-C stops it)", flush=True)
        if not args.no_browser and _has_desktop():
            # Some browsers' launchers wait until their window is closed.
            threading.Thread(target=webbrowser.open, args=[server.url], daemon=True).start()
        with contextlib.suppress(KeyboardInterrupt):
            server.serve_forever()
    return 0


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65_535:
        raise argparse.ArgumentTypeError(f"{text!r} is not a port from 0 to 65535")
    return int(text)


def _listen(port: int | None, recordings: dict[str, Recording], speed: float) -> Server:
    try:
        return Server(_USUAL_PORT if port is None else port, recordings, speed)
    except OSError as error:
        if port is None:
            return _listen(0, recordings, speed)
        raise UserError(f"port {port}: {error.strerror}; choose another with --port") from None


def _has_desktop() -> bool:
    """Without one, webbrowser would start a text browser in this terminal."""
    display = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    return sys.stdout.isatty() and (sys.platform in ("darwin", "win32") or bool(display))
