"""Each headline's words and advice. The phone's page reads the same table."""

import json
from pathlib import Path
from typing import NamedTuple

_TABLE = Path(__file__).parents[1] / "phone" / "static" / "headlines.json"

# The headlines that are no result.
PAUSE = "pause"
VENTRICULAR_RUN = "ventricular run"
DROPPED_BEATS = "dropped beats"
SLOW = "slow"
FAST = "fast"
EXTRA_BEATS = "extra beats"
WIDE_BEATS = "wide beats"


class Wording(NamedTuple):
    """`code` is the firmware's. A headline has several rows if its advice depends on the rate."""

    code: int | None
    headline: str
    sign: str | None
    title: str
    meaning: str
    advice: str
    lowest_bpm: int = 0
    highest_bpm: int = 0xFFFF


WORDINGS = [Wording(**row) for row in json.loads(_TABLE.read_text("utf-8"))]
BY_CODE = {row.code: row.headline for row in WORDINGS if row.code}


def wording(headline: str, bpm: int | None) -> Wording:
    """`bpm` is the rate that the headline is about."""
    return next(
        row
        for row in WORDINGS
        if row.headline == headline and row.lowest_bpm <= (bpm or 0) <= row.highest_bpm
    )
