"""When a recording began. No date is better than a false one, so whatever is in doubt is None."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta

from wristrate_tools.readers import labels

_DATE = r"(?<![\d./-])(?P<date>\d{1,4}[-./]\d\d?[-./]\d{1,4})(?![\d/])"
_TIME = (
    r"(?P<time>\d\d?:\d\d?:\d\d?(?:[.,]\d+)?)(?: ?(?P<half>[ap]m))?"
    r"(?: ?(?P<zone>z\b|utc\b|[+-]\d\d:?\d\d\b))?"
)
_DATE_AND_TIME = re.compile(rf"{_DATE}(?:t|[ ,;\t\"]{{1,3}}){_TIME}", re.I)
_START = re.compile(
    r"record|start|begin|acqui|aufzeich|aufnahme|^\W*(date|time|datum)\W*(time)?\W*$"
)
_BIRTH = re.compile(r"birth|born|\bdob\b|geb|naiss|nacim|nasc")
_OTHER_EVENT = re.compile(r"(?<![a-z])end|stop|export|print|saved|modif|upload")
# Apple's form, which its exports have on one line only, whatever their language.
_APPLE = re.compile(r'[^\d,;\t]+[,;\t]"?\d{4}-\d\d-\d\d \d\d:\d\d:\d\d [+-]\d{4}\W*')
_UNIX_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_SPREADSHEET_EPOCH = datetime(1899, 12, 30)
_EARLIEST_YEAR = 1985
# Unset clocks start there, and PhysioNet's finger recordings were all moved there.
_PLACEHOLDER_YEAR = 2000
_EARLIEST_STAMP_YEAR = 2001
_FIRST_TRUE_NEW_YEAR = 2020

DAY_S = 86400


def believed(start: datetime | None) -> datetime | None:
    """Unless it is what an unset clock shows, or what hides a patient's true date."""
    if not start or start.year < _EARLIEST_YEAR or start.year == _PLACEHOLDER_YEAR:
        return None
    is_new_year = (start.month, start.day) == (1, 1)
    if is_new_year and (start.hour == 0 or start.year < _FIRST_TRUE_NEW_YEAR):
        return None
    return start if start.replace(tzinfo=None) < datetime.now() + timedelta(days=2) else None


def day_first(date: str, time: str) -> datetime | None:
    """From a format that has the day, month and year, as EDF and WFDB do."""
    try:
        day, month, year = map(int, re.split(r"[-./:]", date))
        if year < 100:
            year += 1900 if year >= _EARLIEST_YEAR % 100 else 2000
        hours, minutes, seconds = map(float, time.replace(",", ".").split(":"))
        start = datetime(year, month, day, int(hours), int(minutes)) + timedelta(seconds=seconds)
    except (ValueError, OverflowError):
        return None
    return believed(start)


def in_text(text: str) -> datetime | None:
    """The first date with a time of day, unless its day and month could be taken either way."""
    if not (match := _DATE_AND_TIME.search(text)):
        return None
    first, second, year = re.split(r"[-./]", match["date"])
    if len(first) == 4:
        day, month, year = year, second, first
    elif len(year) != 4:
        return None
    elif "." in match["date"] or int(first) > 12 or int(first) == int(second):
        day, month = first, second
    elif int(second) > 12:
        day, month = second, first
    else:
        return None
    hours, rest = match["time"].split(":", 1)
    if match["half"]:
        hours = str(int(hours) % 12 + 12 * (match["half"].lower() == "pm"))
    start = day_first(f"{day}.{month}.{year}", f"{hours}:{rest}")
    if not (start and match["zone"]):
        return start
    try:
        zone = datetime.strptime(match["zone"].upper().replace("UTC", "Z"), "%z").tzinfo
    except ValueError:
        return None
    return start.replace(tzinfo=zone)


def in_header(lines: Sequence[str]) -> datetime | None:
    """From a line that says it is the start, or from one fact named Date and one named Time."""
    lines = [labels.fold(line) for line in lines]
    for line in lines:
        key = line[: match.start()] if (match := _DATE_AND_TIME.search(line)) else ""
        is_start = _START.search(key) or _APPLE.fullmatch(line)
        if is_start and not (_BIRTH.search(key) or _OTHER_EVENT.search(key)):
            return in_text(line)
    text = "\n".join(lines)
    date, time = (
        re.search(rf'(?m)(?:^\W*|")(?:start[ _]?)?{key}[ ":=,;\t]+(?P<value>{form})', text)
        for key, form in (("date", _DATE), ("time", _TIME))
    )
    return in_text(f"{date['value']} {time['value']}") if date and time else None


def in_row(row: str, names: Sequence[str]) -> datetime | None:
    """A date of birth beside a column of times would pass for their date."""
    return None if any(_BIRTH.search(labels.fold(name)) for name in names) else in_text(row)


def of_stamp(stamp: float, seconds_per_unit: float) -> datetime | None:
    """If it counts from 1970, as computers do, or is a spreadsheet's number of days."""
    epoch = _SPREADSHEET_EPOCH if seconds_per_unit == DAY_S else _UNIX_EPOCH
    try:
        start = epoch + timedelta(seconds=round(stamp * seconds_per_unit, 3))
    except (ValueError, OverflowError):
        return None
    # Polar counts from 2000, which would come out thirty years early.
    return believed(start) if start.year >= _EARLIEST_STAMP_YEAR else None
