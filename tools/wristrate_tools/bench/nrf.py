"""The speed page's section on the nRF52840."""

import contextlib
import io
import os
import re
import sys
import textwrap
from pathlib import Path

from wristrate_tools.emulator.nrf import __main__ as emulator
from wristrate_tools.emulator.nrf.flash import VARIABLE

_HEADING = "## On the nRF52840"
_INTRODUCTION = (
    "Counted on the [emulator](ports.md#testing-without-a-board), with MicroPython 1.28.0 compiled "
    "from its unchanged source, not the stock image. `make bench` measures this again only if "
    f"`{VARIABLE}` names an image; `python -m wristrate_tools.emulator.nrf` prints it alone."
)
_METHOD = (
    "**To start** is from the end of the bootloader's wait to the start of sampling. The aim for "
    "the rate monitor is 12 million. Most of it is MicroPython looking up the firmware's names.",
    "**A sample** is all the work of 4 s of the built-in recording, from the first reading on. "
    "**Awake** and **mA** assume two cycles an instruction at 64 MHz, and 6 mA while awake. The "
    "SoftDevice's own work is not in them.",
    "**Heap** is the most that can be taken away before start-up without the watch failing to "
    "start, so it allows for fragments too.",
    "**Stack** is what a guided reading with a streaming client never reaches, of 8 KB. The "
    "SoftDevice needs 1.5 KB of it.",
)


def section(page: Path | None) -> str:
    """With no image to run, that of the page as it stands."""
    if not os.environ.get(VARIABLE):
        print(f"bench: {VARIABLE} is not set, so the nRF52840 is not measured", file=sys.stderr)
        text = page.read_text("utf-8") if page and page.exists() else ""
        found = re.search(rf"^{_HEADING}\n.*?(?=^## |\Z)", text, re.MULTILINE | re.DOTALL)
        return found[0] if found else ""
    with contextlib.redirect_stdout(io.StringIO()) as tables:
        emulator.main()
    notes = "\n".join(textwrap.fill(f"- {note}", 100, subsequent_indent="  ") for note in _METHOD)
    return f"{_HEADING}\n\n{textwrap.fill(_INTRODUCTION, 100)}\n\n{tables.getvalue()}\n{notes}\n\n"
