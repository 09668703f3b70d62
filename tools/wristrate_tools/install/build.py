"""Compiles the firmware for one board."""

import subprocess
import tempfile
from pathlib import Path

import mpy_cross

from wristrate_tools.errors import UserError
from wristrate_tools.install.boards import BoardFacts
from wristrate_tools.install.linker import link
from wristrate_tools.paths import FIRMWARE_MAIN, FIRMWARE_PACKAGE

# A module named `nrf_...` is for the chips whose names begin so.
_CHIP_FAMILIES = ("nrf", "rp2")
_FOR_THE_TYPE_CHECKER = ("board",)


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
    files = {"main.py": modules.pop("main").encode()}
    for name, source in modules.items():
        path = "wristrate/__init__" if name == "wristrate" else name.replace(".", "/")
        shown = board.source_name if name == board.source.stem else f"{path}.py"
        options = [f"-march={board.architecture}", "-s", shown]
        files[f"{path}.mpy"] = _compile(name, source, options)
    return files


def _is_of_use(module: str, board: BoardFacts) -> bool:
    words = module.split("_")
    if words[0] in _CHIP_FAMILIES and not board.chip.lower().startswith(words[0]):
        return False
    return module not in _FOR_THE_TYPE_CHECKER and (board.radio or "radio" not in words)


def _compile(name: str, source: str, options: list[str]) -> bytes:
    with tempfile.TemporaryDirectory(prefix="wristrate-") as folder:
        path = Path(folder) / f"{name}.py"
        path.write_text(source, "utf-8")
        process = mpy_cross.run(*options, str(path), stderr=subprocess.PIPE, text=True)
        _, complaint = process.communicate()
        if process.returncode:
            raise UserError(f"{name} does not compile: {' '.join(complaint.split())}")
        return path.with_suffix(".mpy").read_bytes()
