"""Takes the place of main.py: times the baseline on a file of codes."""

import gc
from array import array
from time import ticks_diff, ticks_us

from pan_tompkins import PanTompkins  # type: ignore[import-not-found]


def run() -> None:
    with open("codes", "rb") as file:
        codes = array("H", file.read())
    detector = PanTompkins()
    gc.collect()
    began = ticks_us()
    for code in codes:
        detector.add(code)
    print([ticks_diff(ticks_us(), began), len(detector.beats)])


run()
