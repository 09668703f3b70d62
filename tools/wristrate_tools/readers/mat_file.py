"""A MATLAB file that has no WFDB header beside it."""

from pathlib import Path

import numpy as np

from wristrate_tools.readers import labels, sample_rate
from wristrate_tools.readers.source import Request, Source, Unreadable

_RATE_NAMES = ("fs", "srate", "sfreq", "sampling_rate", "sample_rate")


def open_mat(path: Path, request: Request) -> Source:
    from scipy.io import loadmat

    try:
        content = loadmat(str(path), squeeze_me=True)
    except Exception:
        raise Unreadable(
            "it is truncated, or not a MATLAB file up to version 7; save it again with -v7"
        ) from None
    arrays = {name: np.asarray(value) for name, value in content.items() if name[0] != "_"}
    arrays = {name: array for name, array in arrays.items() if array.dtype.kind in "iuf"}
    names, signals = [], []
    for name, array in arrays.items():
        if array.ndim in (1, 2) and array.size > 1:
            table = np.atleast_2d(array)
            for signal in table if table.shape[0] < table.shape[1] else table.T:
                names.append(name)
                signals.append(signal)
    index = labels.choose(names, request.signal)
    request.notes.append(f"signal {index}")
    rates = (a for name, a in arrays.items() if name.lower() in _RATE_NAMES and a.size == 1)
    fs = sample_rate.settle(request, header=next(map(float, rates), None))
    values = signals[index]
    return Source(fs, len(values), lambda start, stop: values[start:stop].astype(float), None)
