"""The programs that pip cannot install."""

import shutil
import subprocess
from collections.abc import Mapping, Sequence
from pathlib import Path

from wristrate_tools.errors import UserError


def run(
    command: Sequence[str | Path],
    environment: Mapping[str, str] | None = None,
    folder: Path | None = None,
) -> str:
    """What the program printed. A UserError if it is missing, or fails."""
    if not shutil.which(command[0]):
        raise UserError(f"{command[0]} is not installed; make installs it, or names its package")
    done = subprocess.run(command, env=environment, cwd=folder, capture_output=True, text=True)
    if done.returncode:
        raise UserError(f"{' '.join(map(str, command))} failed:\n{done.stderr.strip()}")
    return done.stdout
