"""Downloads one file."""

import os
import shutil
import urllib.request
from http.client import HTTPException
from pathlib import Path

from wristrate_tools.errors import UserError


def fetch_once(url: str, path: Path, remedy: str) -> Path:
    """The file appears only when it is whole, and is not fetched again."""
    if not path.is_file():
        path.parent.mkdir(parents=True, exist_ok=True)
        # Parallel test workers may be fetching the same file.
        arriving = path.with_name(f"arriving.{os.getpid()}")
        try:
            with urllib.request.urlopen(url, timeout=60) as reply, arriving.open("wb") as file:
                shutil.copyfileobj(reply, file)
                if reply.length:
                    raise OSError("it was cut short")
            arriving.replace(path)
        except (OSError, HTTPException) as error:
            raise UserError(f"{url}: {error}; {remedy}") from error
        finally:
            arriving.unlink(missing_ok=True)
    return path
