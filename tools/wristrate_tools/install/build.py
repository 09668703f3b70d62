"""Compiles the firmware for one board."""

import re
import subprocess
import tempfile
from functools import cache
from pathlib import Path

import mpy_cross

from wristrate.legacy.names import MOVED, forwarding_source
from wristrate_tools.errors import UserError
from wristrate_tools.install.boards import BoardFacts
from wristrate_tools.install.pack import pack
from wristrate_tools.legacy.linker import link
from wristrate_tools.paths import FIRMWARE_MAIN, FIRMWARE_PACKAGE

# A folder `board/nrf` is for the chips whose names begin so.
_CHIP_FAMILIES = ("nrf", "rp2")
# Its file system has fewer blocks than a block for each module would need, with recordings.
_PACKED_FAMILY = "nrf"
# The modules that open the pack, by the names that they have there.
_PACK_READERS = {"wristrate": "packed.py", "wristrate.pack_file": "pack_file.py"}
# What tracebacks call a module at an old path. It has no source, and the nRF52840 little room.
_FORWARDER = "old.py"
_NEVER_IMPORTED = (
    "wristrate.board.interface",
    "wristrate.board.nrf.pack_file",
    "wristrate.board.nrf.packed",
)


def firmware_sources(board: BoardFacts) -> dict[str, str]:
    """The source of each module that the board can use, by its dotted name and by any old one."""
    paths = {_dotted(path): path for path in sorted(FIRMWARE_PACKAGE.rglob("*.py"))}
    paths = {name: path for name, path in paths.items() if _is_of_use(name, board)}
    paths |= {board.source.stem: board.source, "main": FIRMWARE_MAIN}
    sources = {name: path.read_text("utf-8") for name, path in paths.items()}
    return sources | {
        old: forwarding_source(old)
        for old, new in MOVED.items()
        if new in sources and _is_of_use(old, board)
    }


# Released name: it returns the sources unchanged.
def link_firmware(sources: dict[str, str]) -> dict[str, str]:
    return link(sources, (), set())


def build(
    board: BoardFacts, debug: bool = False, replacing: dict[str, str] | None = None
) -> dict[str, bytes]:
    """The files that go on the board, by their paths there.

    `replacing` has other source for some modules, such as a `main` that measures something.
    `debug` has no effect: every build keeps its names and line numbers.
    """
    modules = firmware_sources(board)
    for name, source in (replacing or {}).items():
        modules[MOVED.get(name, name)] = source
    own = _compile(modules.pop(board.source.stem), board.source_name, board.architecture)
    files = {"main.py": modules.pop("main").encode(), "wristrate_board.mpy": own}
    packed = board.chip.lower().startswith(_PACKED_FAMILY)
    if packed:
        folder = FIRMWARE_PACKAGE / "board" / "nrf"
        modules |= {name: (folder / f).read_text("utf-8") for name, f in _PACK_READERS.items()}
    for name, source in modules.items():
        path = _path_of(name)
        traced_as = _FORWARDER if name in MOVED else f"{path}.py"
        files[f"{path}.mpy"] = _compile(source, traced_as, board.architecture)
    return pack(files, {f"{_path_of(old)}.mpy" for old in MOVED}) if packed else files


def _dotted(path: Path) -> str:
    parts = path.relative_to(FIRMWARE_PACKAGE.parent).with_suffix("").parts
    return ".".join(parts).removesuffix(".__init__")


def _path_of(module: str) -> str:
    path = module.replace(".", "/")
    is_package = (FIRMWARE_PACKAGE.parent / path / "__init__.py").is_file()
    return f"{path}/__init__" if is_package else path


def _is_of_use(module: str, board: BoardFacts) -> bool:
    words = set(re.split(r"[._]", module))
    if any(not board.chip.lower().startswith(family) for family in words & {*_CHIP_FAMILIES}):
        return False
    if "legacy" in words:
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
