"""The settings.json on a board."""

import json
import sys
from collections.abc import Sequence
from typing import Any

from mpremote.transport_serial import SerialTransport

from wristrate.settings import Settings
from wristrate.settings_file import FILE
from wristrate_tools.errors import UserError
from wristrate_tools.install.boards import BoardFacts, board_facts, board_names
from wristrate_tools.install.copy import installed_board_file
from wristrate_tools.install.heap import check_heap

# Older firmware refuses a file that names these, so they are left out while they are off.
_NEWER_SWITCHES = ("guided", "clock", "phone")


def read_settings(board: SerialTransport) -> dict[str, Any]:
    """What the file holds, unchecked; ValueError if that is not a JSON object."""
    if not board.fs_exists(FILE):
        return {}
    settings = json.loads(board.fs_readfile(FILE).decode())
    if not isinstance(settings, dict):
        raise ValueError("it is not a JSON object")
    return settings


def merged_settings(board: SerialTransport, changes: dict[str, Any]) -> dict[str, Any]:
    """The board's settings with the changes made; a UserError if the watch would refuse them."""
    try:
        settings = {**read_settings(board), **changes}
        Settings(**settings)
    except (TypeError, ValueError) as error:
        raise UserError(
            f"{FILE} on the board: {error}; "
            "correct it with wristrate flash --set, or start afresh with --default-settings"
        ) from None
    return settings


def check_settings(facts: BoardFacts, settings: dict[str, Any]) -> None:
    """A UserError if they ask for what this board lacks."""
    for setting in ("radio", "phone"):
        if settings.get(setting) and not facts.radio:
            able = " or ".join(name for name in board_names() if board_facts(name).radio)
            raise UserError(
                f"the setting {setting} needs a Bluetooth radio, and {facts.name} has none; "
                f"use --set {setting}=false, or the board {able}"
            )


def is_new(board: SerialTransport) -> bool:
    """Whether it has neither settings nor any release of the firmware."""
    return not (
        board.fs_exists(FILE) or board.fs_exists("wristrate") or installed_board_file(board)
    )


def first_settings(
    facts: BoardFacts, version: Sequence[int], changes: dict[str, Any]
) -> dict[str, Any]:
    """Those of board.toml with the changes made, if this version of MicroPython has room."""
    settings = facts.settings | changes
    try:
        check_heap(facts, version, settings)
    except UserError as error:
        check_heap(facts, version, changes)
        print(f"warning: {error}. For now, only what --set names is on", file=sys.stderr)
        return changes
    return settings


def as_file(settings: dict[str, Any]) -> bytes:
    kept = {name: value for name, value in settings.items() if value or name not in _NEWER_SWITCHES}
    return json.dumps(kept).encode()


def write_settings(board: SerialTransport, settings: dict[str, Any]) -> None:
    """By way of a rename, so that a power cut leaves the old settings or the new."""
    text = as_file(settings)
    board.fs_writefile(f"{FILE}.new", text)
    if board.fs_readfile(f"{FILE}.new") != text:
        raise UserError(f"{FILE} was damaged on its way to the board; try another cable")
    board.exec(f"import os; os.rename('{FILE}.new', '{FILE}')")
