"""A MATLAB file that has no WFDB header beside it."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from wristrate_tools.readers import arrays, limits, sample_rate
from wristrate_tools.readers.source import Request, Source, Unreadable


def open_mat(path: Path, request: Request) -> Source:
    from scipy.io import loadmat

    try:
        content = loadmat(str(path), simplify_cells=True)
    except Exception:
        raise Unreadable(
            "it is truncated, or not a MATLAB file up to version 7; save it again with -v7"
        ) from None
    variables = list(_numbers_in("", content))
    stated = (
        sample_rate.in_field(name, array.item()) for name, array in variables if array.size == 1
    )
    rates = sorted(filter(None, stated), key=limits.is_usable_rate, reverse=True)
    found = [
        series
        for name, array in variables
        for series in arrays.series_in(name, partial(np.asarray, array))
    ]
    return arrays.open_series(found, request, next(iter(rates), None))


def _numbers_in(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """Each numeric variable, and each such field of a struct, as in "ecg.fs"."""
    if isinstance(value, dict):
        for field, inner in value.items():
            if not field.startswith("_"):
                yield from _numbers_in(f"{name}.{field}".lstrip("."), inner)
    elif isinstance(value, list) or getattr(value, "dtype", None) == np.dtype(object):
        for inner in value if isinstance(value, list) else value.flat:
            yield from _numbers_in(name, inner)
    elif (array := np.asarray(value)).dtype.kind in "iuf":
        yield name, array
