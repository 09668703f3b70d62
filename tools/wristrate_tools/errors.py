"""The one error that the command line shows without a traceback."""

import os
from pathlib import Path


class UserError(Exception):
    """Something the user can put right. The message is one line: what, why, and the remedy."""


def check_folder_of(path: Path) -> None:
    """Refuse, before the long work, a file that could not be written."""
    if not path.parent.is_dir():
        raise UserError(f"{path}: there is no folder {path.parent}; make it first")
    if not os.access(path.parent, os.W_OK):
        raise UserError(f"{path}: its folder is not writable; write it somewhere else")
