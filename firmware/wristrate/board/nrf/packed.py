"""The package's __init__ on a board whose flash is small. It finds the modules in one file.

A file takes whole blocks of 4 KB, and the nRF52840 has only 64. So there `wristrate flash` joins
the compiled modules, unchanged, and they are imported as usual from a folder that this mounts.

Loaded from a file, the firmware with every part on would fill the heap. So the pack lies in
MicroPython's ROM partition, where its bytecode, names and tables are used in place. With
no such partition, as before 1.28, it is read as a file. docs/ports.md has its format.
"""

import sys

# The port searches the flash for these at each import, unless they are in sys.modules.
_search_path, sys.path = sys.path, []
try:
    for _name in ("array", "errno", "io", "json", "machine", "os", "select", "struct", "time"):
        sys.modules[_name] = __import__(_name)
finally:
    sys.path = _search_path

import vfs  # noqa: E402

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    __path__: Any

_MOUNT_POINT = "/wristrate"
# It differs from one firmware to the next, and ends with where the index is.
_HEADER_BYTES = 32
_GET_PARTITION = 2
# How a ROM file system begins, if the user has put one there.
_USERS_FILE_SYSTEM = b"\xd2\xcd\x31"


def _open_pack(path: str) -> object:
    file = open(path, "rb")  # noqa: SIM115
    header = file.read(_HEADER_BYTES)
    # A number means that there is none.
    partition = vfs.rom_ioctl(_GET_PARTITION, 0) if hasattr(vfs, "rom_ioctl") else 0
    if not isinstance(partition, int):
        rom = memoryview(partition)
        # `wristrate flash` fills a partition that it finds, and puts only the header in the file.
        is_whole = file.read(1)
        if is_whole and rom[:_HEADER_BYTES] != header and rom[:3] != _USERS_FILE_SYSTEM:
            _file_module().copy_to(partition, file, header)
        if rom[:_HEADER_BYTES] == header:
            file.close()
            return vfs.VfsRom(rom[_HEADER_BYTES:])
    return _file_module().PackAsFile(file, int.from_bytes(header[-4:], "little"))


def _file_module() -> "Any":
    return __import__("wristrate.pack_file").pack_file


_pack: "Any" = _open_pack(__path__ + "/modules.pack")  # noqa: F821
IS_READ_AS_FILE = type(_pack).__name__ != "VfsRom"
vfs.mount(_pack, _MOUNT_POINT)
__path__ = _MOUNT_POINT
