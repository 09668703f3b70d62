"""Where a file's table begins, and what its first rows hold."""

import math
import re
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from wristrate_tools.readers import evidence, other_kinds
from wristrate_tools.readers.source import Unreadable, Values
from wristrate_tools.readers.table import cells, header, odd_rows
from wristrate_tools.readers.table.dialect import Dialect, sniff

_SNIFFED_LINES = 1000
_SNIFFED_CHARACTERS = 100_000
_MOST_HEAD_BLOCKS = 8
# So many rows in a row mark the end of the header.
_RUN = 5
_MOST_COLUMNS = 256
_ROWS_FOR_DECIMALS = 100
_DIGIT = re.compile(r"\d")
_DECIMAL_COMMA = re.compile(r"-?\d+(, ?\d+)?,?")


@dataclass(frozen=True)
class Layout:
    """`sample` has the first rows of each column; only the stamps, if there are too many columns.

    `body` gives the tidied text of all the rows, once. `first_row` is as it was written.
    """

    header: list[str]
    names: list[str]
    clocks: frozenset[int]
    sample: dict[int, Values]
    is_ragged: bool
    body: Iterator[str]
    first_row: str = ""


def discover(blocks: Iterator[str]) -> Layout:
    lines = _head(blocks)
    numbered = [line for line in lines if _DIGIT.search(line)]
    if not numbered:
        raise _no_samples(lines)
    # The later lines are clear of the header.
    sniffed = _spread(numbered[min(len(numbered) // 2, _SNIFFED_LINES) :])
    other_kinds.refuse_by_lines(sniffed)
    dialect = sniff(sniffed, _spread(numbered[:_SNIFFED_LINES]))
    if _is_one_column_of_microvolts(lines, sniffed):
        dialect = replace(dialect, fractions=(1,))
    rows = [row for line in sniffed if (row := _row(line, dialect))]
    clocks, numeric = _kinds_of_column(rows)
    fractional = _fractional_columns(rows[:_ROWS_FOR_DECIMALS])
    start = _first_row(lines, dialect, clocks, numeric, fractional) if clocks or numeric else None
    if start is None:
        raise _no_samples(lines)

    width = sorted(map(len, rows))[len(rows) * 49 // 50]
    first = dialect.tidy("\n" + "\n".join(lines[start:]))
    body = chain([first], (dialect.tidy("\n" + block) for block in blocks))
    if width > _MOST_COLUMNS:
        _refuse_rows_as_signals(lines[start:], dialect)
        sample = _stamps_of_long_lines(first, clocks)
        return Layout(
            lines[:start],
            [""] * len(sample),
            clocks & set(sample),
            sample,
            True,
            body,
            lines[start],
        )
    names = header.column_names(lines[:start], dialect.separator, width, max(clocks | numeric) + 1)
    if dialect.labels:
        names = _labelled_names(sniffed, dialect, names)
    sample = {i: odd_rows.inner(v) for i, v in cells.columns(first, range(width), clocks).items()}
    is_ragged = max(Counter(map(len, rows)).values()) < 0.8 * len(rows)
    return Layout(lines[:start], names, clocks, sample, is_ragged, body, lines[start])


def _is_one_column_of_microvolts(lines: list[str], sniffed: list[str]) -> bool:
    """As Apple writes them with a decimal comma: "Unit,µV", and then rows such as -79,875."""
    first = next((n for n, line in enumerate(lines) if _DECIMAL_COMMA.fullmatch(line)), 0)
    above = [line for line in lines[:first] if line.strip(" ,")]
    rows = [line for line in sniffed if _DECIMAL_COMMA.fullmatch(line)]
    return (
        header.units(above[-1:]) == "uV"
        and len(rows) > 0.95 * len(sniffed)
        and any(row.startswith("-") and "," in row for row in rows)
        # A time that starts before zero has the same form.
        and not evidence.rises(np.array([float(row.partition(",")[0]) for row in rows]))
    )


def _stamps_of_long_lines(text: str, clocks: frozenset[int]) -> dict[int, Values]:
    """Their first column, if it is a clock, or rises to far above the samples beside it."""
    starts = "\n".join(line[:_MOST_COLUMNS] for line in text.split("\n"))
    first, second = cells.columns(starts, [0, 1], clocks).values()
    stands_apart = 0 in clocks or first.max() > 10 * np.abs(second).max()
    return {0: first} if len(first) > 2 and stands_apart and evidence.rises(first) else {}


def _refuse_rows_as_signals(lines: list[str], dialect: Dialect) -> None:
    """A long line that only rises is a row of times, which would be read as samples."""
    for line in lines[:2]:
        steps = np.diff([cells.number(cell) for cell in _row(line, dialect)[1:_MOST_COLUMNS]])
        if len(steps) > _RUN and np.all(steps > 0):
            raise Unreadable("its times and values are in rows of their own; save them as columns")


def _head(blocks: Iterator[str]) -> list[str]:
    """The first lines; more of them if the lead is off at first."""
    text = ""
    for _ in range(_MOST_HEAD_BLOCKS):
        text += next(blocks, "")
        if len(_DIGIT.findall(text, max(0, len(text) - 50_000))) > 5000:
            break
    return text.split("\n")


def _spread(lines: list[str]) -> list[str]:
    """Lines from all over the head, in order, and not too much text."""
    lines = [line[:_SNIFFED_CHARACTERS] for line in lines[:: len(lines) // _SNIFFED_LINES | 1]]
    return lines[: max(1, len(lines) * _SNIFFED_CHARACTERS // sum(map(len, lines)))]


def _row(line: str, dialect: Dialect) -> list[str]:
    text = dialect.tidy(line[:_SNIFFED_CHARACTERS]).rstrip(", \t")
    return [cell.strip() for cell in text.split(",")] if text else []


def _is_number(cell: str) -> bool:
    return not math.isnan(cells.number(cell))


def _kinds_of_column(rows: list[list[str]]) -> tuple[frozenset[int], frozenset[int]]:
    """Those that usually hold clock times, and those that usually hold numbers."""
    clocks: Counter[int] = Counter()
    numbers: Counter[int] = Counter()
    for row in rows:
        for index, cell in enumerate(row[:_MOST_COLUMNS]):
            numbers[index] += _is_number(cell)
            clocks[index] += bool(cells.CLOCK.search(cell))
    half = len(rows) / 2
    return (
        frozenset(index for index, count in clocks.items() if count > half),
        frozenset(index for index, count in numbers.items() if count > half),
    )


def _first_row(
    lines: list[str],
    dialect: Dialect,
    clocks: frozenset[int],
    numeric: frozenset[int],
    fractional: set[int],
) -> int | None:
    def is_data(row: list[str]) -> bool:
        held = [row[index] for index in numeric if index < len(row)]
        has_clock = any(cells.CLOCK.search(row[index]) for index in clocks if index < len(row))
        if not all(_is_number(cell) or cells.MISSING.fullmatch(cell) for cell in held):
            return False
        return has_clock or any(map(_is_number, held)) or all(map(_is_marked_missing, row))

    start, run = None, 0
    for number, line in enumerate(lines):
        if not (row := _row(line, dialect)):
            continue
        if not run and (_names_a_clock(row, clocks) or _numbers_columns(row, fractional)):
            start = None
        elif is_data(row):
            start, run = number if start is None else start, run + 1
            if run == _RUN or len(row) > _MOST_COLUMNS:
                break
        elif run < 2 and not (
            len(row) > 1 and all(map(_DIGIT.search, row)) and any(map(_is_number, row))
        ):
            start, run = None, 0
        else:
            # A bad cell among the first rows is not the header.
            start, run = number if start is None else start, max(0, run - 1)
    return start


def _names_a_clock(row: list[str], clocks: frozenset[int]) -> bool:
    """A word above the clock times makes it a row of names, though the others be numbers."""
    above = [row[index] for index in clocks if index < len(row)]
    return (
        bool(above)
        and not any(cells.CLOCK.search(cell) or cells.MISSING.fullmatch(cell) for cell in above)
        and any(map(str.isalpha, "".join(above)))
    )


def _numbers_columns(row: list[str], fractional: Collection[int]) -> bool:
    """Such as the 0,1,2 of pandas, above columns whose own values are seldom whole."""
    named = {index: cells.number(cell) for index, cell in enumerate(row) if cell}
    counts = any(list(named.values()) == list(range(n, n + len(named))) for n in (0, 1))
    return counts and len(named) > 1 and all(index in fractional for index in named)


def _fractional_columns(rows: list[list[str]]) -> set[int]:
    counts = Counter(
        index
        for row in rows
        for index, cell in enumerate(row[:_MOST_COLUMNS])
        if cells.number(cell) % 1 > 0
    )
    return {index for index, count in counts.items() if count > len(rows) / 2}


def _is_marked_missing(cell: str) -> bool:
    return bool(cells.MISSING.fullmatch(cell)) and not cell.startswith("--")


def _labelled_names(lines: list[str], dialect: Dialect, above: list[str]) -> list[str]:
    """Each label names the column in which its value ends up."""
    line = next(line for line in lines if all(label in line for label in dialect.labels))
    names = list(above)
    for label in dialect.labels:
        column = len(_row(line[: line.index(label)] + "0", dialect)) - 1
        if 0 <= column < len(names):
            names[column] = label.strip(">:= ")
    return names


def _no_samples(lines: list[str]) -> Unreadable:
    if not any(line.strip() for line in lines):
        return Unreadable("it is empty; record or export it again")
    if np.mean([line.strip() == "!" for line in lines]) > 0.5:
        return Unreadable("every sample is marked lead-off; check the electrodes and record again")
    return Unreadable("it holds no samples, as no column is numeric; export the ECG as CSV or EDF")
