"""The Pico's file system, built and read on the host without running the chip."""

from wristrate_tools.install import file_system

_BLOCKS = 352
_PROGRAM_BYTES = 256
# Where it lies in the flash.
REGION = slice(0xA0000, 0xA0000 + _BLOCKS * file_system.BLOCK_BYTES)


def pack(files: dict[str, bytes]) -> bytearray:
    return file_system.pack(files, _BLOCKS, _PROGRAM_BYTES)


def unpack(flash: bytes) -> dict[str, bytes]:
    return file_system.unpack(flash, _PROGRAM_BYTES)
