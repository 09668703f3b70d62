"""The page on a link that fails, and with the settings that could shut it out."""

import json

import pytest
from playwright.sync_api import expect

from phone_in_chromium import kept
from visited_watch import pulse, recording, stored

pytest_plugins = ["chromium_page", "phone_fixtures"]


def settings_of(phone):
    return json.loads(stored(phone.watch)["settings.json"])


def flip(phone, name):
    phone.page.evaluate("document.getElementById('notice').textContent = ''")
    phone.tap(name, "switch")
    phone.until("Changed")


@pytest.mark.parametrize(("share", "seed"), [(0.1, 1), (0.1, 2), (0.4, 4)])
def test_a_whole_visit_with_operations_failing(new_phone, share, seed):
    files = [recording(4, f"2026-03-0{day}T08:00:00") for day in range(1, 6)]
    phone = new_phone(files, clock_chip=True)
    phone.fail_often(share, seed)
    phone.long_press()
    phone.tap("Connect")
    phone.until("Copied 5 readings.", stride=5)
    assert kept(phone.page) == dict(enumerate(files, 1))
    phone.tap("Remove 5 from watch")
    phone.until("Removed 5 readings from the watch.")
    phone.tap("Settings", "link")
    expect(phone.page.locator("#clock")).to_contain_text("has been set")
    flip(phone, "Keep each reading")
    assert list(stored(phone.watch)) == ["settings.json"] and settings_of(phone)["record"]
    assert phone.failed


def test_a_visit_goes_on_once_bluetooth_stops_failing(new_phone):
    phone = new_phone([recording(4)])
    phone.fail_often(1, seed=0, actions=["subscribe"])
    phone.long_press()
    phone.tap("Connect")
    phone.until("Bluetooth keeps failing")
    phone.fail_often(0, seed=0)
    phone.until("Copied 1 reading.")


def test_a_reading_that_will_not_copy_is_named_and_stops_no_other(new_phone):
    files = [recording(4), recording(5), recording(6)]
    phone = new_phone(files)
    phone.visit()
    (phone.watch.folder / "recordings" / "00002.wrr").unlink()
    phone.until("Copied 2 readings. Still on the watch alone: Reading 2, with no date.")
    expect(phone.page.locator("#notice")).to_contain_text("its storage failed")
    assert kept(phone.page) == {1: files[0], 3: files[2]}


@pytest.mark.parametrize("hangs", [False, True])
def test_connect_comes_back_when_the_browser_has_forgotten_the_watch(new_phone, hangs):
    phone = new_phone(continuous=True)
    page = phone.page
    phone.tap("Connect")
    phone.until("65%")
    phone.in_range, phone.connect_hangs = False, hangs
    phone.watch.bluetooth.drop()
    phone.until("Waiting for the watch")
    phone.step(15)
    expect(page.locator("#connect")).to_be_hidden()
    page.clock.fast_forward(181_000)
    phone.until("Not connected" if hangs else "has forgotten the watch")
    phone.in_range, phone.connect_hangs = True, False
    phone.tap("Connect")
    phone.until("Connected", within="#link")


def test_a_link_lost_in_a_removal_is_told(new_phone):
    phone = new_phone([recording(4)] * 3)
    phone.visit()
    phone.until("Copied 3 readings.")
    phone.tap("Remove 3 from watch")
    while sum(request[1:2] == b"X" for request in phone.written) < 2:
        phone.step()
    phone.watch.bluetooth.drop()
    phone.until("was lost. Removed 1 of 3 readings. Do the long press again")


def test_a_flat_cell_is_blamed_for_the_end_of_a_visit(new_phone):
    phone = new_phone([recording(30)])
    phone.watch.battery_mv = 3420
    phone.visit()
    phone.watch.battery_mv = 3390
    phone.until("battery is nearly flat")


def test_the_screen_is_kept_awake_again_when_the_page_comes_back(new_phone):
    phone = new_phone()
    phone.page.evaluate("""() => {
        window.locks = 0;
        navigator.wakeLock.request = async () => (locks++, { release: () => locks-- });
    }""")
    phone.tap("Connect")
    phone.until("65%")
    phone.page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
    assert phone.page.evaluate("locks") == 2
    phone.tap("Disconnect")
    phone.page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
    assert phone.page.evaluate("locks") == 0


def test_a_phone_that_comes_while_the_result_shows_gets_that_result(new_phone):
    phone = new_phone(codes=pulse(60), guided=True)
    while not phone.watch.witnessed().ended:
        phone.step(20)
    phone.tap("Connect")
    phone.until("What to do")
    expect(phone.page.locator("#rate")).to_have_text(str(phone.watch.witnessed().outcome.bpm))
    assert kept(phone.page) == {}


def test_a_look_at_the_time_is_no_poor_recording(new_phone):
    phone = new_phone(guided=True, clock=True, clock_chip=True)
    phone.tap("Connect")
    phone.until("No reading", within="#live-result", stride=10)
    assert kept(phone.page) == {}


def test_no_setting_shuts_the_phone_out_or_changes_unexplained(new_phone):
    phone = new_phone([recording(4)], readings=2, guided=True)
    page = phone.page
    phone.visit()
    phone.tap("Settings", "link")
    expect(page.get_by_label("Count unusual beats")).to_be_disabled()
    flip(phone, "Stay on")
    expect(page.get_by_label("Stay on until")).to_be_focused()
    expect(page.locator("#usual-settings")).to_contain_text("Not while the watch stays on")
    flip(phone, "Send the live ECG")
    phone.page.get_by_text("For whoever built").tap()
    assert "phone" not in page.inner_text("#other-settings")
    page.get_by_label("battery_low_mv").fill("4500")
    page.keyboard.press("Enter")
    phone.until("battery_low_mv must be 3700 or less")
    assert settings_of(phone) == {"guided": True, "continuous": True, "phone": True}

    phone.watch.hold_button(0.1)
    phone.step(30)
    assert not phone.watch.bluetooth.advertising and phone.watch.bluetooth.connection is None
    phone.long_press()
    phone.until_listed()
    flip(phone, "Send the live ECG")
    assert settings_of(phone)["radio"]
