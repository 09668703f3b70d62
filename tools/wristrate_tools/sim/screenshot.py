"""Retakes the manual's picture: python -m wristrate_tools.sim.screenshot FILE.png"""

import shutil
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from playwright.sync_api import Browser, sync_playwright

from wristrate_tools.signals.builtin import builtin_recording
from wristrate_tools.sim.server import Server

# With its colon lit, a rate would look like a time.
_FREEZE_BETWEEN_BLINKS = """() => new Promise((done) => setInterval(() => {
    const seconds = Number.parseFloat(document.getElementById("clock").textContent);
    if (seconds > 14 && !document.querySelector("#lcd circle.lit")) {
        window.requestAnimationFrame = done;
    }
}, 10)).then(() => null)"""


def find_chromium() -> str | None:
    names = ("chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium(path: str) -> Iterator[Browser]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=path, args=["--disable-gpu", "--disable-quic"]
        )
        yield browser
        browser.close()


@contextmanager
def serving(speed: float) -> Iterator[Server]:
    with Server(0, {"builtin": builtin_recording()}, speed) as server:
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


def main(picture: str) -> None:
    path = find_chromium() or sys.exit("no Chromium on PATH; install it to retake the picture")
    with serving(speed=2) as server, chromium(path) as browser:
        page = browser.new_page(viewport={"width": 1240, "height": 700})
        page.goto(server.url)
        page.keyboard.down("f")
        page.click("#button")
        page.evaluate(_FREEZE_BETWEEN_BLINKS)
        page.screenshot(path=picture, full_page=True)


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) == 2 else sys.exit(__doc__))
