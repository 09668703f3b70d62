"""wristrate pull"""

import argparse
import sys
from pathlib import Path

from mpremote.transport_serial import SerialTransport
from tqdm import tqdm

from wristrate_tools.commands.arrival import announce
from wristrate_tools.device import pull, usb
from wristrate_tools.errors import UserError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", nargs="?", type=Path, default=Path("recordings"), help="default: %(default)s")
    add("--port", help=usb.PORT_HELP)
    add("--remove", action="store_true", help="remove each from the watch once it is verified")


def run(args: argparse.Namespace) -> int:
    if args.folder.exists() and not args.folder.is_dir():
        raise UserError(f"{args.folder}: it is not a folder; name a folder to copy into")
    status = 0
    with usb.connect(args.port) as board:
        sizes = pull.list_recordings(board)
        if not sizes:
            print("The watch has no recordings. wristrate flash --set record=true turns them on.")
            return 0
        args.folder.mkdir(parents=True, exist_ok=True)
        for name, size in sizes.items():
            try:
                _pull(board, name, size, args)
            except UserError as error:
                print(f"wristrate: {error}", file=sys.stderr)
                status = 1
    return status


def _pull(board: SerialTransport, name: str, size: int, args: argparse.Namespace) -> None:
    removal = ", removed from the watch" if args.remove else ""
    if size:
        with tqdm(
            desc=name, total=size, unit="B", unit_scale=True, leave=False, disable=None
        ) as bar:
            path, copied = pull.copy_recording(
                board, name, args.folder, lambda done, _: bar.update(done - bar.n)
            )
    if args.remove:
        board.fs_rmfile(f"{pull.FOLDER}/{name}")
    if size:
        announce(path, ("copied and verified" if copied else "already here") + removal)
    else:
        print(f"{name}: empty, as the power went within its first seconds; not copied{removal}")
