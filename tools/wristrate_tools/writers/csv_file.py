"""CSV: a column of seconds and one of values, which is empty in a gap."""

from pathlib import Path

import numpy as np

from wristrate_tools.signals.recording import Recording
from wristrate_tools.writers.integers import units


def write_csv(recording: Recording, path: Path) -> None:
    with path.open("w", encoding="ascii", newline="") as file:
        file.write(f"time_s,ecg_{units(recording)}\n")
        for start, stop in recording.spans():
            times = np.arange(start, stop) / recording.fs
            cells = np.column_stack([times, recording.read(start, stop)]).ravel().tolist()
            # One format for the whole piece is several times faster than csv or pandas.
            file.write((("%.6f,%.5f\n" * len(times)) % tuple(cells)).replace("nan", ""))
