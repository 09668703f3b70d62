"""The recordings on the flash chip, as the host reads them."""

from wristrate_tools.emulator.nrf.chip_files import fill as fill
from wristrate_tools.emulator.nrf.chip_files import mounted as mounted


def recordings_on(chip):
    system = mounted(chip)
    files = {}
    for name in system.listdir("recordings"):
        with system.open(f"recordings/{name}", "rb") as file:
            files[name] = file.read()
    return files
