"""Fetches from PhysioNet the records that the accuracy page is measured on."""

import zipfile
from collections.abc import Iterable
from pathlib import Path

from tqdm import tqdm

from wristrate_tools.download import fetch_once
from wristrate_tools.scoring import statements

PHYSIONET = "https://physionet.org/files"
SOURCES = {
    "mitdb": "mitdb/1.0.0",
    "svdb": "svdb/1.0.0",
    "svdb-more": "svdb/1.0.0",
    "chapman": "ecg-arrhythmia/1.0.0/WFDBRecords",
    "ptbxl": "ptb-xl/1.0.1",
    "cinc2011": "challenge-2011/1.0.0/set-a",
    "ecgiddb": "ecgiddb/1.0.0",
    "cinc2017": "challenge-2017/1.0.0",
    "cinc2017-more": "challenge-2017/1.0.0",
    "cinc2017-hard": "challenge-2017/1.0.0",
    "cudb": "cudb/1.0.0",
    "vfdb": "vfdb/1.0.0",
    "cpsc2021": "cpsc2021/1.0.0",
    "ludb": "ludb/1.0.1",
    "qtdb": "qtdb/1.0.0",
    "nstdb": "nstdb/1.0.0",
    "aami-ec13": "aami-ec13/1.0.0",
}

_LABELLED = ("hea", "dat", "atr")
_PEOPLE = 45
_FINGER_RECORDS = {
    "cinc2017": range(1, 601),
    "cinc2017-more": range(601, 2001),
    "cinc2017-hard": range(2001, 7300),
}
_HARD_CLASSES = ("A", "~")
_CHAPMAN_FOLDERS = [f"01/{number:03}" for number in range(10, 15)]
_FINGER_ARCHIVE = "training2017.zip"
_VFDB_RECORDS = (418, 419, 421, 424, 425, 426, 605, 607, 609, 611, 612)
_CPSC_FIRST_SET = {8: (2, 3, 4), 21: (7, 8, 9), 35: (4, 6, 10)}
_CPSC_SECOND_SET = {84: (1, 2, 3), 92: (4, 12, 19), 101: (6, 8, 9)}
_PTBXL_STATEMENTS = statements.WORRYING | statements.EXTRA_OR_BREATHING
_PTBXL_STATEMENTS |= {"AFLT", "PACE", "CLBBB", "WPW"}
_PTBXL_ONE_IN = 6
_PTBXL_LEFT_OUT = 500
_QT_RECORDS = (106, 114, 116, 129, 603, 604)


def download(database: str, folder: Path, server: str = PHYSIONET) -> None:
    """`folder` appears only when it is whole. A second try keeps what the first one fetched."""
    url = f"{server}/{SOURCES[database]}"
    partial = folder.with_name(f"{folder.name}.partial")
    if database in _FINGER_RECORDS:
        _download_fingers(database, url, partial)
    else:
        for path in tqdm(_files(database, url, partial), database, leave=False, disable=None):
            in_folders = database in ("ecgiddb", "chapman", "ptbxl")
            _fetch(f"{url}/{path}", partial / (path if in_folders else Path(path).name))
    partial.rename(folder)


def _files(database: str, url: str, partial: Path) -> list[str]:
    match database:
        case "cpsc2021":
            sets = {"I": _CPSC_FIRST_SET, "II": _CPSC_SECOND_SET}
            return _with(
                f"Training_set_{name}/data_{person}_{number}"
                for name, people in sets.items()
                for person, numbers in people.items()
                for number in numbers
            )
        case "ludb":
            return _with((f"data/{number}" for number in range(1, 101)), ("hea", "dat", "i"))
        case "qtdb":
            return _with(f"sele{number:04}" for number in _QT_RECORDS)
        case "vfdb":
            return _with(map(str, _VFDB_RECORDS))
        case "cudb":
            return _with(f"cu{number:02}" for number in range(1, 36, 2))
        case "nstdb":
            return _with(["118e06"]) + _with(["bw", "em", "ma"], ("hea", "dat"))
        case "aami-ec13":
            return _with(["aami3a", "aami3b"], ("hea", "dat"))
        case "ptbxl":
            table = _fetch(f"{url}/{statements.TABLE}", partial / statements.TABLE)
            return _with(_chosen_of_ptbxl(statements.read_table(table)), ("hea", "dat"))
        case "chapman":
            return [
                f"{folder}/{file}"
                for folder in _CHAPMAN_FOLDERS
                for file in _with(_listed(f"{url}/{folder}", partial / folder), ("hea", "mat"))
            ]
    records = _listed(url, partial)
    if database == "cinc2011":
        return _with(sorted(records)[::2], ("txt",))
    if database == "svdb-more":
        return _with(sorted(records)[1::3])
    if database == "svdb":
        return _with(sorted(records)[::3])
    if database == "ecgiddb":
        people = {f"Person_{number + 1:02}" for number in range(_PEOPLE)}
        return _with(name for name in records if name.rpartition("/")[0] in people)
    return _with(records)


def _chosen_of_ptbxl(table: dict[str, statements.Entry]) -> list[str]:
    """Every rhythm of interest, and a sample of the rest. Folds 9 and 10 stay unseen."""
    left_out = {entry.person for entry in table.values() if entry.number <= _PTBXL_LEFT_OUT}
    return [
        name
        for name, entry in table.items()
        if entry.fold <= statements.TEST_FOLD
        and entry.person not in left_out
        and (entry.codes & _PTBXL_STATEMENTS or entry.number % _PTBXL_ONE_IN == 0)
    ]


def _listed(url: str, folder: Path) -> list[str]:
    return _fetch(f"{url}/RECORDS", folder / "RECORDS").read_text().split()


def _with(records: Iterable[str], endings: tuple[str, ...] = _LABELLED) -> list[str]:
    return [f"{record}.{ending}" for record in records for ending in endings]


def _download_fingers(database: str, url: str, partial: Path) -> None:
    """The sets come from one archive, which stays beside them until all are there."""
    reference = _fetch(f"{url}/REFERENCE-v3.csv", partial / "REFERENCE-v3.csv")
    archive = _fetch(f"{url}/{_FINGER_ARCHIVE}", partial.with_name(_FINGER_ARCHIVE))
    names = {f"A{n:05}" for n in _FINGER_RECORDS[database]}
    if database == "cinc2017-hard":
        names &= {row[:6] for row in reference.read_text().split() if row[-1] in _HARD_CLASSES}
    wanted = set(_with(names, ("hea", "mat")))
    with zipfile.ZipFile(archive) as content:
        for member in content.namelist():
            if Path(member).name in wanted:
                (partial / Path(member).name).write_bytes(content.read(member))
    if all(partial.with_name(other).is_dir() for other in _FINGER_RECORDS.keys() - {database}):
        archive.unlink()


def _fetch(url: str, path: Path) -> Path:
    return fetch_once(url, path, "check the connection, and run this again")
