"""Temporary files for someone's ECG, which must not outlive the program."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_OPEN_FILES = Path("/proc/self/fd")


@contextmanager
def scratch_file(name: Path | None = None) -> Iterator[Path]:
    """The path of an empty file, which this process and its children may open again and again.

    On Linux the file is in no folder, so it goes even if the process is killed. Elsewhere such a
    file cannot be opened again, so it has a name until the block ends. A `name`, in a temporary
    folder of the caller's, is for readers that go by names; on Linux it is only a link.
    """
    if _OPEN_FILES.is_dir():
        with tempfile.TemporaryFile() as file:
            path = _OPEN_FILES.resolve() / str(file.fileno())
            if name:
                name.symlink_to(path)
            yield name or path
    else:
        with tempfile.TemporaryDirectory(prefix="wristrate-", ignore_cleanup_errors=True) as folder:
            path = name or Path(folder, "scratch")
            path.touch()
            yield path
