"""The page and the watch of the release ac692dd, each with today's other half."""

import io
import json
import subprocess
import tarfile
from pathlib import Path

import pytest
from playwright.sync_api import expect

from phone_in_chromium import SCREEN, Phone, kept, serving
from visited_watch import pulse, recording, stored, with_headline
from wristrate.computer.headlines import PAUSE
from wristrate_tools.phone.site_files import site_files

pytest_plugins = ["chromium_page", "phone_fixtures"]

STATIC = "tools/wristrate_tools/phone/static"
OLDER = with_headline(recording(5, "2026-03-04T05:06:07"), 0)
NEWER = with_headline(recording(4, "2026-03-05T20:00:00"), PAUSE)


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    parts = ["firmware", "boards/simulator", "host_tests/support/radio_on_unix", STATIC]
    try:
        command = ["git", "-C", Path(__file__).parents[2], "archive", "ac692dd", *parts]
        archive = subprocess.run(command, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        pytest.skip("needs git, and the project's history")
    folder = tmp_path_factory.mktemp("ac692dd")
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    return folder


def test_the_released_page_visits_todays_watch_and_its_copies_outlast_the_update(
    release, checked_page, new_watch
):
    site = {path.name: path.read_bytes() for path in (release / STATIC).iterdir()}
    offline = json.dumps({"version": "released", "files": list(site)})
    site["wristrate_offline.js"] = f"self.OFFLINE = {offline};".encode()
    with serving(site) as server, checked_page(**SCREEN) as page:
        page.on("dialog", lambda dialog: dialog.accept())
        phone = Phone(page, server.url, new_watch([OLDER, NEWER, recording(4)], codes=pulse(8)))
        page.evaluate("navigator.serviceWorker.ready.then(() => true)")
        phone.tap("Connect")
        phone.until("65%")
        phone.step(60)
        assert page.inner_text("#rate").isdigit()
        phone.long_press()
        phone.until_listed()
        phone.tap("Copy 3 new")
        phone.until("Copied 3 readings.", stride=10)
        phone.tap("Choose Reading 3", "checkbox")
        phone.tap("Remove 1 from watch")
        phone.until("Removed 1 reading")
        phone.tap("Disconnect")

        server.site = site_files()
        page.evaluate("""async () => {
            const worker = navigator.serviceWorker;
            const registration = await worker.ready;
            await registration.update();
            const next = registration.installing ?? registration.waiting ?? registration.active;
            while (next.state !== "activated") {
                await new Promise(changed => next.onstatechange = changed);
            }
        }""")
        page.reload()
        expect(page.locator("#list .result")).to_have_text(
            ["A pause", "Even pace", "Too short to judge"]
        )
        assert kept(page) == {1: OLDER, 2: NEWER, 3: recording(4)}
        phone.step(3)
        phone.written.clear()
        phone.tap("Connect")
        phone.until("All are copied")
        assert not [request for request in phone.written if request[1:2] in b"PR"]


def test_todays_page_visits_the_released_watch(release, new_phone):
    phone = new_phone([OLDER], tree=release)
    phone.visit()
    phone.until("Copied 1 reading.")
    assert kept(phone.page) == {1: OLDER}
    phone.tap("Remove 1 from watch")
    phone.until("Removed 1 reading")
    phone.tap("Settings", "link")
    # That watch has no way to let a phone in once its radio is off.
    expect(phone.page.get_by_label("Send the live ECG")).to_be_disabled()
    phone.tap("Keep each reading", "switch")
    phone.until("Changed")
    assert json.loads(stored(phone.watch)["settings.json"]) == {"radio": True, "record": True}


def test_todays_page_keeps_the_released_watchs_live_reading(release, new_phone):
    phone = new_phone(codes=pulse(60), guided=True, tree=release)
    phone.tap("Connect")
    phone.until("Add a note", stride=30)
    assert phone.page.inner_text("#live-result h2") in ("Even pace", "Irregular rhythm")
    assert len(kept(phone.page)) == 1
    # To a phone that comes late, that watch sends nothing of its result.
    phone.watch.bluetooth.drop()
    phone.until("The result is on the watch", stride=5)
