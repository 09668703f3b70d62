"""What each chip's bootloader does with a UF2 file, by the rules in its source.

The RP2040's are in the boot ROM's virtual_disk.c, and the nRF52840's in ghostfat.c of Adafruit's
bootloader. Each function changes the flash, and says whether the board then restarts.
"""

import struct

PAGE, SECTOR = 256, 4096
RP2040_FLASH = 0x10000000


def blocks(file, family):
    """Address, number, total and data of the blocks that are not ignored."""
    for at in range(0, len(file) - 511, 512):
        *magic, flags, address, size, number, total, stated = struct.unpack_from("<8I", file, at)
        magic += struct.unpack_from("<I", file, at + 508)
        is_uf2 = magic == [0x0A324655, 0x9E5D5157, 0x0AB16F30]
        if is_uf2 and flags & 0x2001 == 0x2000 and (stated, size) == (family, PAGE):
            yield address, number, total, file[at + 32 : at + 32 + PAGE]


def drag_onto_rp2040(file, flash):
    expected, written, erased = 0, set(), set()
    for address, number, total, data in blocks(file, 0xE48BFF56):
        at = address - RP2040_FLASH
        if not 0 <= at < len(flash) or at % PAGE or number >= total:
            expected = 0
            continue
        if total != expected:
            expected, written, erased = total, set(), set()
        if number in written:
            continue
        # Erratum E14: the sectors erased so far are noted by the blocks' numbers.
        if number // 16 not in erased:
            erased.add(number // 16)
            sector = at - at % SECTOR
            flash[sector : sector + SECTOR] = b"\xff" * SECTOR
        # Programming can only clear bits.
        kept = int.from_bytes(flash[at : at + PAGE]) & int.from_bytes(data)
        flash[at : at + PAGE] = kept.to_bytes(PAGE)
        written.add(number)
        if len(written) == total:
            return True
    return False


def drag_onto_nrf52840(file, flash):
    """A sector is read, changed and written back, so the order of the blocks does not matter."""
    expected, written = None, set()
    for address, number, total, data in blocks(file, 0xADA52840):
        if address >= 0xEA000 or address % PAGE:
            continue
        if address >= 0x1000:
            flash[address : address + PAGE] = data
        expected = total if expected in (None, total) else float("inf")
        written.add(number)
        if len(written) >= expected:
            return True
    return False
