"""make hardware: check the boards and the case, and write the files to order."""

import sys

from watch_hardware import manifest
from watch_hardware.case.assembly import watch, write_case
from watch_hardware.paths import ORDER, OUTPUT
from watch_hardware.pcb.layout import BOARDS
from watch_hardware.pcb.order import write_order
from wristrate_tools.errors import UserError


def main() -> None:
    for board in BOARDS:
        write_order(board, OUTPUT / board)
        print(f"{OUTPUT / board}: ERC and DRC are clean, and the board matches its schematic")
    write_case(watch(), OUTPUT / "case")
    print(f"{OUTPUT / 'case'}: nothing collides")
    # The files carry the time of their making, so a copy of the same design would still differ.
    if manifest.stale():
        manifest.publish(OUTPUT)
        print(f"{ORDER}: made anew; commit it")
    else:
        print(f"{ORDER}: up to date")


if __name__ == "__main__":
    try:
        main()
    except UserError as error:
        sys.exit(str(error))
