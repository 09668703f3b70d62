"""The `wristrate` command."""

import argparse
import codecs
import importlib
import io
import os
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from importlib.metadata import version
from typing import NoReturn

from wristrate_tools.errors import UserError

_COMMANDS = {
    "replay": "run the whole firmware on a simulated watch",
    "analyze": "find the beats, rates, ectopics and ST levels of recordings",
    "convert": "write a recording as WFDB, EDF, CSV or WAV",
    "sim": "serve the watch to a browser",
    "flash": "install the firmware on a board",
    "image": "write one file with MicroPython and the firmware, to drag onto a new board",
    "selftest": "check a newly built watch",
    "pull": "copy recordings off the watch",
    "stream": "record live over USB or Bluetooth",
    "phone": "serve the phone's page, or write it for any HTTPS host",
    "score": "measure accuracy on the public databases",
    "data": "download the public databases",
}
# These have drafts and temporary files to remove if they are stopped.
_TIDY_WHEN_STOPPED = ("analyze", "convert", "replay")
_PLAIN_SPELLINGS = {"µ": "u", "μ": "u", "±": "+/-", "×": "x", "–": "-", "…": "..."}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}; see {self.prog} --help\n")


def _respell(error: UnicodeError) -> tuple[str | bytes, int]:
    """Stands in for a character that the console lacks."""
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    if "\udc80" <= character <= "\udcff":
        # A byte of a file's name, which goes out as it came in.
        return character.encode(errors="surrogateescape"), error.start + 1
    escaped = character.encode("ascii", "backslashreplace").decode()
    return _PLAIN_SPELLINGS.get(character, escaped), error.start + 1


def _suit_any_console() -> None:
    codecs.register_error("respell", _respell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="respell")


@contextmanager
def _unwinding_when_stopped() -> Iterator[None]:
    """SIGTERM, or a closed terminal, then ends the work as Ctrl-C does."""
    stops = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    # One that is ignored, as under nohup, stays so. Only the main thread may take any.
    is_main = threading.current_thread() is threading.main_thread()
    taken = [stop for stop in stops if is_main and signal.getsignal(stop) == signal.SIG_DFL]
    for stop in taken:
        signal.signal(stop, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        for stop in taken:
            signal.signal(stop, signal.SIG_DFL)


def main(argv: Sequence[str] | None = None) -> int:
    _suit_any_console()
    arguments = list(sys.argv[1:] if argv is None else argv)
    parser = _Parser(prog="wristrate", description="A wrist ECG heart-rate monitor.")
    parser.add_argument("--version", action="version", version=version("wristrate"))
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in _COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        # Only the chosen command is imported, as some pull in slow libraries.
        if arguments[:1] == [name]:
            module = importlib.import_module(f"wristrate_tools.commands.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    args = parser.parse_args(arguments)
    try:
        with _unwinding_when_stopped() if args.command in _TIDY_WHEN_STOPPED else nullcontext():
            status = int(args.run(args))
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader has gone, as with `| head`; keep the exit from flushing again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except UserError as error:
        print(f"wristrate: {error}", file=sys.stderr)
        return 1
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        print(f"wristrate: {place}{error.strerror or error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return status
