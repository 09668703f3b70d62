"""The package's __init__ on a board whose flash is small. It finds the modules in one file.

A file takes whole blocks of 4 KB, and the nRF52840 has only 64. So there `wristrate flash` joins
the compiled modules, unchanged, and they are imported as usual from a folder that this mounts.

Loaded from a file, the firmware with every part on would fill the heap. So the pack lies in
MicroPython's ROM partition, where its bytecode, names and tables are used in place. With
no such partition, as before 1.28, it is read as a file. docs/ports.md has its format.

Compiled, this must stay within 512 bytes, or it takes a block that `wristrate image` needs.
"""

import sys

from micropython import const

# The port searches the flash for these at each import, unless they are in sys.modules.
path, sys.path = sys.path, []
try:
    for name in ("array", "json", "machine", "os", "select", "struct", "time"):
        sys.modules[name] = __import__(name)
finally:
    sys.path = path

import vfs  # noqa: E402

_MOUNT_POINT = const("/wristrate")
# It differs from one firmware to the next, and ends with where the index is.
_HEADER_BYTES = const(32)
_GET_PARTITION = const(2)


def _open(name: str) -> object:
    file = open(name, "rb")  # noqa: SIM115
    header = file.read(_HEADER_BYTES)
    # A number means that there is none.
    rom = vfs.rom_ioctl(_GET_PARTITION, 0) if hasattr(vfs, "rom_ioctl") else 0
    if isinstance(rom, int) or memoryview(rom)[:_HEADER_BYTES] != header:
        from wristrate.pack_file import load  # type: ignore[import-not-found]

        return load(file, header, rom)
    file.close()
    return vfs.VfsRom(memoryview(rom)[_HEADER_BYTES:])


__path__: str
_pack = _open(__path__ + "/modules.pack")  # noqa: F821
vfs.mount(_pack, _MOUNT_POINT)
__path__ = _MOUNT_POINT
