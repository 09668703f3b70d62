"""Retakes the manual's picture of the phone's page: python phone_picture.py FILE.png

It is here because it needs the tests' watch. Every reading in it is the firmware's own.
"""

import base64
import sys
import tempfile
from datetime import datetime, timedelta
from functools import cache
from pathlib import Path

import numpy as np

from phone_in_chromium import SCREEN, Phone, fill_diary, serving
from recorded_watch import encoded
from visited_watch import dated, pulse, watch_holding
from wristrate.sampling import SAMPLE_HZ
from wristrate_tools.sim.screenshot import chromium, find_chromium

# How much faster than the built-in recording each day's pulse is. The last days are on the watch.
_PACES = (1, 0.9, 0.8, 1, 0.9, 1.25, 1, 0.8, 0.9, 0.8, 1, 0.9)
_ON_THE_WATCH = 4
_LAST_DAY = datetime(2026, 3, 13, 8, 2)
_FRAME = "width: 390px; margin: 8px; border: 7px solid #1b242d; border-radius: 26px"


@cache
def recording_at(pace):
    codes = pulse(60)
    faster = np.interp(pace * np.arange(32 * SAMPLE_HZ), np.arange(len(codes)), codes)
    return encoded(faster.astype(codes.dtype) & 0xFFF0, computer=True)[0]


def readings():
    for back, pace in reversed(list(enumerate(reversed(_PACES)))):
        start = _LAST_DAY - timedelta(days=2 * back, minutes=17 * back % 50)
        yield dated(recording_at(pace), start.isoformat())


def take_screens(phone, earlier):
    page = phone.page
    fill_diary(page, earlier)
    phone.tap("Connect")
    phone.until("%")
    phone.step(135)
    yield page.screenshot()
    phone.until("Add a note", stride=10)
    phone.long_press()
    phone.until("Copying 3 of 4", stride=10)
    yield page.screenshot()
    phone.tap("Open 13 Mar")
    page.locator("details.card").evaluate("details => details.open = true")
    page.locator("#sheet-name").fill("A. Wearer")
    page.get_by_label("Tired").check()
    page.locator("details.card").evaluate("details => details.open = false")
    yield page.screenshot()
    phone.until("Copied", stride=10)
    page.reload()
    phone.tap("Trend", "link")
    page.emulate_media(color_scheme="dark")
    page.wait_for_selector(".mark")
    yield page.screenshot()


def main(picture):
    path = find_chromium() or sys.exit("no Chromium on PATH; install it to retake the picture")
    files = list(readings())
    with tempfile.TemporaryDirectory() as folder, serving() as server, chromium(path) as browser:
        watch = watch_holding(Path(folder), files[-_ON_THE_WATCH:], codes=pulse(60), guided=True)
        try:
            phone = Phone(browser.new_page(**SCREEN), server.url, watch)
            screens = list(take_screens(phone, files[:-_ON_THE_WATCH]))
        finally:
            watch.stop()
        images = "".join(
            f'<img style="{_FRAME}" src="data:image/png;base64,{base64.b64encode(png).decode()}">'
            for png in screens
        )
        page = browser.new_page()
        page.set_content(f'<div style="display: inline-flex">{images}</div>')
        page.locator("div").screenshot(path=picture, omit_background=True)


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) == 2 else sys.exit(__doc__))
