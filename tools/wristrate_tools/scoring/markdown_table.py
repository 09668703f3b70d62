"""Tables for the accuracy page."""

from collections.abc import Iterable, Sequence
from typing import TypeVar

from wristrate_tools.scoring.databases import is_tuning

T = TypeVar("T")


def table(heads: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [heads, ["---"] * len(heads), *rows]
    return "\n".join(f"| {' | '.join(map(str, cells))} |" for cells in lines)


def halves(database: str, results: dict[str, T]) -> list[tuple[str, list[T]]]:
    """The results of the tuning records, of the test records, and of all."""
    tuning = {name for name in results if is_tuning(database, name)}
    return [
        ("tuning", [result for name, result in results.items() if name in tuning]),
        ("test", [result for name, result in results.items() if name not in tuning]),
        ("all", list(results.values())),
    ]
