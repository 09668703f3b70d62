"""The phone's page in Chromium, with its Bluetooth joined to a watch on unix MicroPython."""

import random
import threading
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path

from visited_watch import LONG_PRESS_S
from wristrate_tools.emulator.nrf.bluetooth import QUEUE_LENGTH
from wristrate_tools.phone.site_files import Server

SCREEN = {
    "viewport": {"width": 390, "height": 760},
    "is_mobile": True,
    "has_touch": True,
    "locale": "en-GB",
    "timezone_id": "Asia/Kolkata",
}
# 15:11 on the phone.
NOW = datetime(2026, 3, 14, 9, 41, tzinfo=UTC)
_COMPLETE_NAME = 9


@contextmanager
def serving(site=None):
    """Today's page, or the files that are given."""
    with Server(0) as server:
        server.site = site or server.site
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


class Phone:
    """The page's timers and the watch move on together, and only in `step`.

    `spoil` may change or drop the packets that cross in a step, each a handle and a value.
    After `fail_often`, operations fail as they do on real phones.
    """

    def __init__(self, page, url, watch):
        self.page, self.watch = page, watch
        self.throughput = QUEUE_LENGTH
        self.spoil = list
        self.in_range = True
        self.connect_hangs = False
        self.written = []
        self.failed = []
        self.fail_often(0, seed=0)
        page.clock.install(time=NOW.timestamp() - 60)
        page.clock.pause_at(NOW)
        page.expose_function("air", self._answer)
        page.add_init_script(path=Path(__file__).with_name("web_bluetooth.js"))
        page.goto(url)

    def fail_often(self, share, seed, actions=("connect", "read", "write", "subscribe")):
        self._failing_share, self._chance, self._failing = share, random.Random(seed), actions

    def step(self, count=1):
        """So many times 100 ms."""
        stack, packets = self.watch.bluetooth, []
        for _ in range(count):
            self.watch.step()
            packets += self.spoil(stack.receive(self.throughput))
        heard = [(handle, list(value)) for handle, value in packets]
        self.page.evaluate("heard => hear(heard)", [heard, stack.connection is not None])
        self.page.clock.run_for(100 * count)

    def until(self, text, within="body", stride=3):
        """Let time pass until the page shows that."""
        for _ in range(900 // stride):
            if text in self.page.inner_text(within):
                return
            self.step(stride)
        raise AssertionError(f"no {text!r} in {self.page.inner_text(within)!r}")

    def long_press(self):
        self.watch.hold_button(LONG_PRESS_S)
        self.step(6)

    def tap(self, name, role="button"):
        self.page.get_by_role(role, name=name).first.tap()

    def visit(self):
        self.long_press()
        self.tap("Connect")
        self.until_listed()

    def until_listed(self):
        # The settings come last.
        while self.page.locator("#settings").get_attribute("hidden") is not None:
            assert not self.watch.off
            self.step(3)

    def _answer(self, action, *details):
        if action == "hangs":
            return self.connect_hangs
        if action not in self._failing or self._chance.random() >= self._failing_share:
            return self._carry_out(action, *details)
        self.failed.append(action)
        if action == "connect":
            return None
        # Half of the time it is only the watch's answer that is lost.
        if self._chance.random() < 0.5 and self._carry_out(action, *details) == "lost":
            return "lost"
        return "failed"

    def _carry_out(self, action, handle=None, value=None):
        stack = self.watch.bluetooth
        in_reach = stack.advertising and self.in_range
        if action == "scan":
            size, kind, *name = stack.advertisement
            return bytes(name[: size - 1]).decode() if in_reach and kind == _COMPLETE_NAME else None
        if action == "connect":
            if not in_reach:
                return None
            stack.connect()
            return [
                {"service": service.uuid, "uuid": each.uuid, "handle": each.handle}
                for service in stack.services
                for each in service.characteristics
            ]
        if stack.connection is None:
            return "lost"
        if action == "read":
            value = stack.read(handle)
            return None if value is None else list(value)
        if action == "write":
            self.written.append(bytes(value))
            return None if stack.write(handle, bytes(value)) else True
        if action == "subscribe":
            stack.subscribe(handle)
        else:
            stack.drop()
        return True


def kept(page):
    """The bytes of each reading in the browser, by its number on the watch."""
    script = """import("./library.js").then(library => library.keptReadings())
        .then(all => all.map(reading => [reading.number ?? reading.key, reading.bytes.join()]))"""
    return {number: bytes(map(int, data.split(","))) for number, data in page.evaluate(script)}


def download(page, button):
    with page.expect_download() as started:
        page.get_by_role("button", name=button).tap()
    return started.value.suggested_filename, started.value.path().read_bytes()


def open_file(page, data, name="mine.wrr", chooser="#file"):
    page.set_input_files(chooser, {"name": name, "mimeType": "x/y", "buffer": data})


def fill_diary(page, readings):
    """Each is a file, or a file and what else the diary has of it. The page is loaded again."""
    script = """async rows => {
        const { keep } = await import("./library.js");
        for (const { hex, ...rest } of rows) {
            const bytes = Uint8Array.from(hex.match(/../g), pair => parseInt(pair, 16));
            await keep({ ...rest, bytes });
        }
    }"""
    pairs = [each if isinstance(each, tuple) else (each, {}) for each in readings]
    rows = [
        {"key": f"key {number}", "number": number, "hex": file.hex(), **more}
        for number, (file, more) in enumerate(pairs, 1)
    ]
    page.evaluate(script, rows)
    page.reload()
