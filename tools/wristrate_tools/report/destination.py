"""Where the report may be written."""

import os
from collections.abc import Sequence
from pathlib import Path

from wristrate_tools.errors import UserError, check_folder_of


def check(path: Path, inputs: Sequence[str]) -> None:
    """Refuse, before the long work, a place that cannot be written or would cost a recording."""
    if path.is_dir():
        raise UserError(f"{path}: it is a folder; give --report a file name such as report.html")
    check_folder_of(path)
    if not path.exists():
        return
    if any(os.path.exists(name) and path.samefile(name) for name in inputs):
        raise UserError(f"{path}: it is also an input; give --report another name")
    # This spares a WFDB record's other files, and the first file after a bare --report.
    if path.suffix.lower() not in (".html", ".htm"):
        raise UserError(f"{path}: it exists and is not a page; give --report a name ending .html")


def write(path: Path, html: str) -> None:
    """All or nothing, so that a full disk does not cost the report before."""
    draft = path.with_name(f".wristrate-{os.getpid()}.part")
    try:
        draft.write_text(html, "utf-8")
        draft.replace(path)
    except OSError as error:
        raise UserError(f"{path}: {error.strerror}; give --report another place") from None
    finally:
        draft.unlink(missing_ok=True)
