"""The boards that can be flashed: each folder of boards/ with a board.toml."""

import tomllib
from dataclasses import dataclass, field
from pathlib import Path

from wristrate_tools.errors import UserError
from wristrate_tools.paths import BOARDS


@dataclass(frozen=True)
class BoardFacts:
    """docs/adding-a-board.md explains the fields."""

    name: str
    chip: str
    architecture: str
    oldest_micropython: list[int]
    download: str
    radio: bool = False
    only_by_name: bool = False
    settings: dict[str, int] = field(default_factory=dict, hash=False)

    @property
    def source_name(self) -> str:
        """How tracebacks name the board's file. Its compiled form thus tells which board it is."""
        return f"boards/{self.name}/wristrate_board.py"

    @property
    def source(self) -> Path:
        return BOARDS / self.name / "wristrate_board.py"


def board_names() -> list[str]:
    return sorted(path.parent.name for path in BOARDS.glob("*/board.toml"))


def board_facts(name: str) -> BoardFacts:
    if name not in board_names():
        raise UserError(f"{name} is not a known board; choose from {', '.join(board_names())}")
    return BoardFacts(name, **tomllib.loads((BOARDS / name / "board.toml").read_text("utf-8")))
