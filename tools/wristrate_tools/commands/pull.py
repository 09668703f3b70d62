"""wristrate pull"""

import argparse
import contextlib
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

from mpremote.transport_serial import SerialTransport
from tqdm import tqdm

from wristrate.sampling import SAMPLE_HZ
from wristrate_tools.commands.arrival import announce
from wristrate_tools.device import flash_chip, pull, stored, usb
from wristrate_tools.device.clock import set_clock
from wristrate_tools.errors import UserError
from wristrate_tools.formats.wrr import Contents
from wristrate_tools.playback import headlines
from wristrate_tools.playback.results import BY_CODE
from wristrate_tools.report.summary import length_in_words, printable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", nargs="?", type=Path, default=Path("recordings"), help="default: %(default)s")
    add("--port", help=usb.PORT_HELP)
    add = parser.add_mutually_exclusive_group().add_argument
    add("--remove", action="store_true", help="remove each from the watch once it is verified")
    add("--list", action="store_true", help="only list them, with their dates and results")
    add(
        "--reformat",
        action="store_true",
        help="after copying, save the whole flash chip as chip.img, and then empty it",
    )


def run(args: argparse.Namespace) -> int:
    if args.folder.exists() and not args.folder.is_dir():
        raise UserError(f"{args.folder}: it is not a folder; name a folder to copy into")
    with usb.connect(args.port) as board:
        state = flash_chip.open_chip(board)
        status = _each_recording(board, _list if args.list else _pull, args)
        if args.reformat:
            _reformat(board, state, args.folder)
        elif state in flash_chip.WARNINGS:
            print(f"warning: {flash_chip.WARNINGS[state]}", file=sys.stderr)
        # Last, so that no fault of the clock's stands between the user and the recordings.
        if said := set_clock(board):
            print(said)
    return status


def _each_recording(
    board: SerialTransport,
    action: Callable[[SerialTransport, str, int, argparse.Namespace], None],
    args: argparse.Namespace,
) -> int:
    """A damaged file or folder is reported, and the rest are still dealt with."""
    faults: list[UserError] = []
    sizes = stored.sizes(board, faults.append)
    if not sizes and not faults:
        print("The watch has no recordings. wristrate flash --set record=true turns them on.")
    for name, size in sizes.items():
        try:
            action(board, name, size, args)
        except UserError as error:
            faults.append(error)
    for fault in faults:
        print(f"wristrate: {fault}", file=sys.stderr)
    return 1 if faults else 0


def _list(board: SerialTransport, name: str, size: int, args: argparse.Namespace) -> None:
    ends = stored.read_ends(board, name)
    length = length_in_words(ends.length / SAMPLE_HZ) if ends and ends.ended else "cut short"
    print(f"{name}: {length}, {size:,} bytes", *_date_and_result(ends), sep="; ")


def _pull(board: SerialTransport, name: str, size: int, args: argparse.Namespace) -> None:
    removal = ", removed from the watch" if args.remove else ""
    if size:
        facts = _date_and_result(stored.read_ends(board, name))
        args.folder.mkdir(parents=True, exist_ok=True)
        with _progress(name, size) as progress:
            path, copied = pull.copy_recording(board, name, args.folder, progress)
    if args.remove:
        stored.remove(board, name)
    if size:
        outcome = ("copied and verified" if copied else "already here") + removal
        announce(path, "; ".join([*facts, outcome]))
    else:
        print(f"{name}: empty, as the power went within its first seconds; not copied{removal}")


def _date_and_result(ends: Contents | None) -> list[str]:
    facts = []
    if ends and ends.start:
        facts.append(f"{ends.start:%Y-%m-%d %H:%M}")
    if ends and ends.outcome and ends.outcome.result in BY_CODE:
        rate = f", {ends.outcome.bpm} bpm" if ends.outcome.bpm else ""
        code = ends.headline.code if ends.headline else 0
        facts.append(headlines.BY_CODE.get(code, BY_CODE[ends.outcome.result]) + rate)
    return facts


def _reformat(board: SerialTransport, state: str | None, folder: Path) -> None:
    if state is None:
        raise UserError("this board or its firmware has no flash chip; leave out --reformat")
    if state in ("silent", "protected"):
        raise UserError(f"nothing was reformatted: {flash_chip.WARNINGS[state]}")
    folder.mkdir(parents=True, exist_ok=True)
    with _progress("chip.img", None) as progress:
        path = stored.write_new(folder / "chip.img", flash_chip.read_chip(board, progress))
    flash_chip.format_chip(board)
    print(f"{printable(str(path))}: all that the flash chip held; the chip is now empty")


@contextlib.contextmanager
def _progress(name: str, size: int | None) -> Iterator[Callable[[int, int], object]]:
    with tqdm(desc=name, total=size, unit="B", unit_scale=True, leave=False, disable=None) as bar:

        def advance(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        yield advance
