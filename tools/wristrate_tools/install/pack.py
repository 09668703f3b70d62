"""Joins the package's modules in the one file that `wristrate.board.nrf.packed` reads."""

import hashlib
from collections.abc import Collection

from mpremote.romfs import VfsRomWriter

PATH = "wristrate/modules.pack"
HEADER_BYTES = 32

_READERS = ("wristrate/__init__.mpy", "wristrate/pack_file.mpy")
_MARK = b"wristrate"
_NUMBER_BYTES = 4
_KEY_BYTES = 4
_START_BYTES = 3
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
    name = (_MARK + hashlib.sha256(image).digest())[: HEADER_BYTES - _NUMBER_BYTES]
    index_start = (HEADER_BYTES + len(image)).to_bytes(_NUMBER_BYTES, "little")
    return loose | {PATH: name + index_start + image + _index(starts)}


def _write_folder(writer: VfsRomWriter, folder: str, modules: dict[str, bytes]) -> None:
    for path, data in modules.items():
        parent, _, name = path.rpartition("/")
        if parent == folder:
            writer.mkfile(name, data)
        elif name == "__init__.mpy" and _parent(parent) == folder:
            writer.opendir(parent.rpartition("/")[2])
            _write_folder(writer, parent, modules)
            writer.closedir()


def _index(starts: dict[str, int]) -> bytes:
    """It is kept in the heap, so a digest stands for each path. A folder starts at 0."""
    folders = {_parent(name): 0 for name in starts if _parent(name) != _TOP}
    entries = [
        hashlib.sha256(name.encode()).digest()[:_KEY_BYTES] + start.to_bytes(_START_BYTES, "little")
        for name, start in (folders | starts).items()
    ]
    index = b"".join(entries)
    if any(index.count(entry[:_KEY_BYTES]) > 1 for entry in entries):
        raise ValueError("two paths in the pack have one key")
    return index


def _parent(name: str) -> str:
    return name.rpartition("/")[0]
