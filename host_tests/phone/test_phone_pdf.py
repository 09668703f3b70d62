"""The page's PDFs, as PDFium reads and draws them."""

import base64
import io

import numpy as np
import pypdfium2
import pytest
from PIL import Image

from phone_in_chromium import NOW, download, fill_diary
from visited_watch import recording, with_headline
from wristrate.computer import headlines
from wristrate.sampling import SAMPLE_HZ
from wristrate_tools.formats import wrr
from wristrate_tools.playback.headlines import wording
from wristrate_tools.report.cleaning import cleaned

pytest_plugins = ["chromium_page", "phone_fixtures"]

START = "2026-03-04T05:06:07"
DOTS_A_MM = 10
NOTE = r"Felt (odd) \ after ) Tj coffee, 50% >> usual"
# The browser's own drawing of a name, at the size that `rendered` gives it.
DRAW_NAME = """name => {
    const canvas = Object.assign(document.createElement("canvas"), { width: 900, height: 100 });
    const pen = canvas.getContext("2d");
    pen.font = "bold 33px Helvetica, Arial, sans-serif";
    pen.fillText(name, 20, 60);
    return canvas.toDataURL().split(",")[1];
}"""


def pdf_of(page, url, readings, name, view):
    page.clock.set_fixed_time(NOW)
    page.goto(url + "#settings")
    page.locator("#name").fill(name)
    fill_diary(page, readings)
    page.get_by_role("link", name=view).tap()
    if view == "Readings":
        page.get_by_role("button", name="Open 4 Mar").tap()
    return pypdfium2.PdfDocument(download(page, "Save PDF")[1])


def text_of(page):
    return " ".join(page.get_textpage().get_text_range().split())


def rendered(page):
    return np.asarray(page.render(scale=DOTS_A_MM * 25.4 / 72).to_pil().convert("RGB"), np.int16)


def trimmed(ink):
    picture = Image.fromarray(np.uint8(ink))
    return picture.crop(Image.fromarray(np.uint8(ink > 100)).getbbox())


@pytest.mark.parametrize("seconds", [30, 60])
def test_the_sheet_is_one_page_at_true_scale_with_all_that_was_written(screen, url, seconds):
    file = with_headline(recording(seconds, START), headlines.IRREGULAR, 80, 96)
    written = {"symptoms": ["Dizzy", "Tired"], "note": NOTE}
    (page,) = pdf_of(screen, url, [(file, written)], "Zoë O'Néill", "Readings")
    words = wording("irregular", 80)
    for text in (words.title, words.meaning, words.advice, "Zoë O'Néill", "Dizzy, Tired", NOTE):
        assert text in text_of(page)
    assert "4 Mar 2026, 05:06" in text_of(page) and "96 ms" in text_of(page)
    assert np.array(page.get_size()) / 72 * 25.4 == pytest.approx([297, 210], abs=0.01)

    dots = rendered(page)
    pink = dots[..., 0] - dots[..., 1] > 40
    columns, rows = (np.flatnonzero(pink.mean(axis) > 0.3) for axis in (0, 1))
    assert np.ptp(columns) / DOTS_A_MM == pytest.approx(5 + 10 * 25, abs=0.3)
    height = round(np.ptp(rows) / (seconds // 10))
    contents = wrr.Contents(file, "")
    millivolts = cleaned(contents.codes(0, contents.length) / 65536 * 3, SAMPLE_HZ)[2500:5001]
    millivolts *= -1 if contents.outcome.inverted else 1
    baseline = rows[0] + height + 50 * round(0.65 * height / 50)
    y = baseline - 10 * DOTS_A_MM * (millivolts - np.median(millivolts))
    x = columns[0] + DOTS_A_MM * (5 + 25 * np.arange(len(y)) / SAMPLE_HZ)
    assert np.mean(dots[np.int_(y + 1), np.int_(x + 1)].max(axis=1) < 140) > 0.97


@pytest.mark.parametrize("name", ["Łukasz Żółć Ελένη Наталья", "محمد عبد الله", "山田 प्रिया"])
def test_a_name_in_any_script_looks_as_the_browser_draws_it_and_can_be_found(screen, url, name):
    (page,) = pdf_of(screen, url, [recording(4, START)], name, "Readings")
    # PDFium may give a script that runs from the right in either order.
    assert all(word in text_of(page) or word[::-1] in text_of(page) for word in name.split())
    (picture,) = page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE])
    left, bottom, right, top = (
        round(points / 72 * 25.4 * DOTS_A_MM) for points in picture.get_bounds()
    )
    drawn = trimmed(255 - rendered(page)[2100 - top : 2100 - bottom, left:right, 1])
    png = base64.b64decode(screen.evaluate(DRAW_NAME, name))
    wanted = trimmed(np.asarray(Image.open(io.BytesIO(png)))[..., 3])
    assert drawn.size == pytest.approx(wanted.size, rel=0.04, abs=3)
    coarse = [np.ravel(each.resize((wanted.width // 6, 5))) for each in (drawn, wanted)]
    assert np.corrcoef(coarse)[0, 1] > 0.8


def test_a_long_reading_and_a_long_note_go_on_to_more_pages(screen, url):
    note = "x" * 300 + " and more" * 22
    pages = list(pdf_of(screen, url, [(recording(90, START), {"note": note})], "Ann", "Readings"))
    assert len(pages) > 1 and all("Ann" in text_of(page) for page in pages)
    assert note.replace(" ", "") in text_of(pages[0]).replace(" ", "")
    assert "80 s" in text_of(pages[-1])
    assert rendered(pages[0])[:, -200:].min() == 255


def test_the_trend_has_its_chart_on_the_first_page_and_lists_every_reading(screen, url):
    starts = [f"2026-03-{day:02}T{hour:02}:00:00" for day in range(1, 14) for hour in (8, 20)]
    readings = [with_headline(recording(4, start), headlines.REGULAR, 66) for start in starts]
    readings[3] = (with_headline(readings[3], headlines.SLOW, 37, 130), {"note": NOTE})
    pages = list(pdf_of(screen, url, readings, "Ann Lee", "Trend"))
    words = wording("slow", 37)
    for text in (
        "26 readings, 15 Feb 2026 to 14 Mar 2026",
        "Ann Lee",
        words.advice,
        "25 × Regular",
    ):
        assert text in text_of(pages[0])
    table = " ".join(map(text_of, pages))
    assert table.count("66 bpm") == 25 and f"{words.title} 37 bpm 130 ms {NOTE}" in table
    green = np.abs(rendered(pages[0]) - [0x0B, 0x7A, 0x66]).max(axis=2) < 8
    assert green.sum() / (np.pi * (1.1 * DOTS_A_MM) ** 2) == pytest.approx(25 + 1, rel=0.2)
