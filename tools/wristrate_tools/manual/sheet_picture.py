"""Retakes the picture of the sheet: python -m wristrate_tools.manual.sheet_picture FILE.png"""

import sys
from dataclasses import replace
from io import BytesIO

from PIL import Image

from wristrate_tools.playback.analysis import analyze
from wristrate_tools.report import page
from wristrate_tools.signals.builtin import builtin_recording
from wristrate_tools.sim.screenshot import chromium, find_chromium

_COLOURS = 256


def main(picture: str) -> None:
    path = find_chromium() or sys.exit("no Chromium on PATH; install it to retake the picture")
    recording = replace(builtin_recording(), name="MIT-BIH record 208", lead="MLII")
    html = page.document([page.chapter(1, recording, analyze(recording), 0, [])])
    with chromium(path) as browser:
        tab = browser.new_page(viewport={"width": 1040, "height": 600})
        tab.set_content(html)
        shot = tab.screenshot(full_page=True)
    # With a palette it takes a quarter of the room.
    Image.open(BytesIO(shot)).convert("RGB").quantize(_COLOURS, Image.Quantize.FASTOCTREE).save(
        picture
    )


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) == 2 else sys.exit(__doc__))
