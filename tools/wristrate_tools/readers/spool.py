"""A long series kept on disk. It is not memory-mapped, as mapped pages count as memory."""

import tempfile
import threading
import weakref

import numpy as np

from wristrate_tools.readers import limits
from wristrate_tools.readers.source import Unreadable, Values

_IN_MEMORY_BYTES = 1 << 22
_VALUE_BYTES = 8
_PIECE = 1 << 18


class Spool:
    def __init__(self) -> None:
        self.length = 0
        self._file = tempfile.SpooledTemporaryFile(_IN_MEMORY_BYTES)  # noqa: SIM115
        self._lock = threading.Lock()
        weakref.finalize(self, self._file.close)

    def append(self, values: Values) -> None:
        limits.check_samples(self.length + len(values))
        try:
            self._file.seek(self.length * _VALUE_BYTES)
            self._file.write(np.asarray(values, float).tobytes())
        except OSError as error:
            raise Unreadable(
                f"its samples cannot be kept in {tempfile.gettempdir()} ({error.strerror}); "
                "set TMPDIR to a folder with more room"
            ) from None
        self.length += len(values)

    def append_gap(self, count: int) -> None:
        for start in range(0, count, _PIECE):
            self.append(np.full(min(_PIECE, count - start), np.nan))

    def read(self, start: int, stop: int) -> Values:
        count = max(0, min(stop, self.length) - start)
        with self._lock:
            self._file.seek(start * _VALUE_BYTES)
            return np.frombuffer(self._file.read(count * _VALUE_BYTES)).copy()

    def write(self, start: int, values: Values) -> None:
        """Replace values that are already there."""
        self._file.seek(start * _VALUE_BYTES)
        self._file.write(np.asarray(values, float).tobytes())
