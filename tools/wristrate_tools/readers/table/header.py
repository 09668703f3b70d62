"""The facts in the lines above a table. Nothing else of them is kept, as they may name a person."""

import csv
import re

from wristrate_tools.readers import labels, leads
from wristrate_tools.readers.table import cells

_NUMBER = r"(\d+(?:[.,]\d+)?(?:e[+-]?\d+)?)"
_HERTZ = (
    r"(k?)(?:hz|hertz|herc|herz|sps|samples? ?(?:/|per) ?s|гц|герц|ヘルツ|赫|헤르츠|هرتز|הרץ|เฮิรตซ์)"
)
_RATE_KEY = (
    r"(?:sampl\w*[ _-]?(?:rate|freq[a-z]*)|(?<![a-z])(?:fs|sr|srate|sfreq)(?![a-z])|abtast[a-z]+"
    r"|messrate|echantillonnage|muestreo|campionamento|amostragem|^\W*(?:rate|frequency))"
)
_NOT_THE_RATE = re.compile(r"filt|notch|mains|pass|cut|band|power|line freq|netz|heart|pulse|bpm")
_INTERVAL = (
    rf"(?:interval|period|delta.?[tx])\W{{1,6}}{_NUMBER} ?(m?)s",
    rf"{_NUMBER} ?(m?)s(?:ec)?/sample",
    # With no unit, as LabVIEW has it.
    r"^\W*(?:delta.?[tx]|dt)\W{1,3}(0[.,]0\d+|\d[.,]\d+e-0?[2-5])()(?![\d ]*[a-zμ])",
)
_MOST_NAME_ROWS = 5
_ROW_KEY = re.compile(r"(?i)\w*(title|name|range|value)=")
_OTHER_UNIT = re.compile(r"\W*|[mnuμ]?s|sec\w*|.*:ss.*|unit\w*|bpm|k?g|m")
# Only names made of these words are repeated to the user.
_PLAIN_WORD = re.compile(
    r"e[ck]g\d*|lead|ch(annel)?\d*|(ml)?i{1,3}|av[rlf]|[avio]\d{1,2}|\d{1,2}|raw|filtered|value|"
    r"signal|cardiac|voltage|measurement|time|timestamp|zeit|phone|sensor|[mnuμ]?s|nseq|index|sample|[xyz]"
)


def sample_rate(lines: list[str]) -> float | None:
    lines = [labels.fold(line) for line in lines]
    for line in lines:
        if match := re.search(rf"{_RATE_KEY}(?:[ _(\[]*(k?)hz)?[^\w]{{1,8}}{_NUMBER} ?(k?)", line):
            return _decimal(match[2], bool(match[1] or match[3]))
    lines = [line for line in lines if not _NOT_THE_RATE.search(line)]
    for line in lines:
        if match := re.search(rf"(?<![\d.]){_NUMBER}[ _]*{_HERTZ}", line):
            return _decimal(match[1], bool(match[2]))
        for pattern in _INTERVAL:
            if (match := re.search(pattern, line)) and (
                period := float(match[1].replace(",", "."))
            ):
                return (1000 if match[2] else 1) / period
    # An Apple export in a language not known here: its rate is the only such figure.
    for line in lines if units(lines) == "uV" else ():
        if match := re.fullmatch(r'\D+[,;\t]"?(5[01]\d(?:[.,]\d+)?)\D+', line):
            return _decimal(match[1], False)
    return None


def _decimal(text: str, is_kilo: bool) -> float:
    if not is_kilo and re.fullmatch(r"[1-9][.,]\d{3}", text):
        return float(text[0] + text[2:])
    return float(text.replace(",", ".")) * (1000 if is_kilo else 1)


def units(lines: list[str]) -> str | None:
    """From a line such as "Unit,µV", in any language."""
    for line in reversed(lines):
        match = re.search(r"(?i)\bunits?\W{1,5}([^\s,;\"]+)", line)
        if match and (unit := labels.unit_named(match[1])):
            return unit
        fields = [field for field in re.split(r"[,;\t:=]", line) if field.strip(' "')]
        for field in fields if len(fields) <= 3 else ():
            # A lone V may be an initial.
            if (unit := labels.unit_named(field)) in ("uV", "mV"):
                return unit
    return None


def column_names(lines: list[str], separator: str, width: int, numeric: int = 0) -> list[str]:
    """A name for each column, empty if it has none. A row of units is joined to the names.

    Only the first `numeric` columns need be named, if that is given: the rest may be one note.
    """
    if names := _opensignals_names("\n".join(lines)):
        return (names + [""] * width)[:width]
    # Some programs leave the name of the first or last column out.
    fewest = max(min(width - 1, numeric or width), min(width, 2))
    rows: list[list[str]] = []
    for line in [line for line in lines if line.strip(' \t,;"')][-_MOST_NAME_ROWS:]:
        row = _keyed_row(line, separator, width) or split(line, separator, width)
        is_whole = (
            len(row) >= fewest and not _states_the_lead(row) and (width > 1 or _is_lone_name(row))
        )
        row = (row * is_whole + [""] * width)[:width]
        if rows and all(map(_is_unit_or_empty, row)) and is_whole:
            row = [f"{name} {unit}".strip() for name, unit in zip(rows.pop(), row, strict=True)]
        rows.append(row)
    # A bad first row or a remark may stand between the names and the samples.
    return next(filter(_names_a_signal, reversed(rows)), rows[-1] if rows else [""] * width)


def _keyed_row(line: str, separator: str, width: int) -> list[str]:
    """Such as LabChart's "ChannelTitle=", with a cell for each channel but none for the time.

    Of a range such as "2.000 mV", only the unit is kept.
    """
    key, *row = split(line, separator, width) or [""]
    if not _ROW_KEY.fullmatch(key) or not 0 < len(row) >= width - 2:
        return []
    row = [re.sub(r"^(\*|[-+]?[\d.,]+)( |$)", "", cell) for cell in row]
    return ([""] * width + row)[-width:]


def _names_a_signal(row: list[str]) -> bool:
    is_fact = any(re.search(r"[:=] ?[-\d]", cell) for cell in row)
    return not is_fact and any(labels.is_ecg(cell) or labels.unit_in(cell) for cell in row)


def _states_the_lead(row: list[str]) -> bool:
    """Such as "Lead,Lead I", which is a fact and not the names of two columns."""
    filled = [cell for cell in row if cell]
    is_pair = len(filled) == 2 and len(labels.words(filled[0])) == 1
    return is_pair and not leads.in_label(filled[0]) and bool(leads.in_header([" ".join(filled)]))


def _is_lone_name(row: list[str]) -> bool:
    """Above a single column, a name is hard to tell from a title or a fact."""
    return labels.is_ecg(row[0]) or (
        len(row) == 1 and len(labels.words(row[0])) <= 3 and not re.search(r"[:=]", row[0])
    )


def _is_unit_or_empty(cell: str) -> bool:
    bare = labels.fold(cell).strip("()[]'\" ")
    return bool(labels.unit_named(bare) or _OTHER_UNIT.fullmatch(bare))


def split(line: str, separator: str, width: int) -> list[str]:
    line = re.sub(r"^\s*[#%]+\s*", "", line)
    if match := re.match(rf"{cells.CLOCK.pattern} -> ", line):
        return ["time", *split(line[match.end() :], separator, width - 1)]
    spaced = re.findall(r'"[^"]*"|\S+(?: [(\[]\S*[)\]])?', line)
    if separator in " \t" and not re.search(r"[,;]", line):
        tabbed = line.count("\t") + 1
        if (separator, tabbed) == (" ", 1) or 1 < tabbed < width == len(spaced):
            return [cell.strip('"') for cell in spaced]
    if separator not in line:
        separator = next((mark for mark in "\t;," if mark in line), ",")
    row = next(csv.reader([line[:10_000]], delimiter=separator, skipinitialspace=True), [])
    if len(row) == 1 < width:
        row = row[0].split(separator)
    while len(row) > width and not row[-1].strip():
        row.pop()
    return [cell.strip(" '") for cell in row]


def _opensignals_names(text: str) -> list[str]:
    """Each device lists its columns, and which sensor is on each of its labelled ones."""

    def lists(key: str) -> list[list[str]]:
        found = re.findall(rf'(?i)"{key}"+:\s*\[([^\]]*)\]', text)
        return [re.findall(r'"([^",;\t]+)"', items) for items in found]

    names = []
    for device, columns in enumerate(lists("column")):
        ports, sensors = ((*lists(key)[device:], [])[0] for key in ("label", "sensor"))
        sensor_on = dict(zip(ports, sensors, strict=False))
        names += [f"{column} {sensor_on.get(column, '')}".strip() for column in columns]
    return names


def shown(name: str) -> str:
    """The name, if it is surely a column's and not a person's."""
    is_plain = all(
        _PLAIN_WORD.fullmatch(word) or labels.unit_named(word) or labels.is_not_ecg(word)
        for word in labels.words(name)
    )
    return name if is_plain and labels.words(name) else ""
