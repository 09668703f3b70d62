"""The Pico's file system, built and read on the host without running the chip."""

from pathlib import PurePosixPath

from littlefs import LittleFS, UserContext

_BLOCK_BYTES = 4096
_BLOCKS = 352
# Where it lies in the flash.
REGION = slice(0xA0000, 0xA0000 + _BLOCKS * _BLOCK_BYTES)


def pack(files: dict[str, bytes]) -> bytearray:
    context = UserContext(_BLOCKS * _BLOCK_BYTES)
    system = _file_system(context)
    system.format()
    system.mount()
    for name, data in files.items():
        if "/" in name:
            system.makedirs(str(PurePosixPath(name).parent), exist_ok=True)
        with system.open(name, "wb") as file:
            file.write(data)
    return context.buffer


def unpack(flash: bytes) -> dict[str, bytes]:
    context = UserContext(len(flash))
    context.buffer = bytearray(flash)
    system = _file_system(context)
    system.mount()
    files = {}
    for folder, _, names in system.walk("/"):
        for name in names:
            path = str(PurePosixPath(folder, name))
            with system.open(path, "rb") as file:
                files[path.lstrip("/")] = file.read()
    return files


def _file_system(context: UserContext) -> LittleFS:
    return LittleFS(
        context,
        mount=False,
        block_size=_BLOCK_BYTES,
        block_count=_BLOCKS,
        prog_size=256,
    )
