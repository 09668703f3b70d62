"""Signed counts that were printed or saved as unsigned, so that -1 became 65,535."""

import numpy as np

from wristrate_tools.readers.source import Request
from wristrate_tools.readers.spool import Spool

_BITS = (16, 24, 32)
_PIECE = 1 << 18
_PIECES_JUDGED = 8
# A rail, or the mark of a failed conversion, is a single level.
_FEWEST_LEVELS = 3


def restore_signs(values: Spool, request: Request) -> None:
    """In place, if the values crowd at both ends of a word's range and leave its middle empty."""
    starts = range(0, values.length, max(_PIECE, values.length // _PIECES_JUDGED))
    sample = np.concatenate([[], *(values.read(start, start + _PIECE) for start in starts)])
    sample = sample[~np.isnan(sample)]
    highest = sample.max(initial=0)
    top = next((2**bits for bits in _BITS if 2 ** (bits - 1) <= highest < 2**bits), None)
    if not top or sample.min() < 0 or np.any(sample % 1):
        return
    low, high = sample[sample < top / 8], sample[sample > top * 7 / 8]
    has_both_ends = min(len(np.unique(low)), len(np.unique(high))) >= _FEWEST_LEVELS
    if not has_both_ends or np.mean(np.abs(sample - top / 2) < top / 8) > 0.002:
        return
    request.notes.append(f"values near {top:,} are taken as negative counts")
    for start in range(0, values.length, _PIECE):
        piece = values.read(start, start + _PIECE)
        values.write(start, np.where(piece >= top / 2, piece - top, piece))
