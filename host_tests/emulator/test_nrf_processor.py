"""The emulated Cortex-M4, on a few instructions and with no image."""

import struct

from wristrate_tools.emulator.nrf.processor import VECTORS, Processor

RAM = 0x20000000
# Unicorn ends a block at the end of a page, which here is in the middle of an IT block.
MAIN = VECTORS + 0x1000 - 6
HANDLER = VECTORS + 0x200


def thumb(*instructions):
    return struct.pack(f"<{len(instructions)}H", *instructions)


def test_a_handler_runs_whole_though_it_interrupts_instructions_that_are_skipped():
    processor = Processor(lambda *_: 0)
    processor.write(VECTORS, struct.pack("<2I", RAM + 0x1000, MAIN - 8 | 1))
    processor.write(VECTORS + 4 * 16, struct.pack("<I", HANDLER | 1))
    # Enable line 0: ldr r2, =ISER; movs r0, #1; str r0, [r2]; nop.
    processor.write(MAIN - 8, thumb(0x4A05, 0x2001, 0x6010, 0xBF00))
    processor.write(MAIN + 14, struct.pack("<I", 0xE000E100))
    # cmp r0, #0; ittt eq; three of movs r1, #0; b .
    processor.write(MAIN, thumb(0x2800, 0xBF02, 0x2100, 0x2100, 0x2100, 0xE7FE))
    # movs r1, #7; movs r2, #1; lsls r2, #29; str r1, [r2]; bx lr
    processor.write(HANDLER, thumb(0x2107, 0x2201, 0x0752, 0x6011, 0x4770))
    processor.reset()
    with processor.counting():
        processor.run(7)
        processor.interrupt([0])
        processor.run(20)
    assert processor.read(RAM, 1) == b"\x07"
