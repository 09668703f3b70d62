"""A program for a flashed board, which asks it for every name that a release had there."""

import json
from collections import defaultdict
from pathlib import Path

from wristrate.legacy.names import MOVED
from wristrate_tools.install.boards import board_facts
from wristrate_tools.install.build import firmware_sources

_LISTINGS = sorted((Path(__file__).parents[1] / "released").glob("names-*.txt"))

# It prints the old paths that a reading loaded, then the names that are missing, then their count.
PROGRAM = """
import gc, json, sys
# As the RP2040's board has it, since this loads every module there is.
gc.threshold(24_000)
import wristrate_board, wristrate.watch
old_paths, modules = json.loads(open("names").read())
loaded = [name for name in old_paths if name in sys.modules]
missing, count = [], 0
while modules:
    module, names = modules.pop(0)
    found = __import__(module, None, None, ["_"])
    for name in names.split():
        count += 1
        owner, _, member = name.rpartition(".")
        if not hasattr(getattr(found, owner) if owner else found, member):
            missing.append([module, name])
print(json.dumps([loaded, missing, count]))
"""


def program_files(board):
    sources = firmware_sources(board_facts(board))
    modules, path = defaultdict(set), []
    for line in "".join(listing.read_text("utf-8") for listing in _LISTINGS).splitlines():
        path[len(line) - len(line.lstrip()) :] = [line.strip().partition("(")[0]]
        if path[0].partition(".")[0] == "wristrate" and _was_flashed(path, sources):
            modules[path[0]].add(".".join(path[1:]))
    names = [[module, " ".join(sorted(names))] for module, names in modules.items()]
    old_paths = [old for old in MOVED if old in sources]
    return {"names": json.dumps([old_paths, names]).encode(), "main.py": PROGRAM.encode()}


def _was_flashed(path, sources):
    """No board had the protocols of `board`, and each has only its own chip's modules."""
    if path[0] == "wristrate.board.interface":
        return False
    if path[0] == "wristrate.board":
        return len(path) < 3
    return path[0] in sources or not ("nrf" in path[0] or "radio" in path[0])
