"""A file packed with gzip, bzip2 or xz."""

import bz2
import gzip
import lzma
import re
import zlib
from collections.abc import Callable, Iterator
from io import BufferedIOBase
from pathlib import Path
from typing import BinaryIO

from wristrate_tools.readers import limits
from wristrate_tools.readers.source import Request, Unreadable

_OPENERS: dict[bytes, Callable[[BinaryIO], BufferedIOBase]] = {
    rb"\x1f\x8b": lambda file: gzip.GzipFile(fileobj=file),
    rb"BZh\d1AY": bz2.BZ2File,
    rb"\xfd7zXZ": lzma.LZMAFile,
}
_BYTES_READ = 1 << 16


def is_packed(path: Path) -> bool:
    return _opener(path) is not None


def _opener(path: Path) -> Callable[[BinaryIO], BufferedIOBase] | None:
    with path.open("rb") as file:
        start = file.read(8)
    return next((opener for magic, opener in _OPENERS.items() if re.match(magic, start)), None)


def unpack(path: Path, content: Path, request: Request) -> Path:
    with content.open("wb") as file:
        for block, _ in blocks(path, request):
            file.write(block)
            limits.check_size(file.tell())
    return content


def blocks(path: Path, request: Request) -> Iterator[tuple[bytes, int]]:
    """The content, each block with how much of the packed file has been read for it."""
    opener = _opener(path)
    assert opener
    with path.open("rb") as packed, opener(packed) as source:
        while block := _next_block(source, request):
            yield block, packed.tell()


def _next_block(source: BufferedIOBase, request: Request) -> bytes:
    try:
        return source.read1(_BYTES_READ)
    except EOFError:
        request.warnings.append("it is truncated; what could be unpacked is read")
        return b""
    except (OSError, zlib.error, lzma.LZMAError):
        raise Unreadable("it is compressed, and damaged; copy it again") from None
