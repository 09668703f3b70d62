"""Compiles the firmware for one board."""

import subprocess
import tempfile
from pathlib import Path

import mpy_cross

from wristrate_tools.errors import UserError
from wristrate_tools.install.boards import BoardFacts
from wristrate_tools.paths import FIRMWARE_MAIN, FIRMWARE_PACKAGE


def build(board: BoardFacts) -> dict[str, bytes]:
    """The files that go on the board, by their paths there."""
    sources = {f"wristrate/{path.name}": path for path in sorted(FIRMWARE_PACKAGE.glob("*.py"))}
    del sources["wristrate/board.py"]
    sources[board.source.name] = board.source
    files = {
        name.removesuffix(".py") + ".mpy": compile_module(name, path.read_text("utf-8"), board)
        for name, path in sources.items()
    }
    return {**files, "main.py": FIRMWARE_MAIN.read_bytes()}


def compile_module(name: str, source: str, board: BoardFacts) -> bytes:
    with tempfile.TemporaryDirectory(prefix="wristrate-") as folder:
        path = Path(folder) / "module.py"
        path.write_text(source, "utf-8")
        options = ["-O3", f"-march={board.architecture}", "-s", Path(name).stem]
        process = mpy_cross.run(*options, str(path), stderr=subprocess.PIPE, text=True)
        _, complaint = process.communicate()
        if process.returncode:
            raise UserError(f"{name} does not compile: {' '.join(complaint.split())}")
        return path.with_suffix(".mpy").read_bytes()
