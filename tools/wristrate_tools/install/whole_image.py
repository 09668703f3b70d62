"""One UF2 file with MicroPython and a file system that holds the firmware."""

from littlefs import LittleFSError

from wristrate_tools.errors import UserError
from wristrate_tools.install import file_system, pack, uf2
from wristrate_tools.install.ram_stage import with_header_only
from wristrate_tools.install.stock_image import StockImage


def whole_image(stock: StockImage, files: dict[str, bytes]) -> bytes:
    """Empty sectors are sent too: one left out keeps its contents, and an old folder may show."""
    start, sectors, writable = stock.storage
    rom: dict[int, bytes] = {}
    if pack.PATH in files and (partition := stock.rom_partition()):
        rom = _sectors(files[pack.PATH], partition)
        files = with_header_only(files)
    try:
        system = file_system.pack(files, sectors, stock.port.program_bytes, writable)
    except LittleFSError:
        raise UserError(
            f"the firmware does not fit the {writable * uf2.SECTOR_BYTES // 1024} KB of files that "
            "the bootloader can write; use a newer MicroPython, or wristrate flash"
        ) from None
    filled = _sectors(bytes(system[: writable * uf2.SECTOR_BYTES]), start)
    return uf2.encode(stock.sectors | rom | filled, stock.port.family)


def _sectors(data: bytes, start: int) -> dict[int, bytes]:
    size = uf2.SECTOR_BYTES
    offsets = range(0, len(data), size)
    return {start + at: data[at : at + size].ljust(size, b"\xff") for at in offsets}
