"""A file packed with gzip, bzip2 or xz."""

import bz2
import gzip
import lzma
import re
import zlib
from collections.abc import Callable
from io import BufferedIOBase
from pathlib import Path

from wristrate_tools.readers import limits
from wristrate_tools.readers.source import Request, Unreadable

_OPENERS: dict[bytes, Callable[[Path], BufferedIOBase]] = {
    rb"\x1f\x8b": gzip.GzipFile,
    rb"BZh\d1AY": bz2.BZ2File,
    rb"\xfd7zXZ": lzma.LZMAFile,
}
_BYTES_READ = 1 << 16


def unpacked(path: Path, folder: Path, request: Request) -> Path:
    """The file itself if it is not packed, or else its content, in `folder`."""
    with path.open("rb") as file:
        start = file.read(8)
    opener = next((opener for magic, opener in _OPENERS.items() if re.match(magic, start)), None)
    if not opener:
        return path
    content = folder / path.stem
    with opener(path) as source, content.open("wb") as file:
        while block := _next_block(source, request):
            file.write(block)
            limits.check_size(file.tell())
    return content


def _next_block(source: BufferedIOBase, request: Request) -> bytes:
    try:
        return source.read1(_BYTES_READ)
    except EOFError:
        request.warnings.append("it is truncated; what could be unpacked is read")
        return b""
    except (OSError, zlib.error, lzma.LZMAError):
        raise Unreadable("it is compressed, and damaged; copy it again") from None
