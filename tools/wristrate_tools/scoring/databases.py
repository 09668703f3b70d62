"""The public databases, with their labels and their tuning and test halves."""

import os
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wristrate_tools.errors import UserError
from wristrate_tools.scoring import statements
from wristrate_tools.signals.recording import Millivolts, Recording

Seconds = NDArray[np.float64]

MITDB_DS1 = frozenset(
    str(number)
    for hundreds in (
        (101, 106, 108, 109, 112, 114, 115, 116, 118, 119, 122, 124),
        (201, 203, 205, 207, 208, 209, 215, 220, 223, 230),
    )
    for number in hundreds
)
MITDB_PACED = frozenset(("102", "104", "107", "217"))
NOISE_HZ = 360
FINGERS = ("cinc2017", "cinc2017-more")
TWELVE_LEADS = ("chapman", "cinc2011")
# Ventricular tachycardia, flutter and fibrillation, as vfdb names them.
FAST_WIDE = ("VT", "VFL", "VF", "VFIB")

_NEWER = ("svdb-more", "cinc2017-hard", "chapman", "cinc2011")
_BEAT_LABELS = frozenset("NLRBAaJSVrFejnE/fQ?")
_TWELVE_LEAD_HZ = 500.0
_PTBXL_HZ = 100.0
_PTBXL_LEADS = ["I", "II", "V1", "V5"]
_CINC2011_COUNTS_A_MV = 200
_VFDB_SAME_PERSON = {"605": "425"}


class Episode(NamedTuple):
    """A stretch of one rhythm, under its label in the database: N, AFIB, VT, NOISE and so on."""

    rhythm: str
    start_s: float
    stop_s: float


@dataclass(frozen=True)
class Record:
    """A database's first signal. `flutter` holds the (start, stop) of stretches not scored.

    Missing samples are NaN. `episodes` is empty where the database labels no rhythms.
    """

    name: str
    millivolts: Millivolts
    fs: float
    beats: Seconds
    labels: NDArray[np.str_]
    flutter: tuple[tuple[float, float], ...] = ()
    episodes: tuple[Episode, ...] = ()

    @property
    def duration_s(self) -> float:
        return len(self.millivolts) / self.fs

    def part(self, start_s: float, stop_s: float) -> "Record":
        """A stretch with its labels, and its own time starting at 0."""
        first = round(start_s * self.fs)
        start_s = first / self.fs
        inside = (self.beats >= start_s) & (self.beats < stop_s)
        return Record(
            self.name,
            self.millivolts[first : round(stop_s * self.fs)],
            self.fs,
            self.beats[inside] - start_s,
            self.labels[inside],
            tuple(
                (a - start_s, b - start_s) for a, b in self.flutter if a < stop_s and b > start_s
            ),
            tuple(
                Episode(rhythm, max(a, start_s) - start_s, min(b, stop_s) - start_s)
                for rhythm, a, b in self.episodes
                if a < stop_s and b > start_s
            ),
        )

    def recording(self) -> Recording:
        return Recording.from_array(self.millivolts, self.fs, self.name)


def data_folder() -> Path:
    return Path(os.environ.get("WRISTRATE_DATA") or "data")


def database_folder(database: str) -> Path:
    folder = data_folder() / database
    if not folder.is_dir():
        raise UserError(f"{folder}: no such folder; run make data, or set WRISTRATE_DATA")
    return folder


def record_names(database: str) -> list[str]:
    folder = database_folder(database)
    paths = folder.rglob("*.txt" if database == "cinc2011" else "*.hea")
    return sorted(path.relative_to(folder).with_suffix("").as_posix() for path in paths)


def is_tuning(database: str, name: str) -> bool:
    """MIT-BIH and PTB-XL have their own parts. Elsewhere, one person in two, or two in three."""
    if database == "mitdb":
        return name in MITDB_DS1
    if database == "ptbxl":
        return ptbxl_entry(name).fold < statements.TEST_FOLD
    place = _subjects(database_folder(database)).index(_subject(database, name))
    return place % 3 != 2 if database in _NEWER else place % 2 == 0


def tuning_names(database: str) -> list[str]:
    return [name for name in record_names(database) if is_tuning(database, name)]


def ptbxl_entry(name: str) -> statements.Entry:
    return statements.read_table(database_folder("ptbxl") / statements.TABLE)[name]


def person_of(name: str) -> str:
    """Whose record it is. ECG-ID, cpsc2021 and PTB-XL have several of a person."""
    if name.startswith("records100"):
        return ptbxl_entry(name).person
    if name.startswith("Person"):
        return name.partition("/")[0]
    return name.rpartition("_")[0] or _VFDB_SAME_PERSON.get(name, name)


@cache
def _subjects(folder: Path) -> list[str]:
    return sorted({_subject(folder.name, name) for name in record_names(folder.name)})


def _subject(database: str, name: str) -> str:
    if database == "vfdb":
        return _VFDB_SAME_PERSON.get(name, name)
    if database == "chapman":
        return name
    return name.rpartition("_")[0] if database == "cpsc2021" else name.partition("/")[0]


def load(database: str, name: str) -> Record:
    import wfdb

    if database in ("cinc2011", "ptbxl"):
        return load_leads(database, name)[0]
    path = str(database_folder(database) / name)
    signal = wfdb.rdrecord(path, channels=[0])
    millivolts, fs = signal.p_signal[:, 0], float(signal.fs)
    if not Path(path + ".atr").exists():
        return Record(name, millivolts, fs, np.empty(0), np.empty(0, str))
    notes = wfdb.rdann(path, "atr")
    times, labels = notes.sample / fs, np.array(notes.symbol)
    is_beat = np.isin(labels, list(_BEAT_LABELS))
    end_s = len(millivolts) / fs
    ends = [*times[labels == "]"], end_s]
    flutter = tuple(zip(times[labels == "["], ends, strict=False))
    episodes = _episodes(times, notes.aux_note, end_s)
    return Record(name, millivolts, fs, times[is_beat], labels[is_beat], flutter, episodes)


def load_leads(database: str, name: str) -> list[Record]:
    """Each lead of one of TWELVE_LEADS, with no labels: I, II, III, aVR, aVL, aVF, V1 to V6.

    Of PTB-XL, only I, II, V1 and V5.
    """
    import wfdb

    path = database_folder(database) / name
    fs = _PTBXL_HZ if database == "ptbxl" else _TWELVE_LEAD_HZ
    if database == "ptbxl":
        millivolts = wfdb.rdrecord(str(path), channel_names=_PTBXL_LEADS).p_signal
    elif database == "cinc2011":
        table = np.loadtxt(path.with_suffix(".txt"), np.int32, delimiter=",")
        millivolts = table[:, 1:] / _CINC2011_COUNTS_A_MV
    else:
        millivolts = wfdb.rdrecord(str(path)).p_signal
    return [
        Record(name, np.ascontiguousarray(lead), fs, np.empty(0), np.empty(0, str))
        for lead in millivolts.T
    ]


def _episodes(times: Seconds, texts: list[str], end_s: float) -> tuple[Episode, ...]:
    """A rhythm's label is a note such as "(VT", and holds until the next."""
    starts = [
        (text.strip("(\0 "), float(t))
        for t, text in zip(times, texts, strict=True)
        if text.startswith("(")
    ]
    stops = [t for _, t in starts[1:]] + [end_s]
    return tuple(Episode(*start, stop) for start, stop in zip(starts, stops, strict=False))


def noise(name: str) -> Millivolts:
    """The first signal of the noise record EM, MA or BW, at NOISE_HZ."""
    return noise_signals(name)[0]


def noise_signals(name: str) -> Millivolts:
    """A row for each of the record's two."""
    import wfdb
    from scipy.io import loadmat

    folder = database_folder("nstdb")
    if not (folder / f"{name}.mat").exists():
        return wfdb.rdrecord(str(folder / name.lower())).p_signal.T.copy()
    content = loadmat(str(folder / f"{name}.mat"))
    table = next(np.asarray(content[key], float) for key in content if key[0] != "_")
    return np.ascontiguousarray(table.T if table.shape[0] > table.shape[1] else table)


@cache
def _classes(folder: Path) -> dict[str, str]:
    lines = (folder / "REFERENCE-v3.csv").read_text().split()
    return {name: label for name, _, label in (line.partition(",") for line in lines)}


def cinc_classes(database: str = "cinc2017") -> dict[str, str]:
    """N, A, O or ~ for each record of one of FINGERS."""
    return _classes(database_folder(database))
