"""The JSON file that BIDS puts beside a table, with its rate and the names of its columns."""

import json
from pathlib import Path

from wristrate_tools.readers.source import Unreadable

_MOST_BYTES = 1 << 20


def header_beside(path: Path) -> str:
    """The same facts as lines above a table would give them; none if there is no such file."""
    sidecar = path.with_name(path.name.removesuffix(".gz")).with_suffix(".json")
    if sidecar == path or not sidecar.is_file():
        return ""
    with sidecar.open("rb") as file:
        content = file.read(_MOST_BYTES)
    if b"SamplingFrequency" not in content.replace(b"\0", b""):
        return ""
    try:
        facts = json.loads(content)
        rate = f"Sample rate: {float(facts['SamplingFrequency']):.6f} Hz"
        names = [f"{name} {_units(facts.get(name))}".strip() for name in facts.get("Columns", [])]
    except (ValueError, TypeError, KeyError, RecursionError):
        raise Unreadable("the .json file beside it is damaged; mend it, or move it away") from None
    return rate + "\n" + "\t".join(names) + "\n"


def _units(column: object) -> str:
    return f"({column['Units']})" if isinstance(column, dict) and "Units" in column else ""
