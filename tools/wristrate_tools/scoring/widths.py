"""The width of the usual beat against LUDB's cardiologists."""

from typing import NamedTuple

import numpy as np

from wristrate.computer.result import WIDE_MS
from wristrate_tools.playback.analysis import analyze
from wristrate_tools.scoring.databases import database_folder, record_names
from wristrate_tools.scoring.markdown_table import halves, table
from wristrate_tools.signals.recording import Recording

_METHOD = """\
`qrs_ms` is compared with the median width that LUDB's cardiologists marked in Lead I. They had all
twelve leads before them, and a QRS can start or end flat in one."""


class Width(NamedTuple):
    marked_ms: float
    ours_ms: int | None


def marked_lead(name: str, lead: str = "i") -> tuple[Recording, float] | None:
    """One lead of a LUDB record, with the median width of its QRS if any was marked."""
    import wfdb

    path = str(database_folder("ludb") / name)
    # The headers' gains are wrong: the digital values are µV.
    signal = wfdb.rdrecord(path, channel_names=[lead], physical=False)
    marks = wfdb.rdann(path, lead)
    symbols = "".join(marks.symbol)
    starts = np.array([n for n in range(len(symbols)) if symbols.startswith("(N)", n)], int)
    if not len(starts):
        return None
    samples = np.median(marks.sample[starts + 2] - marks.sample[starts])
    return Recording.from_array(signal.d_signal[:, 0] / 1000, signal.fs), 1000 * samples / signal.fs


def measure() -> dict[str, Width]:
    marked = {name: marked_lead(name) for name in record_names("ludb")}
    return {name: Width(its[1], analyze(its[0]).qrs_ms) for name, its in marked.items() if its}


def errors_ms(widths: list[Width]) -> list[float]:
    return [each.ours_ms - each.marked_ms for each in widths if each.ours_ms]


def section() -> str:
    rows = []
    for half, part in halves("ludb", measure()):
        errors = np.array(errors_ms(part))
        wide = [(each.ours_ms or 0) >= WIDE_MS for each in part if each.marked_ms >= WIDE_MS]
        narrow = [(each.ours_ms or 0) >= WIDE_MS for each in part if each.marked_ms < WIDE_MS]
        rows.append(
            [
                half,
                f"{len(errors)} of {len(part)}",
                f"{abs(errors).mean():.1f}",
                f"{errors.mean():+.1f}",
            ]
            + [f"{sum(called)} of {len(called)}" for called in (wide, narrow)]
        )
    heads = [
        "Part",
        "With a width",
        "Mean error, ms",
        "Bias, ms",
        "Wide, called so",
        "Narrow, called wide",
    ]
    return f"{_METHOD}\n\n{table(heads, rows)}"
