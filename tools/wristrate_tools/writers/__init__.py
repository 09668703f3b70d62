"""Writes a recording in the formats that other programs read."""

import os
import re
import tempfile
from collections.abc import Sequence
from pathlib import Path

from wristrate_tools.errors import UserError
from wristrate_tools.playback.analysis import Beat
from wristrate_tools.signals.recording import Recording
from wristrate_tools.writers.csv_file import write_csv
from wristrate_tools.writers.edf_file import write_edf
from wristrate_tools.writers.wav_file import write_wav
from wristrate_tools.writers.wfdb_file import EXTENSIONS, write_wfdb

FORMATS = ("wfdb", "edf", "csv", "wav")

_WRITERS = {"edf": write_edf, "csv": write_csv, "wav": write_wav}


def format_of(path: Path) -> str:
    suffix = path.suffix.lower()
    if suffix in EXTENSIONS:
        return "wfdb"
    if suffix[1:] in _WRITERS:
        return suffix[1:]
    raise UserError(
        f"{path}: its extension names no format; end it in .hea, .edf, .csv or .wav, "
        "or give --format"
    )


def files_for(path: Path, kind: str) -> list[Path]:
    """The files that `write` makes."""
    if kind != "wfdb":
        return [path]
    name = path.stem if path.suffix.lower() in EXTENSIONS else path.name
    if not re.fullmatch(r"[A-Za-z0-9_-]+", name):
        raise UserError(
            f"{path}: a WFDB record's name has only letters, digits, _ and -; rename it"
        )
    return [path.with_name(name + extension) for extension in EXTENSIONS]


def write(recording: Recording, path: Path, kind: str, beats: Sequence[Beat] = ()) -> None:
    """All or nothing: the files get their names only when all of them are whole."""
    files = files_for(path, kind)
    try:
        with tempfile.TemporaryDirectory(prefix=".wristrate-", dir=path.parent) as folder:
            drafts = [Path(folder, file.name) for file in files]
            if kind == "wfdb":
                write_wfdb(recording, drafts[0].with_suffix(""), beats)
            else:
                _WRITERS[kind](recording, drafts[0])
            for draft in drafts:
                with draft.open("r+b") as written:
                    os.fsync(written)
            for draft, file in zip(drafts, files, strict=True):
                draft.replace(file)
    except OSError as error:
        raise UserError(f"{path}: {error.strerror or error}; write it somewhere else") from None
