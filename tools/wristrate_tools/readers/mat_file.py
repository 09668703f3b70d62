"""A MATLAB file that has no WFDB header beside it."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from wristrate_tools.readers import arrays, labels, limits, sample_rate
from wristrate_tools.readers.source import Request, Source, Unreadable


def open_mat(path: Path, request: Request) -> Source:
    from scipy.io import loadmat

    try:
        content = loadmat(str(path), simplify_cells=True)
    except Exception:
        raise Unreadable(
            "it is truncated, or not a MATLAB file up to version 7; save it again with -v7"
        ) from None
    leaves = list(_arrays_in("", content))
    variables = [(name, array) for name, array in leaves if array.dtype.kind in "iuf"]
    texts = [array.ravel().tolist() for _, array in leaves if array.dtype.kind == "U"]
    stated = (
        sample_rate.in_field(name, array.item()) for name, array in variables if array.size == 1
    )
    rates = sorted(filter(None, stated), key=limits.is_usable_rate, reverse=True)
    found = [
        series
        for name, array in variables
        for series in _labelled(list(arrays.series_in(name, partial(np.asarray, array))), texts)
    ]
    return arrays.open_series(found, request, next(iter(rates), None))


def _labelled(signals: list[arrays.Series], texts: list[list[str]]) -> list[arrays.Series]:
    """A matrix's signals, named by any lists that hold a label or a unit for each of them."""
    lists = [each for each in texts if len(each) == len(signals) > 1]
    units = next((each for each in lists if any(map(labels.unit_named, each))), None)
    names = next((each for each in lists if each is not units and any(map(_is_label, each))), None)
    if not names and not units:
        return signals
    names = names or [series.name for series in signals]
    units = units or [labels.unit_in(series.name) or "" for series in signals]
    return [
        series._replace(name=f"{name.strip()} {unit}".strip())
        for series, name, unit in zip(signals, names, units, strict=True)
    ]


def _is_label(text: str) -> bool:
    return labels.is_ecg(text) or labels.is_not_ecg(text)


def _arrays_in(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """Each variable, and each field of a struct, as in "ecg.fs". Cells of text are one array."""
    if isinstance(value, dict):
        for field, inner in value.items():
            if not field.startswith("_"):
                yield from _arrays_in(f"{name}.{field}".lstrip("."), inner)
    elif isinstance(value, list) or getattr(value, "dtype", None) == np.dtype(object):
        cells = list(value if isinstance(value, list) else value.flat)
        if all(isinstance(cell, str) for cell in cells):
            yield name, np.array(cells, str)
        else:
            for cell in cells:
                yield from _arrays_in(name, cell)
    else:
        yield name, np.asarray(value)
