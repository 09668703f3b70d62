"""What the commands that serve a page have in common."""

import argparse
import contextlib
import os
import sys
import threading
import webbrowser
from socketserver import BaseServer


def port_number(text: str) -> int:
    if not text.isdecimal() or int(text) > 65_535:
        raise argparse.ArgumentTypeError(f"{text!r} is not a port from 0 to 65535")
    return int(text)


def serve_until_ctrl_c(server: BaseServer, url: str, open_browser: bool) -> None:
    if open_browser and _has_desktop():
        # Some browsers' launchers wait until their window is closed.
        threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()
    with contextlib.suppress(KeyboardInterrupt):
        server.serve_forever()


def _has_desktop() -> bool:
    """Without one, webbrowser would start a text browser in this terminal."""
    display = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    return sys.stdout.isatty() and (sys.platform in ("darwin", "win32") or bool(display))
