"""NumPy's .npy. Only its header is parsed, and only numbers are read, so nothing is unpickled."""

import math
from functools import partial
from pathlib import Path
from tokenize import TokenError
from typing import Any

import numpy as np
from numpy.lib import format as npy

from wristrate_tools.readers import arrays
from wristrate_tools.readers.source import Request, Source, Unreadable

MAGIC = npy.MAGIC_PREFIX


def open_npy(path: Path, request: Request) -> Source:
    with path.open("rb") as file:
        try:
            is_first_version = npy.read_magic(file) == (1, 0)
            read_header = (
                npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
            )
            shape, by_columns, dtype = read_header(file)
        except (ValueError, TypeError, SyntaxError, TokenError):
            raise Unreadable("its NumPy header is damaged; save or copy it again") from None
        offset = file.tell()
    if dtype.hasobject:
        raise Unreadable(
            "it holds pickled Python objects, which are never opened; "
            "save a plain array, as with numpy.save(name, array.astype(float))"
        )
    shape = tuple(size for size in shape if size != 1)
    if len(shape) not in (1, 2) or min(shape) <= 0 or not dtype.itemsize:
        raise Unreadable(f"its array has the shape {shape}; save one recording, as a vector")
    # From here on it is in the order of the file, so that a cut takes the last rows.
    rows, *width = reversed(shape) if by_columns else shape
    held = (path.stat().st_size - offset) // (math.prod(width) * dtype.itemsize)
    if held < rows:
        if held <= math.prod(width):
            raise Unreadable("it is truncated; save or copy it again")
        request.warn_of_cut(held, rows, "samples")

    def mapped(field: str) -> Any:
        """Mapped for each read, as mapped pages count as memory."""
        array = np.memmap(path, dtype, "r", offset, (min(rows, held), *width))
        return array[field] if field else array

    fields = [field for field in dtype.names or [""] if mapped(field).dtype.kind in "iuf"]
    found = [series for f in fields for series in arrays.series_in(f, partial(mapped, f))]
    return arrays.open_series(found, request)
