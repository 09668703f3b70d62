"""wristrate image"""

import argparse
import json
import sys
from pathlib import Path

from wristrate.settings_file import FILE
from wristrate_tools.commands.options import parse_settings
from wristrate_tools.errors import UserError, check_folder_of
from wristrate_tools.install import stock_image, uf2
from wristrate_tools.install.board_settings import as_file, check_settings, first_settings
from wristrate_tools.install.boards import board_facts, board_names
from wristrate_tools.install.build import build
from wristrate_tools.install.heap import check_heap
from wristrate_tools.install.whole_image import whole_image


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("output", metavar="OUT.uf2", type=Path, help="the file to write")
    add("--board", required=True, metavar="NAME", help=" or ".join(board_names()))
    add("--micropython", type=Path, metavar="STOCK.uf2", help="its own image (default: download)")
    add(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="change a setting",
    )
    add("--force", action="store_true", help="replace OUT even if it is not an earlier image")


def run(args: argparse.Namespace) -> int:
    board = board_facts(args.board)
    settings = parse_settings(args.set)
    check_settings(board, settings)
    _check_destination(args.output, args.force)
    source = args.micropython or stock_image.find(board)
    stock = stock_image.load(source, board)
    version = [int(part) for part in stock.version.split(".")]
    settings = settings or first_settings(board, version, {})
    check_heap(board, version, settings)
    if args.output.exists() and args.output.samefile(source):
        raise UserError(f"{args.output}: it is also the stock image; give OUT another name")
    files = build(board) | ({FILE: as_file(settings)} if settings else {})
    _write(args.output, whole_image(stock, files))
    print(f"{args.output}: MicroPython {stock.version} and the firmware for {board.name}")
    if settings:
        print("settings:", *(f"{name}={json.dumps(value)}" for name, value in settings.items()))
    print(f"{stock.port.entering_bootloader}, and copy the file to the drive that appears.")
    print(
        "warning: copying it erases the board's settings and recordings; "
        "wristrate flash keeps them, and wristrate pull saves the recordings",
        file=sys.stderr,
    )
    return 0


def _check_destination(path: Path, force: bool) -> None:
    check_folder_of(path)
    if path.exists() and not path.is_file():
        raise UserError(f"{path}: it exists and is not a file; give OUT a name such as watch.uf2")
    if path.exists() and not force and not _is_replaceable(path):
        raise UserError(
            f"{path}: it exists and is not an earlier image; give another name, or --force"
        )


def _is_replaceable(path: Path) -> bool:
    """An empty file, or an image with this firmware in it, which can be made again."""
    content = path.read_bytes()
    try:
        return any(b"wristrate_board" in sector for sector in uf2.decode(content).sectors.values())
    except ValueError:
        return not content


def _write(path: Path, image: bytes) -> None:
    """In place: on a board's own drive there is nothing left to rename."""
    try:
        path.write_bytes(image)
    except OSError as error:
        # Half an image would leave a board without a working MicroPython.
        if not isinstance(error, PermissionError):
            path.unlink(missing_ok=True)
        raise UserError(f"{path}: {error.strerror}; write it somewhere else") from None
