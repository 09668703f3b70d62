"""A table in which each row holds a whole recording, as Withings exports it, or a whole lead."""

import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from wristrate_tools.readers import dates, evidence, labels, leads, sample_rate
from wristrate_tools.readers.source import Request, Source, Values
from wristrate_tools.readers.table import cells, header, text
from wristrate_tools.readers.table.dialect import sniff

# A row that lasts less could give no reading by itself, and is a packet of a longer recording.
_SHORTEST_S = 6
_FEWEST_CHARACTERS = 1200
# A longer line is a whole log, and is streamed.
_MOST_CHARACTERS = 1 << 24
_MOST_HEADER_LINES = 50
_MOST_FACTS = 64
_ROWS_JUDGED = 4
_LIST = re.compile(r'"\[?([^"]{1000,}?)\]?"|\[([^\]]{1000,})\]')
_LABEL = re.compile(r'"?([^\W\d][^,;\t"]*)"?[,;\t]')


class _Row(NamedTuple):
    """`facts` are its cells, by the names of their columns."""

    label: str
    facts: dict[str, str]
    samples: str


def open_long_rows(path: Path, request: Request) -> Source | None:
    """The row that --signal names, or else the first. None if the table is not of this kind."""
    above: list[str] = []
    for line in islice(_lines(path), _MOST_HEADER_LINES):
        if len(line) >= _FEWEST_CHARACTERS and len(re.findall(r"\d+", line[:20_000])) > 500:
            break
        above += [line] * bool(line.strip())
    else:
        return None
    longest = max(islice(_rows(path, above), _ROWS_JUDGED), key=lambda row: len(row.samples))
    fs = _stated_rate(longest, above) or request.fs
    values = _values(longest)
    if not fs or len(values) < _SHORTEST_S * fs:
        return None
    if evidence.rises(_values(_row(line, above))) or evidence.rises(values):
        return None
    names = [row.label for row in _rows(path, above)]
    if len(names) < 2 and len(longest.facts) < 2:
        return None

    shown = [header.shown(name) for name in names]
    if request.signal is None:
        index = labels.default_ecg(names) or 0
    else:
        index = labels.find(request.signal, names, shown)
    row = next(islice(_rows(path, above), index, None))
    request.notes.append(f"row {labels.describe(index, shown[index])}")
    if request.signal is None and len(names) > 1:
        request.warnings.append(
            f"it holds {len(names)} recordings or leads, one to a row, and only one is read; "
            f"choose with --signal, from 0 to {len(names) - 1}"
        )
    fs = sample_rate.settle(request, header=_stated_rate(row, above))
    facts = [fact for fact in row.facts.values() if fact is not row.samples]
    units = labels.unit_in(row.label) or header.units([*above, *facts])
    dated = [f"{name}: {fact}" for name, fact in row.facts.items() if fact is not row.samples]
    request.recorded, request.lead = dates.in_header(dated), leads.in_label(row.label)
    values = _values(row)
    return Source(fs, len(values), lambda start, stop: values[start:stop], units)


def _lines(path: Path) -> Iterator[str]:
    held = ""
    for block in text.blocks(path):
        *whole, held = (held + block).split("\n")
        yield from whole
        if len(held) > _MOST_CHARACTERS:
            return
    yield held


def _rows(path: Path, above: list[str]) -> Iterator[_Row]:
    lines = islice(filter(str.strip, _lines(path)), len(above), None)
    return (_row(line, above) for line in lines if len(line) >= _FEWEST_CHARACTERS)


def _row(line: str, above: list[str]) -> _Row:
    # A recording that failed leaves a short row, which is not the names.
    above = [title for title in above if not re.match(r'"?\d', title)]
    title = above[-1] if above else ""
    separator = max(",;\t", key=title.count)
    names = header.column_names(above, separator, title.count(separator) + 1)
    if listed := _LIST.search(line):
        fields = header.split(line.replace(listed[0], "*"), separator, len(names))
        fields = [listed[1] or listed[2] if field == "*" else field for field in fields]
    elif 2 < len(names) <= min(_MOST_FACTS, line.count(separator) + 1):
        fields = line.split(separator, len(names) - 1)
    else:
        label = _LABEL.match(line)
        return _Row(label[1], {}, line[label.end() :]) if label else _Row("", {}, line)
    facts = dict(zip(names, fields, strict=False))
    samples = max(fields, key=len)
    return _Row(next((name for name in facts if facts[name] is samples), ""), facts, samples)


def _stated_rate(row: _Row, above: list[str]) -> float | None:
    rates = (sample_rate.in_field(name, cells.number(cell)) for name, cell in row.facts.items())
    return next(filter(None, rates), None) or header.sample_rate(above)


def _values(row: _Row) -> Values:
    tidied = sniff([row.samples[:100_000]]).tidy(row.samples.strip())
    return cells.columns(tidied.replace(",", "\n"), [0], [])[0]
