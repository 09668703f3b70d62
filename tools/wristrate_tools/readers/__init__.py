"""Opens a recording in any of the formats that people have."""

import sys
from pathlib import Path

import numpy as np

from wristrate_tools.errors import UserError
from wristrate_tools.readers import watch_file
from wristrate_tools.recording import Recording


def open_recording(
    path: str, fs: float | None = None, units: str | None = None, signal: str | None = None
) -> Recording:
    """Open a file, or standard input for "-"."""
    stem = path.removesuffix(Path(path).suffix)
    if Path(stem + ".hea").exists():
        import wfdb

        record = wfdb.rdrecord(stem, channels=[int(signal or 0)])
        return Recording.from_array(record.p_signal[:, 0], record.fs, path)
    if path.endswith(".wrr"):
        return watch_file.open_watch_file(Path(path))
    table = np.genfromtxt(sys.stdin if path == "-" else path, delimiter=",", ndmin=2)
    table = table[np.isfinite(table[:, 0])]
    if table.shape[1] > 1:
        fs = (len(table) - 1) / (table[-1, 0] - table[0, 0])
    if not fs:
        raise UserError(f"{path}: it has no sample rate; give --fs")
    return Recording.from_array(table[:, -1], fs, path)
