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
    "**Seconds** include the bootloader's 0.5 s, and take two cycles for an instruction. The watch "
    "[wakes in stages](ports.md#waking-in-stages). With every part on, the tests hold it "
    "to 0.8, 1.3 and 6.6 s.",
    "**A sample** is all the work of 4 s of the built-in recording, once every part has loaded. "
    "**Awake** and **mA** assume two cycles an instruction at 64 MHz, and 6 mA while awake. The "
    "SoftDevice's own work is not in them.",
    "**Heap** is the most that can be taken away before start-up without the watch failing to "
    "load every part and catch up, so it allows for fragments too.",
    "**Stack** is what a guided reading with a streaming client never reaches, of 8 KB. The "
    "SoftDevice needs 1.5 KB of it.",
    "**A new watch** has the settings that `make flash BOARD=watch` gives it. Its "
    "[power budget](../boards/xiao_nrf52840/README.md#power-budget) is made from these times.",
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
