"""Takes the place of main.py: one reading, measured."""

import gc
import json
from array import array

from wristrate_board import Hardware

board = Hardware()
board.wait_for_press()
# Taken while the heap is in one piece, and not counted.
with open("plan") as plan:
    kept = array("H", range(json.load(plan)[0]))
# As in main.py, only once the power is held: the button is up before they have loaded.
from wristrate.settings_file import load_settings  # noqa: E402
from wristrate.watch import Watch  # noqa: E402

watch = Watch(board, load_settings())
watch.start()
gc.collect()
heap = gc.mem_alloc() - 2 * len(kept)
try:
    # Loaded after the heap is read, so that it is not counted.
    from wristrate import probe  # type: ignore[attr-defined]

    probe.follow(watch, heap, kept)
finally:
    board.power_off()
