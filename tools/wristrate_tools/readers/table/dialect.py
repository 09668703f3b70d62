"""How a file writes its rows, and their rewriting with commas and decimal points."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, zip_longest

from wristrate_tools.readers import labels
from wristrate_tools.readers.table import cells

# The Arduino IDE's serial monitor puts this after its time stamp.
_ARROW = " -> "
_LABEL = re.compile(r"(?<![\w.])>?[^\W\d](?:[\w()\[\]/+-]| (?=[^\W\d]|[(\[]))* ?[:=] *(?=[-+.\d!])")
# A labelled figure on a line of its own, such as "BPM: 72", or a comment, is not a sample.
_MESSAGE = re.compile(r"^(?:[\d:.]+ -> )?>?[^\W\d][\w ]*[:=] *[-+.\d].*\n?", re.M)
_COMMENT = re.compile(r"^(?:#(?![A-Z/0]+[!?]?(?:[,;\t]|$))|```).*\n?", re.M)
_QUOTED = re.compile(r'"([^"\n]*)"')
_NUMBER_WITH_COMMA = re.compile(r"[-+]?(\d[\d.]*,\d+(e[-+]?\d+)?|\d+(,\d{3})+(\.\d+)?)", re.I)
_QUOTED_ROW = r'^"[^"]*"$|"[(\[]?([-+\d.e]+[,; ]+){3}'
# A cell of several numbers, which is not one number with spaces between its thousands.
_SPACED_NUMBERS = r"(^|,)(?![-+]?\d{1,3}( \d{3})+(\.\d+)?(,|$))[-+\d.]+([ \t]+[-+\d.]+)+ *(,|$)"
_BRACKETED = r"^\s*[(\[]|\[[-+\d.]+[, ]"
_BRACKETS = str.maketrans("", "", "()[]")


@dataclass(frozen=True)
class Dialect:
    """`fractions` are the fields that only continue the one before, after a decimal comma.

    `quoted_rows` says that quotes enclose whole rows or lists of samples, and not single cells.
    `spaced` says that spaces between numbers separate them, beside the separator.
    """

    separator: str = ","
    decimal_comma: bool = False
    grouping: str = ""
    quoted_commas: bool = False
    bracketed: bool = False
    labels: tuple[str, ...] = ()
    fractions: tuple[int, ...] = ()
    quoted_rows: bool = False
    spaced: bool = False

    def tidy(self, text: str) -> str:
        """Rewrite whole lines. Each step is skipped where it can be, as files are long."""
        text = self.bare(text)
        if self.grouping and not self.quoted_commas:
            # The point after a clock's seconds is no such mark.
            text = re.sub(
                rf"(?<=\d)(?<!:\d\d){re.escape(self.grouping)}(?=\d{{3}}(?!\d))", "", text
            )
        if self.separator != ",":
            text = text.replace(",", "." if self.decimal_comma else " ")
        if self.separator == " ":
            text = _without_padding(text.replace(_ARROW, " ").replace("\t", " "))
        text = text.replace(_ARROW, ",").replace(self.separator, ",")
        if self.spaced:
            text = re.sub(r"(?<=\d)[ \t]+(?=[-+.]?\d)", ",", text)
        for field in reversed(self.fractions):
            text = re.sub(rf"(?m)^((?:[^,\n]*,){{{field - 1}}}[^,\n]*), ?(?=\d)", r"\1.", text)
        return text

    def bare(self, text: str) -> str:
        """Without comments, labels, quotes and brackets."""
        if "#" in text or "`" in text:
            text = _COMMENT.sub("", text)
        for label in sorted(self.labels, key=len, reverse=True):
            text = text.replace(label, "")
        if (":" in text or "=" in text) and _has_letters(text):
            text = _MESSAGE.sub("", text)
        if '"' in text:
            text = text.replace('\n""\n', "\n!\n").replace('\n""\n', "\n!\n")
            if not self.quoted_rows:
                text = _cells_with(self.separator).sub(self._as_one_cell, text)
            text = text.replace('"', "")
        if "\\" in text:
            # Python's way of printing the bytes from a serial port.
            text = text.replace("b'", "").replace("\\r", "").replace("\\n'", "")
        return text.translate(_BRACKETS) if self.bracketed else text

    def _as_one_cell(self, match: re.Match[str]) -> str:
        """A comma becomes a point, which suits a number or a time and does a note no harm."""
        cell = match[0].replace(self.grouping, "") if self.grouping else match[0]
        return cell.replace(self.separator, "." if self.separator == "," else "_")


def _cells_with(separator: str) -> re.Pattern[str]:
    """Finds the quoted cells that have the separator in them."""
    mark = re.escape(separator)
    return re.compile(
        rf'"(?<![^{mark}\n ]")(?:[^"{mark}\n]++|"")*+{mark}(?:[^"\n]++|"")*+"(?![^{mark}\n ])'
    )


def _has_letters(text: str) -> bool:
    """Other than those of dates and exponents. This is far quicker than looking for messages."""
    return bool(text.encode(errors="replace").translate(None, b"0123456789+-.,;:>!TZe \t\n"))


def _without_padding(text: str) -> str:
    while "  " in text:
        text = text.replace("  ", " ")
    return text.replace("\n ", "\n").replace(" \n", "\n").strip(" ")


def sniff(lines: list[str], earlier: Sequence[str] = ()) -> Dialect:
    """The dialect of some lines from the body of a file. The `earlier` may include its header."""
    text = "\n".join(lines) + "\n"
    dialect = Dialect(labels=_usual_labels(lines), bracketed=_usually(_BRACKETED, lines, 0.95))
    quoted = [cell for cell in _QUOTED.findall(text) if _NUMBER_WITH_COMMA.fullmatch(cell)]
    has_numbers = len(quoted) > len(lines) / 100
    quoted_rows = not has_numbers and _usually(_QUOTED_ROW, lines)
    unquoted = text if quoted_rows else _QUOTED.sub("0", text)
    separator = _separator(_bare_lines(replace(dialect, quoted_rows=True), unquoted))
    quoted_commas = separator == "," and has_numbers
    dialect = replace(
        dialect, separator=separator, quoted_commas=quoted_commas, quoted_rows=quoted_rows
    )
    if separator != "," or quoted_commas:
        grouping = _grouping(
            " ".join(quoted if quoted_commas else _bare_lines(dialect, text)), text
        )
        grouping = grouping or _grouping_in_a_column([*earlier, *lines], separator)
        dialect = replace(dialect, grouping=grouping, decimal_comma=grouping != ",")
    tidied = dialect.tidy(text).replace(", ", ",").splitlines()
    fractions = _fractions([line.split(",") for line in tidied])
    return replace(dialect, fractions=fractions, spaced=_usually(_SPACED_NUMBERS, tidied, 0.01))


def _bare_lines(dialect: Dialect, text: str) -> list[str]:
    lines = (line.rpartition(_ARROW)[2].strip(" ") for line in dialect.bare(text).split("\n"))
    return [line for line in lines if line]


def _usually(pattern: str, lines: list[str], share: float = 0.5) -> bool:
    search = re.compile(pattern).search
    return sum(bool(search(line)) for line in lines) > share * len(lines)


def _usual_labels(lines: list[str]) -> tuple[str, ...]:
    """Of lines such as "t:12,ECG:512". Where kinds of line alternate, those of the ECG."""
    kinds = Counter(tuple(dict.fromkeys(_LABEL.findall(line[:500]))) for line in lines)
    common = [kind for kind, count in kinds.most_common() if count > len(lines) / 5]
    return next((kind for kind in common if any(map(labels.is_ecg, kind))), (*common, ())[0])


def _separator(lines: list[str]) -> str:
    for separator in "\t;|":
        if _usually(re.escape(separator), lines):
            return separator
    if _usually(r"^[-+]?\d+(,\d+)?( +[-+]?\d+,\d+)+$", lines):
        return " "
    if _usually(",", lines, 0.2):
        return ","
    return " " if _usually(rf"\S +(?!{cells.UNIT_SUFFIX}$)\S", lines, 0.2) else ","


def _grouping(numbers: str, text: str) -> str:
    """The mark between thousands, where the numbers prove that there is one."""
    if re.search(r"\d,\d{3}(,\d{3}|\.\d)", numbers):
        return ","
    if re.search(r"(?<![\d.:])\d{1,3}\.\d{3}(\.\d{3}(?!\d)|,\d)", numbers):
        return "."
    # 998 beside 1,002: as decimals, the values under 1,000 would have had a comma too.
    under, over, decimal = (
        re.search(rf"(?<![\d,.]){form}", text)
        for form in (r"9\d\d\b(?![,.]\d)", r"1,0\d\d\b", r"0,\d")
    )
    return (
        ","
        if under and over and not decimal and not re.search(r",(\d\d?|\d{4,})\b", numbers)
        else ""
    )


def _grouping_in_a_column(lines: list[str], separator: str) -> str:
    """A column of whole numbers, such as 465 and 1,521, in a table with no decimals at all."""
    rows = (
        next(csv.reader([line], delimiter=separator), [])
        for line in lines
        if not _has_letters(line.replace('"', ""))
    )
    columns = [set(column) for column in zip_longest(*rows, fillvalue="")]
    for mark in ",.":
        grouped = re.compile(rf"-?[1-9]\d{{0,2}}[{mark}]\d{{3}}")
        marked = [cell for column in columns for cell in column if mark in cell]
        if mark == ".":
            marked = [cell for cell in marked if not cells.CLOCK.search(cell)]
        if all(map(grouped.fullmatch, marked)) and any(
            any(map(grouped.fullmatch, column))
            and sum(bool(re.fullmatch(r"-?\d{3}", cell)) for cell in column) >= 3
            for column in columns
        ):
            return mark
    return ""


def _fractions(rows: list[list[str]]) -> tuple[int, ...]:
    """Fields such as the 014 of 20,014, which give themselves away by their leading zeros."""
    found: list[int] = []
    width = max(map(len, rows), default=0)
    for field in range(1, width if width <= 32 else 0):
        pairs = [(row[field - 1], row[field]) for row in rows if len(row) > field and row[field]]
        whole = [
            (a, b) for a, b in pairs if re.fullmatch(r"-?(0|[1-9]\d{0,20})", a) and b.isdecimal()
        ]
        if field - 1 in found or len(whole) < max(0.95 * len(pairs), len(rows) / 2):
            continue
        padded = sum(a == "-0" or (b[0] == "0" and len(b) > 1) for a, b in whole)
        tenths = {b for _, b in whole} >= set("123456789") and all(len(b) == 1 for _, b in whole)
        is_time = all(int(b) - int(a) > 1 for (a, _), (b, _) in pairwise(whole))
        if (padded > len(whole) / 50 or (tenths and width == 2)) and not is_time:
            found.append(field)
    return tuple(found)
