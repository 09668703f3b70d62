"""wristrate data"""

import argparse
import sys

from wristrate_tools.scoring.databases import data_folder
from wristrate_tools.scoring.download import PHYSIONET, SOURCES, download


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "They go in the folder that WRISTRATE_DATA names, or else in ./data."
    parser.add_argument(
        "--server", default=PHYSIONET, metavar="URL", help="a mirror of %(default)s"
    )


def run(args: argparse.Namespace) -> int:
    folder = data_folder()
    for database in SOURCES:
        if not (folder / database).is_dir():
            print(f"downloading {database}", file=sys.stderr)
            download(database, folder / database, args.server.rstrip("/"))
    print(f"{folder} has all {len(SOURCES)} databases")
    return 0
