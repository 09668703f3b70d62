"""Numbers and clock times from tidied text: comma-separated, with decimal points."""

import csv
import io
import math
import re
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from wristrate_tools.readers.source import Values

CLOCK = re.compile(r"(?<![\d:+])(?:(\d{1,3}):)?(\d{1,2}):(\d\d)(?:[.:](\d{1,9}))?(?![\d:])")
MISSING = re.compile(r"(?i)!+|-*|[+-]?(nan|inf(inity)?)|n/?a|null|none|#\S+|.*leads?[ _-]?off.*")
UNIT_SUFFIX = r"(?:[mµμun]?[sVv]|sec)"

_NUMBER = re.compile(
    rf"(\()?([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)(?(1)\)|(-)?) ?{UNIT_SUFFIX}?"
)
_GROUPING = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")
_LONGEST_CLOCK = 48
_MOST_CLOCK_FORMS = 64


def number(cell: str) -> float:
    """NaN for whatever is not a number."""
    match = _NUMBER.fullmatch(_GROUPING.sub("", cell.strip(" \t'")))
    if not match:
        return math.nan
    return -float(match[2]) if match[1] or match[3] else float(match[2])


def clock_times(cells: Sequence[str]) -> Values:
    """Seconds since midnight. The date is not read, so its form does not matter."""
    try:
        raw = np.array(cells, f"S{_LONGEST_CLOCK}")
    except UnicodeEncodeError:
        raw = np.array([cell.encode(errors="replace") for cell in cells], f"S{_LONGEST_CLOCK}")
    width = max(1, int(np.strings.str_len(raw).max(initial=0)))
    codes = raw.view(np.uint8).reshape(-1, _LONGEST_CLOCK)[:, :width]
    is_digit = codes - np.uint8(ord("0")) < 10
    # Cells with their digits in the same places are read together.
    forms = np.where(is_digit, np.uint8(ord("0")), codes).view(f"S{width}")[:, 0]
    seconds = np.full(len(raw), np.nan)
    left = np.flatnonzero((codes == ord(":")).any(axis=1))
    for _ in range(_MOST_CLOCK_FORMS):
        if not len(left):
            break
        form = forms[left[len(left) // 2]]
        alike = forms[left] == form
        rows, left = left[alike], left[~alike]
        if match := CLOCK.search(form.decode("latin-1")):
            weights = np.zeros(width)
            units = (3600, 60, 1, 10.0 ** -len(match[4] or ""))
            for group, unit in enumerate(units, 1):
                start, stop = match.span(group)
                weights[start:stop] = unit * 10.0 ** np.arange(stop - start)[::-1]
            places = np.flatnonzero(weights)
            seconds[rows] = (codes[rows][:, places] - ord("0")) @ weights[places]
    return seconds


def columns(text: str, wanted: Collection[int], clocks: Collection[int]) -> dict[int, Values]:
    """The wanted columns of each line that is not empty. Lines may be of any width."""
    import pandas as pd

    # A full first row sets the width, whatever rows come after it.
    width = max(wanted) + 1
    table = pd.read_csv(
        io.BytesIO((",".join("0" * width) + "\n" + text).encode(errors="replace")),
        header=None,
        usecols=sorted(wanted),
        dtype=dict.fromkeys(set(clocks) & set(wanted), object),
        na_values={index: ["!", "", "nan", "NaN"] for index in wanted if index not in clocks},
        keep_default_na=False,
        quoting=csv.QUOTE_NONE,
        skipinitialspace=True,
        index_col=False,
        low_memory=False,
    )
    return {
        index: (
            clock_times(table[index].to_numpy()) if index in clocks else _numbers(table[index])
        )[1:]
        for index in wanted
    }


def _numbers(column: Any) -> Values:
    if column.dtype.kind in "iuf":
        values = column.to_numpy(float)
    else:
        codes, distinct = column.factorize(use_na_sentinel=False)
        values = np.array([number(str(cell)) for cell in distinct.tolist()])[codes]
    return np.where(np.isfinite(values), values, np.nan)
