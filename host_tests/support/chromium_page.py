"""Fixtures for tests in real Chromium."""

from urllib.parse import urlsplit

import pytest

from wristrate_tools.sim.screenshot import chromium, find_chromium


@pytest.fixture(scope="module")
def browser():
    with chromium(find_chromium() or pytest.skip("no Chromium on PATH")) as browser:
        yield browser


@pytest.fixture
def page(browser):
    """Fails the test if a script throws, or the page asks for anything beyond this computer."""
    faults, urls = [], []
    page = browser.new_page(viewport={"width": 1240, "height": 800}, has_touch=True)
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda request: urls.append(request.url))
    yield page
    page.close()
    assert not faults
    assert {urlsplit(url).hostname for url in urls} <= {None, "127.0.0.1"}
