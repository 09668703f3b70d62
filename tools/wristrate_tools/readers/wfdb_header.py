"""A WFDB header, as far as the samples need it.

The wfdb package refuses a header over its date or a character in a name, and drops the µ of µV.
So the fields that matter are read here, and wfdb is handed a plain header made from them.
"""

import re
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from wristrate_tools.readers import dates
from wristrate_tools.readers.source import Unreadable

_DEFAULT_HZ = 250
_DEFAULT_GAIN = 200
_MOST_BYTES = 1 << 22
_NUMBER = r"[-+]?(?:\d+[.,]?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_RECORD_LINE = re.compile(
    rf".+?(?:/(?P<segments>\d{{1,9}}))?\s+(?P<signals>\d{{1,9}})(?!\S)"
    rf"(?:\s+(?P<fs>{_NUMBER})\S*(?:\s+(?P<frames>\d{{1,18}})(?:\.0*)?(?!\S))?)?"
)
_SEGMENT_LINE = re.compile(r"(.+?)\s+(\d{1,18})(?!\S)")
_SIGNAL_LINE = re.compile(
    r"(?P<file>.+?)\s+(?P<format>0|8|16|24|32|61|80|160|212|31[01]|508|516|524)"
    r"(?:x(?P<per_frame>\d{1,9}))?(?::(?P<skew>\d{1,9}))?(?:\+(?P<offset>\d{1,18}))?(?!\S)"
    rf"(?:\s+(?P<gain>{_NUMBER})(?:\((?P<baseline>{_NUMBER})\))?/?(?P<units>\S*))?"
    rf"(?P<figures>(?:\s+{_NUMBER}(?!\S)){{0,5}})(?P<label>.*)"
)


@dataclass(frozen=True)
class Signal:
    file: str
    format: str
    per_frame: int
    skew: int
    offset: int
    gain: float
    baseline: float
    first_value: float
    units: str
    label: str

    def plain_line(self, file: str) -> str:
        """With a gain of 1, so that wfdb gives the stored values, and NaN for missing ones."""
        storage = f"{self.format}x{self.per_frame}:{self.skew}+{self.offset}"
        return f"{file} {storage} 1(0)/mV 0 0 {self.first_value:.0f} 0 0"


@dataclass(frozen=True)
class Header:
    """It has either signals or segments: their names and frames. `frames` is 0 if not stated."""

    path: Path
    fs: float
    frames: int
    signals: list[Signal]
    segments: list[tuple[str, int]]
    start: datetime | None = None


def read_header(path: Path) -> Header:
    first, *rest = _lines(path) or [""]
    record = _match(_RECORD_LINE, first)
    count = int(record["segments"] or record["signals"])
    if len(rest) < count:
        raise _damaged()
    signals, segments = [], []
    for line in rest[:count]:
        if record["segments"]:
            name, frames = _match(_SEGMENT_LINE, line).groups()
            segments.append((name, int(frames)))
        else:
            signals.append(_signal(_match(_SIGNAL_LINE, line)))
    fs = _number(record["fs"]) or _DEFAULT_HZ
    time, date = [*first[record.end() :].split(), "", ""][:2]
    # Some programs put the date first.
    start = dates.day_first(date, time) if ":" in time else dates.in_text(f"{time} {date}")
    return Header(path, fs, int(record["frames"] or 0), signals, segments, start)


def _lines(path: Path) -> list[str]:
    with path.open("rb") as file:
        content = file.read(_MOST_BYTES)
    try:
        text = content.decode(
            "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        )
    except UnicodeDecodeError:
        text = content.decode("latin-1")
    lines = (line.strip(" \t\0")[:1000] for line in re.split(r"[\r\n]", text))
    return [line for line in lines if line and not line.startswith("#")]


def _signal(fields: re.Match[str]) -> Signal:
    _bits, zero, first_value = [*str(fields["figures"]).split(), "", "", ""][:3]
    return Signal(
        file=fields["file"],
        format=fields["format"],
        per_frame=int(fields["per_frame"] or 0) or 1,
        skew=int(fields["skew"] or 0),
        offset=int(fields["offset"] or 0),
        gain=_number(fields["gain"]) or _DEFAULT_GAIN,
        baseline=_number(fields["baseline"] or zero),
        first_value=_number(first_value or zero),
        units=fields["units"] or "mV",
        label=fields["label"].strip(),
    )


def _number(text: str | None) -> float:
    return float(text.replace(",", ".")) if text else 0.0


def _match(pattern: re.Pattern[str], line: str) -> re.Match[str]:
    if match := pattern.match(line):
        return match
    raise _damaged()


def _damaged() -> Unreadable:
    return Unreadable("its header is empty or damaged; copy it again")
