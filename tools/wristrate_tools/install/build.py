"""Compiles the firmware for one board."""

import json
import subprocess
import tempfile
from functools import cache
from pathlib import Path

import mpy_cross

from wristrate_tools.errors import UserError
from wristrate_tools.install.boards import BoardFacts
from wristrate_tools.install.linker import link
from wristrate_tools.paths import FIRMWARE_MAIN, FIRMWARE_PACKAGE

# A module named `nrf_...` is for the chips whose names begin so.
_CHIP_FAMILIES = ("nrf", "rp2")
# Its file system has fewer blocks than a block for each module would need, with recordings.
_PACKED_FAMILY = "nrf"
_NEVER_IMPORTED = ("board", "packed")


def firmware_sources(board: BoardFacts) -> dict[str, str]:
    """The source of each module that the board can use, by its dotted name."""
    paths = {
        f"wristrate.{path.stem}": path
        for path in sorted(FIRMWARE_PACKAGE.glob("*.py"))
        if _is_of_use(path.stem, board)
    }
    paths["wristrate"] = paths.pop("wristrate.__init__")
    paths |= {board.source.stem: board.source, "main": FIRMWARE_MAIN}
    return {name: path.read_text("utf-8") for name, path in paths.items()}


def link_firmware(sources: dict[str, str]) -> dict[str, str]:
    """Deprecated: returns the sources unchanged."""
    return link(sources, (), set())


def build(
    board: BoardFacts, debug: bool = False, replacing: dict[str, str] | None = None
) -> dict[str, bytes]:
    """The files that go on the board, by their paths there.

    `replacing` has other source for some modules, such as a `main` that measures something.
    `debug` has no effect: every build keeps its names and line numbers.
    """
    modules = firmware_sources(board) | (replacing or {})
    own = _compile(modules.pop(board.source.stem), board.source_name, board.architecture)
    files = {"main.py": modules.pop("main").encode(), "wristrate_board.mpy": own}
    packed = board.chip.lower().startswith(_PACKED_FAMILY)
    if packed:
        modules["wristrate"] = (FIRMWARE_PACKAGE / "packed.py").read_text("utf-8")
    for name, source in modules.items():
        path = "wristrate/__init__" if name == "wristrate" else name.replace(".", "/")
        files[f"{path}.mpy"] = _compile(source, f"{path}.py", board.architecture)
    return _pack(files) if packed else files


def _pack(files: dict[str, bytes]) -> dict[str, bytes]:
    """With the package's modules in the one file that firmware/wristrate/packed.py reads."""
    loose, starts, joined = {}, {}, b""
    for path, data in files.items():
        folder, _, name = path.rpartition("/")
        if folder == "wristrate" and name != "__init__.mpy":
            starts[name] = len(joined)
            joined += data
        else:
            loose[path] = data
    return loose | {"wristrate/modules.pack": json.dumps(starts).encode() + b"\n" + joined}


def _is_of_use(module: str, board: BoardFacts) -> bool:
    words = module.split("_")
    if words[0] in _CHIP_FAMILIES and not board.chip.lower().startswith(words[0]):
        return False
    return module not in _NEVER_IMPORTED and (board.radio or "radio" not in words)


@cache
def _compile(source: str, name: str, architecture: str) -> bytes:
    """`name` is what tracebacks will call the file."""
    with tempfile.TemporaryDirectory(prefix="wristrate-") as folder:
        path = Path(folder) / Path(name).name
        path.write_text(source, "utf-8")
        options = [f"-march={architecture}", "-s", name]
        process = mpy_cross.run(*options, str(path), stderr=subprocess.PIPE, text=True)
        _, complaint = process.communicate()
        if process.returncode:
            raise UserError(f"{name} does not compile: {' '.join(complaint.split())}")
        return path.with_suffix(".mpy").read_bytes()
