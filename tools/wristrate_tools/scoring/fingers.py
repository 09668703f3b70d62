"""The computer on short recordings from the hands, which have no labels on their beats."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from tqdm import tqdm

from wristrate_tools.playback.analysis import analyze
from wristrate_tools.scoring.beats import per_cent
from wristrate_tools.scoring.databases import FINGERS, cinc_classes, is_tuning, load, record_names
from wristrate_tools.scoring.markdown_table import table

ALL_FINGERS = (*FINGERS, "cinc2017-hard")
_GROUPS = {
    "wrist": "ECG-ID wrists",
    "N": "CinC 2017, normal (N)",
    "A": "CinC 2017, class A",
    "O": "CinC 2017, other rhythm (O)",
    "~": "CinC 2017, too noisy",
}

_KINDS_METHOD = """\
Short recordings, from their first beat. Their beats have no labels, but few normal recordings
should have a ventricular one. A record of class O may have one, or another oddity."""
_IRREGULAR_METHOD = """\
The first 30 s of each CinC 2017 recording, those of cinc2017-hard too. A shorter recording has no
epoch, and is not judged. Irregular is a share of those judged. Class A should be, and class N
should not."""


class Outcome(NamedTuple):
    """`group` is a CinC class, or "wrist". `irregular` is that of the first epoch."""

    group: str
    tuning: bool
    kinds: Counter[str]
    has_epoch: bool
    irregular: bool | None


class Shares(NamedTuple):
    """In per cent."""

    with_ventricular: float
    ventricular: float
    unknown: float
    judged: float
    judged_if_long: float
    irregular: float


def outcomes(database: str, names: Iterable[str] = ()) -> list[Outcome]:
    """Of the named records, or of all."""
    results = []
    for name in tqdm(names or record_names(database), database, leave=False, disable=None):
        found = analyze(load(database, name).recording())
        results.append(
            Outcome(
                cinc_classes(database)[name] if database in ALL_FINGERS else "wrist",
                is_tuning(database, name),
                Counter(beat.kind for beat in found.beats),
                bool(found.epochs),
                found.epochs[0].irregular if found.epochs else None,
            )
        )
    return results


def shares(results: Iterable[Outcome], group: str) -> Shares:
    chosen = [result for result in results if result.group == group]
    kinds = sum((result.kinds for result in chosen), Counter[str]())
    verdicts = [result.irregular for result in chosen if result.irregular is not None]
    return Shares(
        per_cent(sum(result.kinds["ventricular"] > 0 for result in chosen), len(chosen)),
        per_cent(kinds["ventricular"], kinds.total()),
        per_cent(kinds["unknown"], kinds.total()),
        per_cent(len(verdicts), len(chosen)),
        per_cent(len(verdicts), sum(result.has_epoch for result in chosen)),
        per_cent(sum(verdicts), len(verdicts)),
    )


def section() -> str:
    results = [result for database in ("ecgiddb", *ALL_FINGERS) for result in outcomes(database)]
    halves = {
        "tuning": [result for result in results if result.tuning],
        "test": [result for result in results if not result.tuning],
        "all": results,
    }
    kinds, rhythms = [], []
    for group, title in _GROUPS.items():
        for half, part in halves.items():
            figures = [f"{share:.1f}".replace("nan", "–") for share in shares(part, group)]
            kinds.append([title, half, *figures[:3]])
            if group != "wrist":
                rhythms.append([title, half, *figures[3:]])
    kind_heads = ["With a ventricular beat, %", "Beats ventricular, %", "Beats unknown, %"]
    rhythm_heads = ["Judged, %", "Judged if 30 s long, %", "Irregular, %"]
    return "\n\n".join(
        [
            _KINDS_METHOD,
            table(["Recordings", "Part", *kind_heads], kinds),
            "## Irregular rhythm",
            _IRREGULAR_METHOD,
            table(["Recordings", "Part", *rhythm_heads], rhythms),
        ]
    )
