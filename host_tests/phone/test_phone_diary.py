"""The diary: live readings, notes, the trend and the backup, for any eye and by keyboard."""

import json
import re

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from phone_in_chromium import NOW, SCREEN, download, fill_diary, kept, open_file
from visited_watch import pulse, recording, stored, with_headline
from wristrate.computer import headlines
from wristrate.sampling import LOST, SAMPLE_HZ
from wristrate_tools.formats import wrr
from wristrate_tools.playback.headlines import wording

pytest_plugins = ["chromium_page", "phone_fixtures"]

MARKUP = '<img src=x onerror="throw 1"> & </dd>'
REGULAR = with_headline(recording(4, "2026-03-01T08:00:00"), headlines.REGULAR, 60, 88)
FAST = with_headline(recording(4, "2026-03-08T08:00:00"), headlines.FAST, 150, 92)
LAST_YEARS = with_headline(recording(4, "2025-06-01T08:00:00"), headlines.IRREGULAR, 90)


@pytest.fixture
def diary(screen, url):
    screen.clock.set_fixed_time(NOW)
    screen.goto(url + "#readings")
    fill_diary(screen, [REGULAR, FAST, LAST_YEARS, recording(4)])
    expect(screen.locator("#list li")).to_have_count(4)
    return screen


def write_on(page, symptom, note):
    page.get_by_text("Symptoms and note").tap()
    page.get_by_label(symptom).check()
    page.locator("#note").fill(note)
    expect(page.locator("#list")).to_contain_text(note)


@pytest.mark.parametrize("time", [None, (2026, 3, 14, 9, 0, 0)])
def test_a_live_reading_counts_down_is_kept_and_is_joined_to_the_watchs_copy(new_phone, time):
    phone = new_phone(codes=pulse(60), guided=True, record=True, time=time)
    page = phone.page
    phone.step(20)
    phone.tap("Connect")
    phone.until("65%")
    # By seconds, as the page compares the watch's count with its own clock.
    for _ in range(8):
        phone.step(10)
    phone.watch.bluetooth.drop()
    phone.until("The link was lost")
    phone.until("s left")
    phone.step(30)
    promised_s = phone.watch.blocks / 10 + int(re.search(r"\d+", page.inner_text("#countdown"))[0])
    phone.until("Add a note", stride=20)
    file = stored(phone.watch)["00001.wrr"]
    whole = wrr.Contents(file, "watch")
    assert promised_s == pytest.approx(whole.length / SAMPLE_HZ, abs=3)

    (live,) = [wrr.Contents(data, "live") for data in kept(page).values()]
    codes = live.codes(0, live.length)
    assert (live.length, live.outcome, live.headline) == (
        whole.length,
        whole.outcome,
        whole.headline,
    )
    assert len(live.gaps) == 2 and np.mean(codes != LOST) > 0.75
    assert np.array_equal(codes[codes != LOST], whole.codes(0, whole.length)[codes != LOST])

    phone.tap("Add a note")
    write_on(page, "Dizzy", "On the stairs")
    phone.long_press()
    phone.until_listed()
    expect(page.locator("#list li")).to_have_count(1)
    phone.until("Copied 1 reading.", stride=10)
    assert kept(page) == {1: file}
    expect(page.locator(".sheet")).not_to_contain_text("saw live")
    page.reload()
    expect(page.locator("#list li")).to_have_text([re.compile("14 Mar 2026.*Dizzy. On the stairs")])


@pytest.mark.parametrize("seen", [None, 2400], ids=["to its end", "until the link was lost"])
def test_a_live_reading_is_joined_only_to_a_copy_that_holds_all_of_it(screen, url, seen):
    live = recording(4, "2026-03-01T08:00:00")
    samples = next(each for each in wrr.chunks(live) if each.kind == wrr.SAMPLES)
    other = wrr.encode(wrr.SAMPLES, 0, samples.body[::-1]).join(
        [live[: samples.start], live[samples.stop :]]
    )
    screen.goto(url)
    script = """async files => {
        const diary = new (await import("./diary.js")).Diary();
        const counts = [];
        for (const [key, bytes] of Object.entries(files)) {
            const source = key === "live" ? key : undefined;
            await diary.add({ key, source, watch: "one", bytes: Uint8Array.from(bytes) });
            counts.push(diary.all().length);
        }
        return counts;
    }"""
    files = {"live": live[:seen], "other": other, "cut short": live[:1500], "own": live}
    assert screen.evaluate(script, {key: list(data) for key, data in files.items()}) == [1, 2, 3, 3]


def test_a_headline_has_the_tables_words_in_the_list_the_sheet_and_the_trend(diary):
    words = wording("fast", 150)
    for tap, place in [("Readings", "#list"), ("Open 8 Mar", ".sheet"), ("Trend", "#trend")]:
        diary.get_by_role("button" if "Open" in tap else "link", name=tap).tap()
        for text in (words.title, words.meaning, words.advice, "150 bpm", "92 ms"):
            expect(diary.locator(place)).to_contain_text(text, use_inner_text=True)


def test_the_trend_places_each_reading_by_its_date_and_rate(diary):
    def centre(locator):
        box = locator.bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    diary.get_by_role("link", name="Trend").tap()
    expect(diary.locator("#trend-rows tr")).to_have_count(2)
    expect(diary.locator("#undated")).to_contain_text("left out: 1")
    x, y = centre(diary.locator(".mark.regular"))
    day, next_week = (centre(diary.locator(f"text:text-is('{n} Mar')"))[0] for n in (1, 8))
    assert (x - day) / (next_week - day) == pytest.approx(8 / 24 / 7, abs=0.01)
    assert y == pytest.approx(centre(diary.locator("text:text-is('60')"))[1], abs=2)
    assert (
        centre(diary.locator(".mark.doctor"))[1] < centre(diary.locator("text:text-is('140')"))[1]
    )
    diary.locator("#weeks").select_option("52")
    expect(diary.locator(".mark")).to_have_count(3)


def test_the_whole_diary_moves_to_another_phone_and_its_words_stay_text(diary, checked_page, url):
    diary.get_by_role("button", name="Open 1 Mar").tap()
    write_on(diary, "Chest pain", MARKUP)
    expect(diary.locator("#get-help")).to_be_visible()
    diary.locator("#sheet-name").fill(MARKUP)
    expect(diary.locator(".wearers dd")).to_have_text([MARKUP, "Chest pain", MARKUP])
    assert b"<img" not in download(diary, "Save sheet")[1]
    diary.get_by_role("link", name="Settings").tap()
    name, backup = download(diary, "Save everything")
    assert name == "wristrate-diary-2026-03-14.json"

    with checked_page(**SCREEN, service_workers="block") as other:
        other.add_init_script("navigator.storage.persist = async () => window.asked = true")
        other.goto(url + "#settings")
        fill_diary(other, [(REGULAR, {"note": "Only here"})])
        damaged = json.loads(backup)
        damaged["readings"][0]["wrr"] = damaged["readings"][2]["wrr"]
        damaged["readings"] += [None, damaged["readings"][1] | {"note": ["x"]}]
        for data, told in [
            (backup[:-9], "is no saved diary, or is cut short"),
            (json.dumps(damaged | {"version": 2}).encode(), "needs a newer page"),
            (json.dumps(damaged).encode(), "2 readings. Already here: 1. Damaged, and left out: 3"),
            (backup, "Restored 1 reading. Already here: 3."),
        ]:
            open_file(other, data, "diary.json", "#backup")
            expect(other.locator("#notice")).to_contain_text(told)
        assert kept(other) == kept(diary) and other.evaluate("asked")
        expect(other.locator("#name")).to_have_value(MARKUP)
        expect(other.locator(".written")).to_have_text(f"Chest pain. Only here {MARKUP}")


def test_axe_finds_nothing_in_any_view_light_or_dark(new_phone):
    def check():
        for scheme in ("light", "dark"):
            page.emulate_media(color_scheme=scheme)
            found = Axe().run(page)
            assert not found.violations_count, found.generate_report()

    codes = (headlines.FAST_WIDE, headlines.EXTRA_BEATS, headlines.POOR)
    files = [
        with_headline(recording(4, f"2026-03-0{n}T09:00:00"), c) for n, c in enumerate(codes, 2)
    ]
    phone = new_phone([REGULAR, FAST, *files], codes=pulse(10))
    page = phone.page
    phone.tap("Connect")
    phone.until("s left")
    page.clock.resume()
    check()
    phone.long_press()
    phone.until("Copying 5 of 5")
    check()
    for tab in ("Trend", "Settings"):
        phone.tap(tab, "link")
        check()
    phone.tap("Readings", "link")
    phone.tap("Open")
    write_on(page, "Faint", "Stood up")
    check()


def test_a_visit_and_a_note_need_only_the_keyboard(new_phone):
    def press(name, key="Enter"):
        for _ in range(40):
            focused = page.evaluate("""(({ ariaLabel, labels, tabIndex, textContent }) =>
                tabIndex < 0 ? "" : ariaLabel ?? labels?.[0]?.textContent ?? textContent
            )(document.activeElement)""")
            if focused.startswith(name):
                return page.keyboard.press(key)
            page.keyboard.press("Tab")
        raise AssertionError(f"Tab never reaches {name}")

    phone = new_phone([REGULAR, FAST])
    page = phone.page
    phone.long_press()
    press("Connect")
    expect(page.locator("#disconnect")).to_be_focused()
    phone.until("Copying 2 of 2")
    press("Open 8 Mar", "Shift")
    phone.until("Copied 2 readings.")
    page.keyboard.press("Enter")
    expect(page.locator("#sheet-view")).to_be_focused()
    press("Symptoms and note")
    press("Tired", "Space")
    press("Note", "z")
    with page.expect_download():
        press("Save PDF")
    press("Readings")
    expect(page.locator(".written")).to_have_text("Tired. z")
