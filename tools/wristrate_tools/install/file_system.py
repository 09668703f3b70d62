"""A board's littlefs, built and read on the host."""

from pathlib import PurePosixPath

from littlefs import LittleFS, UserContext

BLOCK_BYTES = 4096
# The largest file that littlefs keeps inside its folder's blocks.
_LARGEST_INLINE = BLOCK_BYTES // 8


def pack(
    files: dict[str, bytes], blocks: int, program_bytes: int, within: int | None = None
) -> bytearray:
    """`program_bytes` is the port's `progsize`: 256 on the RP2040, and 32 on the nRF52840.

    With `within`, only so many of the first blocks are used, and returned. Small files then take
    none of their own: MicroPython reads larger ones from a folder's blocks than it would put there.
    """
    context = UserContext((within or blocks) * BLOCK_BYTES)
    system = _file_system(context, program_bytes, _LARGEST_INLINE if within else 0)
    system.format()
    system.mount()
    for name, data in files.items():
        if "/" in name:
            system.makedirs(str(PurePosixPath(name).parent), exist_ok=True)
        with system.open(name, "wb") as file:
            file.write(data)
    # MicroPython formats a file system that is not of the size that it expects.
    system.fs_grow(blocks)
    return context.buffer


def unpack(flash: bytes, program_bytes: int) -> dict[str, bytes]:
    context = UserContext(len(flash))
    context.buffer = bytearray(flash)
    system = _file_system(context, program_bytes)
    system.mount()
    files = {}
    for folder, _, names in system.walk("/"):
        for name in names:
            path = str(PurePosixPath(folder, name))
            with system.open(path, "rb") as file:
                files[path.lstrip("/")] = file.read()
    return files


def _file_system(context: UserContext, program_bytes: int, least_cache: int = 0) -> LittleFS:
    return LittleFS(
        context,
        mount=False,
        block_size=BLOCK_BYTES,
        block_count=len(context.buffer) // BLOCK_BYTES,
        read_size=32,
        prog_size=program_bytes,
        # As MicroPython has it. Files up to this size are kept inside their folder's blocks.
        cache_size=max(4 * program_bytes, least_cache),
    )
