"""Whether the parts that are turned on fit a board's heap."""

from collections.abc import Sequence
from typing import Any

from wristrate_tools.errors import UserError
from wristrate_tools.install.boards import BoardFacts

# Until this release the nRF52840 has no ROM partition, so all that is imported takes heap.
_RUNS_IN_PLACE = (1, 28)


def check_heap(facts: BoardFacts, version: Sequence[int], settings: dict[str, Any]) -> None:
    """`version` is MicroPython's."""
    if facts.chip != "nRF52840" or tuple(version) >= _RUNS_IN_PLACE:
        return
    judging = [name for name in ("guided", "computer") if settings.get(name)]
    keeping = [name for name in ("record", "radio", "phone", "clock") if settings.get(name)]
    if judging and keeping:
        raise UserError(
            f"MicroPython {version[0]}.{version[1]} has too little memory for {judging[0]} with "
            f"{keeping[0]}; install 1.28 or later from {facts.download}, or turn one of them off"
        )
