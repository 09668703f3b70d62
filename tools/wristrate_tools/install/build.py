"""Compiles the firmware for one board."""

import subprocess
import tempfile
from pathlib import Path

import mpy_cross

from wristrate_tools.errors import UserError
from wristrate_tools.install.boards import BoardFacts
from wristrate_tools.install.linker import link
from wristrate_tools.paths import FIRMWARE_MAIN, FIRMWARE_PACKAGE


def firmware_sources(board: BoardFacts) -> dict[str, str]:
    """The source of each module, by its dotted name."""
    paths = {f"wristrate.{path.stem}": path for path in sorted(FIRMWARE_PACKAGE.glob("*.py"))}
    paths["wristrate"] = paths.pop("wristrate.__init__")
    del paths["wristrate.board"]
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
        options = [f"-march={board.architecture}", "-s", f"{path}.py"]
        files[f"{path}.mpy"] = _compile(name, source, options)
    return files


def _compile(name: str, source: str, options: list[str]) -> bytes:
    with tempfile.TemporaryDirectory(prefix="wristrate-") as folder:
        path = Path(folder) / f"{name}.py"
        path.write_text(source, "utf-8")
        process = mpy_cross.run(*options, str(path), stderr=subprocess.PIPE, text=True)
        _, complaint = process.communicate()
        if process.returncode:
            raise UserError(f"{name} does not compile: {' '.join(complaint.split())}")
        return path.with_suffix(".mpy").read_bytes()
