"""The flash chip's file system, written and read on the host by another build of littlefs."""

from littlefs import LittleFS, UserContext

from wristrate_tools.emulator.nrf.p25q16h import P25Q16H


def mounted(chip: P25Q16H, make: bool = False) -> LittleFS:
    context = UserContext(0)
    context.buffer = chip.memory
    system = LittleFS(
        context,
        mount=False,
        block_size=1024,
        block_count=2048,
        read_size=128,
        prog_size=64,
        cache_size=512,
    )
    if make:
        system.format()
    system.mount()
    return system


def fill(chip: P25Q16H, recordings: dict[str, bytes]) -> None:
    system = mounted(chip, make=True)
    system.mkdir("recordings")
    for name, data in recordings.items():
        with system.open(f"recordings/{name}", "wb") as file:
            file.write(data)
