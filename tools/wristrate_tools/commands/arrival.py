"""What pull and stream say about a recording."""

import sys
from pathlib import Path

from wristrate.sampling import SAMPLE_HZ
from wristrate_tools.errors import UserError
from wristrate_tools.readers.watch_file import load, problems
from wristrate_tools.report.summary import length_in_words, printable


def announce(path: Path, outcome: str) -> None:
    """Tell the user of a file that has just come from the watch."""
    try:
        contents = load(path)
    except UserError as error:
        print(f"{printable(str(path))}: {outcome}")
        print(f"warning: {printable(str(error))}", file=sys.stderr)
        return
    name, length = printable(str(path)), length_in_words(contents.length / SAMPLE_HZ)
    print(f"{name}: {length}, {len(contents.beats)} beats; {outcome}")
    for problem in problems(contents):
        print(f"{name}: warning: {problem}", file=sys.stderr)
