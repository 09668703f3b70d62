"""A file's text, whatever its encoding and line ends."""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path

from wristrate_tools.readers import other_kinds
from wristrate_tools.readers.source import Unreadable

_BLOCK = 1 << 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CODE_PAGES = ["cp1252", "cp1251", "cp932", "gb18030", "cp950", "cp949"]
# A quoted cell with line breaks in it. The limit bounds what two stray quotes can swallow.
_LONGEST_NOTE = 400
_BROKEN_CELL = re.compile(
    rf'"(?<![^,;\t|\n]")(?:[^"\n]++|"")*+\n(?:[^"]|""){{0,{_LONGEST_NOTE}}}+"(?![^,;\t|\n])'
)
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x1a\x1c-\x1f]")
_NOISE = re.compile(r"\x1b\[[0-9;]*[A-Za-z]|[\x00\x1a\ufeff\u200b-\u200f\u202a-\u202e\u061c]")
_LOOK_ALIKES = str.maketrans("\u2212\u2013\u00a0\u202f\u066b，；．－", "--  .,;.-")


def blocks(path: Path) -> Iterator[str]:
    """The text in pieces that end with a line or, in a very long line, with a value.

    A line break within a quoted cell becomes a space.
    """
    with path.open(encoding=_encoding(path), errors="replace") as file:
        held = ""
        while text := file.read(_BLOCK):
            text = held + text
            end = len(text)
            if '"' in text:
                text = _BROKEN_CELL.sub(lambda cell: cell[0].replace("\n", " "), text)
                # The last lines may hold the start of such a cell.
                end = text.rfind("\n", 0, -_LONGEST_NOTE) + 1 or end
            # Empty lines stay with the line after them, so that a run of them is seen whole.
            cut = text.rfind("\n", 0, end) + 1 or max(map(text.rfind, " ,;\t")) + 1
            if not cut and len(text) > 2 * _BLOCK:
                raise _binary()
            if text[cut - 1] == "\n" and (filled := len(text[:cut].rstrip("\n"))):
                cut = filled + 1
            held = text[cut:]
            if cut:
                yield _plain(text[:cut])
        if held:
            yield _plain(held)


def _plain(text: str) -> str:
    if not text.isascii():
        return _NOISE.sub("", text).translate(_LOOK_ALIKES)
    return _NOISE.sub("", text) if any(mark in text for mark in "\x1b\x00\x1a") else text


def _encoding(path: Path) -> str:
    with path.open("rb") as file:
        start = file.read(1 << 16)
    encoding = next((name for mark, name in _MARKS if start.startswith(mark)), None)
    # Unmarked UTF-16 has a NUL in every second byte.
    even, odd = (2 * start[offset::2].count(0) / len(start) for offset in (0, 1))
    if not encoding and abs(even - odd) > 0.8:
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    # A card that lost power leaves NULs after the text.
    text = start.decode(encoding or "latin-1", "replace").rstrip("\0")
    if not text or len(_CONTROLS.findall(text)) > len(text) / 25:
        raise _binary()
    other_kinds.refuse_by_text(text.replace("\r", "\n"))
    return encoding or _unmarked_encoding(start)


def _unmarked_encoding(start: bytes) -> str:
    """Only a header's words depend on it, so a wrong guess cannot change a sample."""
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeDecodeError:
        from charset_normalizer import from_bytes

        # A few words are too little to go on, but the micro sign tells the code pages apart.
        for page in _CODE_PAGES:
            if any(
                len(unit) > 1 and unit in start
                for unit in (f"{micro}V".encode(page, "ignore") for micro in "µμ")
            ):
                return page
        words = b"\n".join(line for line in start.splitlines() if not line.isascii())
        guess = from_bytes(words, cp_isolation=_CODE_PAGES).best()
        return guess.encoding if guess else "cp1252"
    return "utf-8"


def _binary() -> Unreadable:
    return Unreadable(
        "it is binary, and of no known kind; if it is a WFDB signal file, put its .hea beside it, "
        "or else export it as CSV or EDF"
    )
