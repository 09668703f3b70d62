"""The page in Chromium at a phone's size, against the real firmware."""

import io
import json
import re
import struct

import numpy as np
import pytest
from playwright.sync_api import expect

from phone_in_chromium import SCREEN, download, kept, open_file, serving
from visited_watch import pulse, recording, stored
from wristrate.radio.packing import packed
from wristrate.sampling import SAMPLE_HZ
from wristrate_tools.formats import wrr
from wristrate_tools.playback.engine import has_micropython
from wristrate_tools.playback.headlines import BY_CODE, wording
from wristrate_tools.report.cleaning import cleaned

pytest_plugins = ["chromium_page", "phone_fixtures"]
pytestmark = pytest.mark.skipif(not has_micropython(), reason="needs MicroPython's unix port")

START = "2026-03-04T05:06:07"


def points(path):
    return np.array(re.findall(r"-?[\d.]+", path.get_attribute("d")), float).reshape(-1, 2)


def words_of(file):
    headline = wrr.Contents(file, "").headline
    return wording(BY_CODE[headline.code], headline.bpm)


def offsets_read(phone):
    return [struct.unpack_from("<I", each, 4)[0] for each in phone.written if each[1:2] in b"PR"]


def test_a_live_reading_shows_the_watchs_trace_rate_and_result(new_phone):
    phone = new_phone(codes=pulse(60), guided=True)
    page = phone.page
    phone.tap("Connect")
    phone.until("65%")
    expect(page.locator("#rate")).to_have_text("– –")
    phone.step(90)
    expect(page.locator("#rate")).to_have_text(str(phone.watch.witnessed().readings[-1].bpm))
    x, y = points(page.locator("#live-trace .signal")).T
    handed = np.arange(25 * (phone.watch.blocks - 1))[-len(x) :]
    millivolts = pulse(60)[handed[np.argsort(handed % (3 * SAMPLE_HZ))]] / 65536 * 3
    assert len(x) > 700 and np.ptp(y + 10 * millivolts) < 0.02
    assert 3 <= page.locator(".marks circle").count() <= 6
    phone.until("What to do", stride=30)
    outcome = phone.watch.witnessed().outcome
    words = words_of(phone.watch.file)
    expect(page.locator("#live-result > *")).to_contain_text(
        [words.title, words.meaning, words.advice]
    )
    expect(page.locator("#rate")).to_have_text(str(outcome.bpm))
    assert not phone.written
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_a_lost_link_leaves_no_rate_and_a_long_press_opens_the_readings(new_phone):
    phone = new_phone([recording(4)], codes=pulse(30))
    phone.tap("Connect")
    phone.until("65%")
    phone.step(70)
    expect(phone.page.locator("#rate")).to_have_text(re.compile(r"\d+"))
    phone.watch.bluetooth.drop()
    phone.until("The link was lost")
    expect(phone.page.locator("#rate")).to_have_text("– –")
    phone.until("Measuring")
    phone.long_press()
    phone.until("Reading 1, with no date")


def test_readings_are_listed_copied_kept_saved_and_removed(new_phone):
    files = [recording(4), recording(30, START), recording(5, "2026-03-05T20:00:00")]
    phone = new_phone(files)
    page = phone.page
    phone.visit()
    titles = ["5 Mar 2026, 20:00", "4 Mar 2026, 05:06", "Reading 1, with no date"]
    expect(page.locator("#list b")).to_have_text(titles)
    bpm = wrr.Contents(files[1], "").outcome.bpm
    row = page.locator("#list summary").nth(1).locator("span")
    expect(row).to_contain_text([words_of(files[1]).title, f"{bpm} bpm · 30 s"])

    phone.until("Copying 1 of 3")
    expect(page.locator("#copying-left")).to_have_text("About 20 s left")
    phone.tap("Stop")
    phone.until("Copied 0 readings.")
    phone.tap("Choose 4 Mar", "checkbox")
    expect(page.locator("#remove")).to_be_hidden()
    phone.tap("Copy 1 chosen")
    phone.step(10)
    assert 0.1 < page.locator("#progress").evaluate("bar => bar.position") < 0.3
    phone.until("Copied 1 reading.", stride=10)
    assert kept(page) == {2: files[1]}
    phone.tap("Copy 2 new")
    phone.until("Copied 2 readings.")
    assert len(stored(phone.watch)) == 4

    expect(page.locator("#remove")).to_have_text("Remove 3 from watch")
    phone.tap("Choose 4 Mar", "checkbox")
    phone.tap("Remove 1 from watch")
    phone.until("Removed 1 reading")
    assert set(stored(phone.watch)) == {"00001.wrr", "00003.wrr", "settings.json"}

    page.reload()
    expect(page.locator("#list b")).to_have_text(titles)
    phone.tap("Open 4 Mar")
    assert download(page, "Save .wrr") == ("2026-03-04_050607.wrr", files[1])
    phone.tap("Delete from this browser")
    expect(page.locator("#list b")).to_have_text(titles[::2])


def test_a_reading_deleted_from_the_browser_is_copied_again_only_when_asked(new_phone):
    phone = new_phone([recording(4)])
    phone.visit()
    phone.until("Copied 1 reading.")
    phone.tap("Open Reading 1")
    phone.tap("Delete from this browser")
    phone.until("On watch")
    phone.watch.bluetooth.drop()
    phone.until("Waiting for the watch")
    phone.until_listed()
    phone.step(20)
    assert kept(phone.page) == {}
    phone.tap("Copy 1 new")
    phone.until("Copied 1 reading.")


def test_a_dropped_link_keeps_no_short_file_and_resumes_after_another_press(new_phone):
    file = recording(10)
    phone = new_phone([file], readings=2)
    phone.long_press()
    phone.step(570)
    phone.tap("Connect")
    phone.until("Copying 1 of 1")
    # So slowly that the minute for connecting has passed when the link drops.
    phone.throughput = 1
    phone.step(30)
    phone.throughput = 10
    phone.watch.bluetooth.drop()
    phone.until("The link was lost")
    assert kept(phone.page) == {}
    phone.until("Measuring", within="#live-result")
    phone.long_press()
    phone.until("Copied 1 reading.")
    assert kept(phone.page) == {1: file}
    first, second = offsets_read(phone)
    assert first == 0 < second < len(file)


@pytest.mark.parametrize("fault", ["lost", "changed"])
def test_a_packet_that_goes_wrong_starts_the_copy_again(new_phone, fault):
    file = recording(4)
    phone = new_phone([file])
    records = b"".join(packed(io.BytesIO(file), len(file)))

    def spoil(packets):
        for handle, value in packets:
            if value != records[800:820] or len(offsets_read(phone)) > 1:
                yield handle, value
            elif fault == "changed":
                yield handle, value[::-1]

    phone.spoil = spoil
    phone.visit()
    phone.until("Copied 1 reading.", stride=10)
    assert kept(phone.page) == {1: file} and offsets_read(phone) == [0, 0]


def test_the_watch_keeps_a_reading_whose_copy_has_gone_bad(new_phone):
    phone = new_phone([recording(4)])
    phone.visit()
    phone.until("Copied 1 reading.")
    phone.page.evaluate("""import("./library.js").then(async library => {
        const [reading] = await library.keptReadings();
        await library.keep({ ...reading, bytes: reading.bytes.slice(0, -4) });
    })""")
    phone.tap("Remove 1 from watch")
    phone.until("The watch refused: the copy differs from the reading.")
    assert stored(phone.watch)["00001.wrr"] == recording(4)


def test_the_clock_is_set_and_a_setting_is_changed_or_refused(new_phone):
    phone = new_phone(clock_chip=True, readings=2)
    page = phone.page
    phone.visit()
    phone.tap("Settings", "link")
    phone.until("clock has been set")
    phone.tap("Keep each reading", "switch")
    phone.until("Changed")
    phone.step(10)
    page.locator("#settings summary").tap()
    page.get_by_label("blank_ms").fill("40000")
    page.keyboard.press("Enter")
    phone.until("The watch refused: untrusted_off_ms must be longer than blank_ms.")
    expect(page.get_by_label("blank_ms")).to_have_value("6000")
    assert json.loads(stored(phone.watch)["settings.json"]) == {"radio": True, "record": True}
    phone.watch.hold_button(0.1)
    phone.step(10)
    assert b'"start": "2026-03-14T15:11:' in phone.watch.file
    expect(page.locator("#settings")).to_be_hidden()


def test_a_browser_with_no_bluetooth_says_so_and_opens_a_file_offline(checked_page):
    with checked_page(**SCREEN) as page:
        page.add_init_script("delete Navigator.prototype.bluetooth")
        with serving() as server:
            page.goto(server.url)
            page.wait_for_function("navigator.serviceWorker.ready.then(() => true)")
        page.goto(server.url + "index.html?again")
        expect(page.locator("#no-bluetooth")).to_contain_text("Safari and Firefox cannot")
        expect(page.locator("#connect")).to_be_hidden()
        open_file(page, b"time,ecg\n", "<i>other.csv")
        expect(page.locator("#notice")).to_contain_text("<i>other.csv does not begin as")
        open_file(page, recording(30, START)[:9000])
        expect(page.locator(".sheet")).to_contain_text("cut short")


def test_a_file_that_is_huge_or_made_of_false_chunks_is_refused(screen, url, tmp_path):
    screen.goto(url)
    open_file(screen, wrr.START + b"\xa5S\x00\x08" * 125_000)
    expect(screen.locator("#notice")).to_have_text("mine.wrr is too damaged to read.")
    with (tmp_path / "huge.wrr").open("wb") as file:
        file.truncate(500_000_000)
    screen.set_input_files("#file", tmp_path / "huge.wrr")
    expect(screen.locator("#notice")).to_contain_text("huge.wrr is over 50 MB")


def test_the_browser_lets_the_page_send_nothing(screen, url):
    screen.goto(url)
    assert screen.evaluate("fetch('./').then(() => 'sent', () => 'refused')") == "refused"


@pytest.mark.parametrize("seconds", [30, 60])
def test_the_sheet_is_whole_and_to_scale_on_one_page(screen, url, seconds):
    file = recording(seconds, START)
    contents = wrr.Contents(file, "")
    screen.goto(url)
    open_file(screen, file)
    expect(screen.locator(".sheet")).to_contain_text("no medical device")
    assert screen.evaluate("document.documentElement.scrollWidth") <= 390
    name, saved = download(screen, "Save sheet")
    assert name == "mine.html"
    with screen.context.new_page() as alone:
        alone.set_content(saved.decode())
        for page in (screen, alone):
            page.emulate_media(media="print")
            for paper in ("A4", "Letter"):
                pdf = page.pdf(format=paper, landscape=True)
                assert len(re.findall(rb"/Type\s*/Page\b", pdf)) == 1
            width = page.locator(".on-paper svg").first.bounding_box()["width"]
            assert width / 96 * 25.4 == pytest.approx(5 + 10 * 25, abs=0.1)
            assert page.locator(".on-paper .beat").count() == len(contents.beats)
    rows = [points(row)[:2500] for row in screen.locator(".on-paper .trace").all()]
    assert sum(map(len, rows)) == contents.length
    x, y = rows[1].T
    millivolts = cleaned(contents.codes(0, contents.length) / 65536 * 3, SAMPLE_HZ)
    assert np.diff(x) == pytest.approx(25 / SAMPLE_HZ)
    assert np.ptp(y + 10 * millivolts[2500:5000]) < 0.02


def test_what_cannot_be_shared_is_saved(screen, url):
    screen.add_init_script("""navigator.canShare = () => true;
        navigator.share = async ({ files: [file] }) => {
            if (file.type !== "application/pdf") throw new DOMException("", "NotAllowedError");
            window.shared = file.name;
        }""")
    screen.goto(url)
    open_file(screen, recording(4))
    screen.get_by_role("button", name="Share PDF").tap()
    assert screen.wait_for_function("window.shared").json_value() == "mine.pdf"
    assert download(screen, "Share .wrr") == ("mine.wrr", recording(4))
