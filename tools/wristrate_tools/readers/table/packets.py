"""Logs with a packet of successive samples in each row, as Bluetooth loggers write them."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain

import numpy as np

from wristrate_tools.readers.source import Values

_FEWEST_SAMPLES = 4
_FEWEST_ROWS = 4
_ROWS_JUDGED = 500
_LONGEST_ROW = 3000
_NUMBER = r"[-+]?\d++(?:\.\d*+)?+(?:[eE][-+]?\d++)?+"
# Beside another cell, numbers that quotes, brackets or a separator of their own hold together.
_PACKET = re.compile(
    r'(?:(?<=(?P<outer>[,;\t]))|^(?=["\[]))(?P<open> ?"?[\[(]? *)'
    rf"(?P<samples>{_NUMBER}(?P<inner>[,;| ]) *{_NUMBER}(?:(?P=inner) *{_NUMBER})*+)"
    r'(?: *[\])])?"?(?=(?(outer)(?:(?P=outer)|\s*$)|(?<=["\]])[,;\t]))'
)


def one_sample_to_a_row(blocks: Iterator[str]) -> Iterator[str]:
    """If a cell holds a packet, each row is repeated for each of its samples."""
    first = next(blocks, "")
    lines = first.split("\n", _ROWS_JUDGED)[:-1]
    packets = [_samples(cell) for line in lines if (cell := _packet_in(line))]
    width = min(map(len, packets[1:-1]), default=0)
    if len(packets) < max(_FEWEST_ROWS, len(lines) / 3) or width < _FEWEST_SAMPLES:
        return chain([first], blocks)
    # Of packets that differ in length, only the two ends are compared.
    ends = [row[: width // 2] + row[width // 2 - width :] for row in packets[1:-1]]
    if not rows_join(np.array(ends, float)):
        return chain([first], blocks)
    return ("\n".join(map(_spread, block.split("\n"))) for block in chain([first], blocks))


def _packet_in(line: str) -> re.Match[str] | None:
    cells = _PACKET.finditer(line) if len(line) < _LONGEST_ROW else ()
    return next(
        (cell for cell in cells if cell["open"].strip() or cell["inner"] != cell["outer"]), None
    )


def _samples(cell: re.Match[str]) -> list[str]:
    return cell["samples"].replace(cell["inner"], " ").split()


def _spread(line: str) -> str:
    if not (cell := _packet_in(line)):
        return line
    before, after = line[: cell.start()], line[cell.end() :]
    return "\n".join(before + sample + after for sample in _samples(cell))


def numbered_columns(names: Sequence[str], sample: Mapping[int, Values]) -> tuple[int, ...]:
    """Columns such as sample_0 to sample_15, if they hold one signal and not a lead each."""
    stems = {i: re.sub(r"\d+", "#", names[i]) for i in sample if re.search(r"\d", names[i])}
    for stem, count in Counter(stems.values()).most_common(1):
        numbers = {
            i: [*map(int, re.findall(r"\d{1,9}", names[i]))] for i in stems if stems[i] == stem
        }
        columns = tuple(sorted(numbers, key=numbers.__getitem__))
        table = np.column_stack([sample[index] for index in columns])
        if count >= _FEWEST_SAMPLES and len(table) >= _FEWEST_ROWS and rows_join(table):
            return columns
    return ()


def rows_join(table: Values) -> bool:
    """Whether each row goes on where the one before ends."""
    # Where a row lasts whole cycles of the mains, hum hides the join; row less row has none.
    return _steps_agree(table, 0.95) or _steps_agree(np.diff(table, axis=0), 0.6)


def _steps_agree(table: Values, most: float) -> bool:
    """The step from a row's end to the next row is like those along it, not those down it."""
    across, down = (mean_size(np.diff(table, axis=axis)) for axis in (1, 0))
    wrap = mean_size(table[1:, 0] - table[:-1, -1])
    return wrap < most * down and wrap / 2 < across < 2 * wrap


def mean_size(values: Values) -> float:
    present = values[~np.isnan(values)]
    return float(np.abs(present).mean()) if len(present) else 0.0
