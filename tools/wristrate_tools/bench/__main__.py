"""python -m wristrate_tools.bench"""

import argparse
import sys
import textwrap
from pathlib import Path
from typing import Any

from tqdm import tqdm

from wristrate.sampling import SAMPLE_HZ
from wristrate_tools.bench import board, nrf, playback
from wristrate_tools.bench.signal import unblanked_codes
from wristrate_tools.errors import UserError
from wristrate_tools.signals.recording import Codes

_BASELINE_S = 6
_LOCKED_S = 10

_BUILDS: dict[str, tuple[str, dict[str, Any]]] = {
    "plain": ("Rate monitor", {}),
    "computer": ("With `computer`", {"computer": True}),
    "record": ("With `computer` and `record`", {"computer": True, "record": True}),
}

_COMMANDS = """Written by `make bench`. To see the cost of a change, in under a minute:

```sh
.venv/bin/python -m wristrate_tools.bench --quick plain    # or computer, or record
```"""

_METHOD = (
    "**Signal processing** is everything from a block of samples to beats and readings, timed on "
    "the chip. Recording adds none, so its cost shows under awake. The emulator's tests hold it to "
    "3,200 cycles and 1.4 % awake, and with `computer` to 5,900 cycles and 2 % awake.",
    "**Awake** is the share of the time that the processor is not asleep. It includes the display, "
    "the button, the benchmark's own probe, and waits for the flash at 45 ms an erase and 0.4 ms "
    "a page.",
    "**Heap** is all that is live while measuring, code and names included, less what MicroPython "
    "holds with an empty `main.py`. The chip has over 200 KB. Start-up makes garbage besides. The "
    "ADC's 2 KB DMA buffer is in the USB controller's RAM and is not counted.",
    "**Samples lost** are those that reached the meter missing or changed.",
    f"**Allocation** is checked in a second run of {_LOCKED_S} s with the heap locked throughout. "
    "The watch itself locks it only round the detector and the computer's work on a beat; "
    "elsewhere MicroPython may borrow a call frame from the heap, and frees it on return.",
    "The **baseline** is `tools/wristrate_tools/bench/on_board/pan_tompkins.py`, on the first "
    f"{_BASELINE_S} s of the same samples. It has no search-back, rate or quality stage.",
    "The emulator counts each instruction's cycles, but has no flash cache to miss. A real chip "
    "will be somewhat slower wherever the interpreter runs, for both detectors.",
)


def main() -> int:
    parser = argparse.ArgumentParser(description="Measure speed and memory.")
    parser.add_argument("--page", type=Path, help="write the whole page to this file")
    parser.add_argument("--quick", choices=_BUILDS, help="only print one build's figures")
    parser.add_argument(
        "--seconds",
        type=int,
        choices=range(1, 31),
        default=10,
        metavar="S",
        help="of signal for --quick, up to 30 (default: %(default)s); 1 is enough for the heap",
    )
    args = parser.parse_args()
    codes = unblanked_codes()
    if args.quick:
        codes = codes[: args.seconds * SAMPLE_HZ]
        reading = board.measure_reading(codes, **_BUILDS[args.quick][1])
        # A recorder's waits for the flash would be counted as signal processing.
        if args.quick != "record":
            print(f"{reading.cycles_per_sample:.0f} cycles a sample", end=", ")
        print(
            f"awake {reading.awake:.2%}, heap {reading.heap_bytes} bytes, "
            f"{reading.wrong} samples lost"
        )
        return 0
    page = f"# Speed and memory\n\n{_COMMANDS}\n\n{_board_section(codes)}\n"
    page += nrf.section(args.page)
    page += playback.section().strip() + "\n"
    print(page)
    if args.page:
        args.page.write_text(page, "utf-8")
    return 0


def _board_section(codes: Codes) -> str:
    baseline = board.baseline_cycles_per_sample(codes[: _BASELINE_S * SAMPLE_HZ])
    rows = [
        _row(title, board.measure_reading(codes, **settings), baseline, "record" in settings)
        for title, settings in tqdm(_BUILDS.values(), desc="emulating", leave=False, disable=None)
    ]
    for _, settings in tqdm(_BUILDS.values(), desc="heap locked", leave=False, disable=None):
        board.measure_reading(codes[: _LOCKED_S * SAMPLE_HZ], locked=True, **settings)
    introduction = (
        f"The firmware as `wristrate flash` builds it, on MicroPython {board.micropython_version()}"
        " and an RP2040 at 125 MHz emulated by rp2040py, with the "
        f"{len(codes) // SAMPLE_HZ} s of the built-in recording fed to its ADC. "
        "No physical board was measured."
    )
    lines = [
        "## On the RP2040\n",
        textwrap.fill(introduction, 100) + "\n",
        "| | Signal processing, cycles a sample | Times faster than the baseline | Awake | Heap "
        "| Samples lost | Allocation |",
        "|---|--:|--:|--:|--:|--:|--:|",
        *rows,
        f"| Baseline: Pan-Tompkins in floats | {baseline:,.0f} | 1 | | | | each sample |\n",
        *(textwrap.fill(f"- {note}", 100, subsequent_indent="  ") for note in _METHOD),
    ]
    return "\n".join(lines) + "\n"


def _row(title: str, reading: board.Reading, baseline: float, recording: bool) -> str:
    cycles = reading.cycles_per_sample
    cells = [
        title,
        *(["as above"] * 2 if recording else [f"{cycles:,.0f}", f"{baseline / cycles:.1f}"]),
        f"{reading.awake * 100:.2f} %",
        f"{reading.heap_bytes / 1024:.1f} KB",
        str(reading.wrong),
        "none",
    ]
    return f"| {' | '.join(cells)} |"


if __name__ == "__main__":
    try:
        sys.exit(main())
    except UserError as error:
        sys.exit(f"bench: {error}")
