"""The page that the real `wristrate sim` serves, in real Chromium."""

import re
import subprocess
import sys

import pytest
from playwright.sync_api import expect

from wristrate_tools.signals.synthetic import beat_times, triangle_beats

pytest_plugins = ["chromium_page"]
expect.set_options(timeout=20_000)

SEVEN = [0, 1, 2]
COMMAND = "from wristrate_tools.cli import main; raise SystemExit(main())"


@pytest.fixture(scope="module")
def url():
    command = [sys.executable, "-c", COMMAND, "sim", "--port", "0", "--speed", "6"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield re.search(r"http://\S+", process.stdout.readline()).group()
        finally:
            process.terminate()


@pytest.fixture
def as_it_opens(page, url):
    page.goto(url)
    expect(page.locator("#button")).to_be_enabled()
    return page


@pytest.fixture
def watch(as_it_opens):
    """The plain rate monitor."""
    for label in ("Guided", "Clock"):
        as_it_opens.get_by_label(label).uncheck()
    return as_it_opens


def expect_display(page, pattern):
    expect(page.locator("#lcd")).to_have_attribute("aria-label", re.compile(f": ({pattern})$"))


def lit_segments(page):
    """For each digit, its lit segments, from 0 for a."""
    lit = page.locator("#lcd polygon").evaluate_all("all => all.map(s => s.matches('.lit'))")
    return [[s for s in range(7) if lit[7 * digit + s]] for digit in range(4)]


def centre(page, selector):
    box = page.locator(selector).bounding_box()
    return {"x": box["x"] + box["width"] / 2, "y": box["y"] + box["height"] / 2}


def test_press_hold_read_let_go_and_off(watch):
    assert lit_segments(watch) == [[], [], [], []]
    watch.get_by_label("Synthetic").check()
    watch.click("#button")
    watch.hover("#electrode")
    watch.mouse.down()
    expect_display(watch, "77")
    assert lit_segments(watch) == [[], [], SEVEN, SEVEN]
    expect(watch.locator("#headline")).to_have_text("77 beats a minute")
    colours = """c => new Set(new Uint32Array(
        c.getContext("2d").getImageData(0, 0, c.width, c.height).data.buffer)).size"""
    for name in ("raw", "band", "envelope"):
        assert watch.locator(f"#{name}").evaluate(colours) > 100
    watch.mouse.up()
    expect(watch.locator("#headline")).to_have_text("Off")
    assert watch.locator("#lcd .lit").count() == 0


def test_keys_read_the_built_in_recording(watch):
    watch.keyboard.down("f")
    watch.keyboard.press("b")
    expect_display(watch, r"9\d|1[01]\d")
    watch.keyboard.up("f")
    expect(watch.locator("#electrode")).to_have_attribute("aria-pressed", "false")
    watch.focus("#electrode")
    watch.keyboard.down(" ")
    expect(watch.locator("#electrode")).to_have_attribute("aria-pressed", "true")


def test_two_fingers_on_a_narrow_screen(watch):
    watch.set_viewport_size({"width": 340, "height": 700})
    assert watch.evaluate("document.documentElement.scrollWidth") <= 340
    watch.get_by_label("Synthetic").check()
    watch.evaluate("scrollTo(0, 0)")
    touch = watch.context.new_cdp_session(watch)
    fingers = [{"id": n, **centre(watch, part)} for n, part in enumerate(["#electrode", "#button"])]
    for down in (fingers[:1], fingers):
        touch.send("Input.dispatchTouchEvent", {"type": "touchStart", "touchPoints": down})
    expect_display(watch, "77")
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    expect(watch.locator("#electrode")).to_have_attribute("aria-pressed", "false")


def test_the_sliders_reach_the_firmware(watch):
    watch.get_by_label("Synthetic").check()
    watch.locator("[name=bpm]").fill("120")
    watch.locator("[name=battery_volts]").fill("3.2")
    watch.get_by_label("Keep the finger").check()
    watch.press("#button", "Enter")
    expect_display(watch, "120")
    expect(watch.locator("#detail")).to_contain_text("battery is low")
    watch.locator("[name=motion]").fill("100")
    expect_display(watch, "---")


def test_the_caption_gives_the_time_and_then_the_guided_result(as_it_opens):
    watch = as_it_opens
    for label in ("Synthetic", "Keep the finger"):
        watch.get_by_label(label).check()
    watch.evaluate("""() => {
        const headline = document.getElementById("headline");
        window.said = [];
        new MutationObserver(() => said.push(headline.textContent))
            .observe(headline, { childList: true });
    }""")
    watch.click("#button")
    expect(watch.locator("#status")).to_contain_text("Result: regular", timeout=60_000)
    said = "|".join(watch.evaluate("said"))
    assert re.search(r"The time is \d+:\d\d.*77 beats a minute.*Result: regular", said)


def test_the_real_touch_reaches_the_server(watch):
    watch.get_by_label("Real touch").check()
    watch.get_by_label("Keep the finger").check()
    with watch.expect_request(lambda request: '"real_touch":true' in (request.post_data or "")):
        watch.click("#button")
    expect_display(watch, r"9\d|1[01]\d")


def test_an_own_file_plays_once_its_rate_is_given(watch, tmp_path):
    path = tmp_path / "mine.txt"
    path.write_text("\n".join(f"{mv:.3f}" for mv in triangle_beats(beat_times(90, 20), 20, 250)))
    watch.get_by_label("Your file").check()
    watch.get_by_label("Recording", exact=True).set_input_files(path)
    expect(watch.locator("#file-note.error")).to_contain_text("--fs")
    watch.get_by_label("Sample rate").fill("250")
    watch.get_by_label("Keep the finger").check()
    expect(watch.locator("#file-note")).to_contain_text("Playing mine.txt")
    watch.click("#button")
    expect_display(watch, "89|90|91")
