"""One ECG signal, however it was stored."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

import numpy as np
from numpy.typing import NDArray

from wristrate.sampling import FrontEnd
from wristrate_tools.errors import UserError

Millivolts = NDArray[np.float64]
Codes = NDArray[np.uint16]

_CHUNK = 1 << 18


@dataclass(frozen=True)
class Digitised:
    """The very codes a watch took, which replay without a second front end."""

    front_end: FrontEnd
    read: Callable[[int, int], Codes]


@dataclass(frozen=True)
class Told:
    """What the watch that took a recording said of it, by the firmware's codes."""

    result: int
    headline: int
    bpm: int | None


@dataclass(frozen=True)
class Recording:
    """`read(start, stop)` gives those samples in mV, with NaN in gaps, and need not hold them all.

    `notes` say what was inferred, and `warnings` what is amiss; both are for standard error.
    `recorded` is when the first sample was taken, if the file says. It has a time zone only if the
    file has one, and is otherwise what the recorder's own clock showed. `lead` is a standard name
    such as "Lead I" or "V5", if the file gives one, and never other text of the file.
    """

    name: str
    fs: float
    length: int
    read: Callable[[int, int], Millivolts]
    calibrated: bool = True
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    digitised: Digitised | None = None
    recorded: datetime | None = None
    lead: str | None = None
    told: Told | None = None

    @classmethod
    def from_array(cls, millivolts: Millivolts, fs: float, name: str = "signal") -> "Recording":
        return cls(name, fs, len(millivolts), lambda start, stop: millivolts[start:stop])

    @property
    def duration_s(self) -> float:
        return self.length / self.fs

    def spans(self) -> Iterator[tuple[int, int]]:
        """Start and stop of pieces small enough to hold in memory."""
        for start in range(0, self.length, _CHUNK):
            yield start, min(start + _CHUNK, self.length)

    def part(self, start_s: float = 0, duration_s: float | None = None) -> "Recording":
        """A stretch of this recording, with its own time starting at 0."""
        first = round(min(start_s, self.duration_s) * self.fs)
        if first >= self.length:
            raise UserError(
                f"{self.name}: it ends at {self.duration_s:g} s; give a --start before that"
            )
        length = self.length - first
        if duration_s is not None:
            length = min(length, max(1, round(min(duration_s, self.duration_s) * self.fs)))
        digitised = self.digitised
        if digitised:
            codes = digitised.read
            digitised = replace(
                digitised, read=lambda a, b: codes(first + a, first + min(b, length))
            )
        return replace(
            self,
            length=length,
            read=lambda a, b: self.read(first + a, first + min(b, length)),
            digitised=digitised,
            told=self.told if length == self.length else None,
            recorded=self.recorded and self.recorded + timedelta(seconds=first / self.fs),
        )
