"""python -m wristrate_tools.fit"""

import argparse
import sys
from pathlib import Path

from wristrate_tools.errors import UserError
from wristrate_tools.fit.detection.rounds import fit_detector
from wristrate_tools.fit.forests.table import as_text, read_table, tables_in, write_table
from wristrate_tools.paths import FIRMWARE_PACKAGE

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Fit the detector's forests.")
    parser.add_argument("--show", action="store_true", help="only print every shipped forest")
    if parser.parse_args().show:
        for path in tables_in(FIRMWARE_PACKAGE, Path(__file__).parents[1]):
            print(*map(as_text, read_table(path)), sep="\n\n", end="\n\n")
        sys.exit()
    try:
        write_table(fit_detector(), FIRMWARE_PACKAGE / "detector" / "models.py")
    except UserError as error:
        sys.exit(f"fit: {error}")
