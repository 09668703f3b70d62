"""Joins the package's modules in the one file that `wristrate.board.nrf.packed` reads."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Collection

from mpremote.romfs import VfsRomWriter

PATH = "wristrate/modules.pack"
HEADER_BYTES = 32

_READERS = ("wristrate/__init__.mpy", "wristrate/pack_file.mpy")
_MARK = b"wristrate"
_NUMBER_BYTES = 4
# Their indexes lie apart, as under this folder, so that the usual ones are short.
_OLD_PATHS = "/old paths"
_TOP = ""


def pack(files: dict[str, bytes], old_paths: Collection[str]) -> dict[str, bytes]:
    """The same files, with all of the package in the pack but what reads it."""
    loose, modules = {}, {}
    for path, data in files.items():
        if path.startswith("wristrate/") and path not in _READERS:
            modules[path.removeprefix("wristrate")] = data
        else:
            loose[path] = data
    old = {path.removeprefix("wristrate") for path in old_paths}
    writer = VfsRomWriter()
    # A folder is searched from its beginning.
    _write_folder(writer, _TOP, dict(sorted(modules.items(), key=lambda item: item[0] in old)))
    image = bytes(writer.finalise())
    starts = {name: HEADER_BYTES + image.index(data) for name, data in modules.items()}
    indexes, top = _indexes(starts, old, HEADER_BYTES + len(image))
    name = (_MARK + hashlib.sha256(image).digest())[: HEADER_BYTES - _NUMBER_BYTES]
    return loose | {PATH: name + _number(top) + image + indexes}


def _write_folder(writer: VfsRomWriter, folder: str, modules: dict[str, bytes]) -> None:
    for path, data in modules.items():
        parent, _, name = path.rpartition("/")
        if parent == folder:
            writer.mkfile(name, data)
        elif name == "__init__.mpy" and _parent(parent) == folder:
            writer.opendir(parent.rpartition("/")[2])
            _write_folder(writer, parent, modules)
            writer.closedir()


def _indexes(starts: dict[str, int], old: Collection[str], at: int) -> tuple[bytes, int]:
    """One for each folder, to be placed at `at`, and where the top folder's then begins."""
    indexes: defaultdict[str, dict[str, int]] = defaultdict(dict)
    for name, start in starts.items():
        _enter(indexes, f"{_OLD_PATHS}{name}" if name in old else name, start)
    joined = b""
    # The deepest first, since its parent's index says where it begins.
    for folder in sorted(indexes, key=len, reverse=True):
        begins = at + len(joined)
        text = json.dumps(indexes[folder], separators=(",", ":")).encode()
        joined += _number(len(text)) + text
        _enter(indexes, folder, begins)
    return joined, begins


def _enter(indexes: defaultdict[str, dict[str, int]], path: str, start: int) -> None:
    folder, _, name = path.rpartition("/")
    indexes[folder][name] = start


def _parent(name: str) -> str:
    return name.rpartition("/")[0]


def _number(value: int) -> bytes:
    return value.to_bytes(_NUMBER_BYTES, "little")
