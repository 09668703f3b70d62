"""The phone's page in Chromium, with its Bluetooth joined to a watch on unix MicroPython."""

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
def serving():
    with Server(0) as server:
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


class Phone:
    """The page's timers and the watch move on together, and only in `step`.

    `spoil` may change or drop the packets that cross in a step, each a handle and a value.
    """

    def __init__(self, page, url, watch):
        self.page, self.watch = page, watch
        self.throughput = QUEUE_LENGTH
        self.spoil = list
        self.in_range = True
        self.written = []
        page.clock.install(time=NOW.timestamp() - 60)
        page.clock.pause_at(NOW)
        page.expose_function("air", self._answer)
        page.add_init_script(path=Path(__file__).with_name("web_bluetooth.js"))
        page.goto(url)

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

    def _answer(self, action, handle=None, value=None):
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
