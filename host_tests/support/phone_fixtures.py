"""Fixtures for the tests of the phone's page. They need those of chromium_page."""

import pytest

from phone_in_chromium import SCREEN, Phone, serving
from visited_watch import watch_holding
from wristrate_tools.playback.engine import has_micropython


@pytest.fixture(scope="module")
def url():
    with serving() as server:
        yield server.url


@pytest.fixture
def screen(checked_page):
    with checked_page(**SCREEN, service_workers="block") as page:
        page.on("dialog", lambda dialog: dialog.accept())
        yield page


@pytest.fixture
def new_watch(tmp_path_factory):
    if not has_micropython():
        pytest.skip("needs MicroPython's unix port")
    watches = []

    def make(files=(), **options):
        watches.append(watch_holding(tmp_path_factory.mktemp("watch"), files, **options))
        return watches[-1]

    yield make
    for watch in watches:
        watch.stop()


@pytest.fixture
def new_phone(screen, url, new_watch):
    return lambda files=(), **options: Phone(screen, url, new_watch(files, **options))
