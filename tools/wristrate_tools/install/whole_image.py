"""One UF2 file with MicroPython and a file system that holds the firmware."""

from littlefs import LittleFSError

from wristrate_tools.errors import UserError
from wristrate_tools.install import file_system, uf2
from wristrate_tools.install.stock_image import StockImage


def whole_image(stock: StockImage, files: dict[str, bytes]) -> bytes:
    """Empty sectors are sent too: one left out keeps its contents, and an old folder may show."""
    start, sectors, writable = stock.storage
    try:
        system = file_system.pack(files, sectors, stock.port.program_bytes, writable)
    except LittleFSError:
        raise UserError(
            f"the firmware does not fit the {writable * uf2.SECTOR_BYTES // 1024} KB of files that "
            "the bootloader can write; use wristrate flash"
        ) from None
    offsets = range(0, writable * uf2.SECTOR_BYTES, uf2.SECTOR_BYTES)
    filled = {start + at: bytes(system[at : at + uf2.SECTOR_BYTES]) for at in offsets}
    return uf2.encode(stock.sectors | filled, stock.port.family)
