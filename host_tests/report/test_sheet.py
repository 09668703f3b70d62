import re
from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest

from made_up_analyses import PIXELS_PER_MM, pulses, render, show, steady
from wristrate_tools.playback import results
from wristrate_tools.playback.analysis import UsualBeat
from wristrate_tools.playback.headlines import WORDINGS
from wristrate_tools.report.page import chapter, document
from wristrate_tools.report.usual_beat import usual_beat_figure

pytest_plugins = ["chromium_page"]

SIZES_MM = """paths => paths.map(path => [path.getBBox().width * path.getScreenCTM().a,
    path.getBBox().height * path.getScreenCTM().d])"""


def sizes_mm(page):
    return np.array(page.locator(".signal").evaluate_all(SIZES_MM)) / PIXELS_PER_MM


def pages(page, paper):
    return len(re.findall(rb"/Type\s*/Page\b", page.pdf(format=paper)))


def scaled(recording, gain):
    return replace(recording, read=lambda start, stop: gain * recording.read(start, stop))


@pytest.mark.parametrize(("fs", "seconds"), [(130, 30), (360, 61), (8000, 12)])
def test_the_whole_trace_is_drawn_once_at_25_mm_a_second_and_10_mm_a_millivolt(
    page, tmp_path, fs, seconds
):
    show(page, tmp_path, render(pulses(seconds, fs), steady(seconds)))
    widths, heights = sizes_mm(page).T
    assert widths.sum() == pytest.approx(25 * seconds, abs=1)
    assert heights == pytest.approx(10, abs=0.1)
    assert page.locator("text.normal").count() == seconds - 1
    assert page.locator(".chart").count() == 0


@pytest.mark.parametrize("paper", ["A4", "Letter"])
@pytest.mark.parametrize(("seconds", "gain", "warnings"), [(30, 1, 0), (30, 3.5, 5), (36, 6, 1)])
def test_half_a_minute_prints_on_one_sheet(page, tmp_path, paper, seconds, gain, warnings):
    analysis = replace(steady(seconds, range(2, 30, 2)), result="fast wide", inverted=True)
    analysis.fast_wide = [(4, 20)]
    html = render(scaled(pulses(seconds), gain), analysis, ["a long warning " * 12] * warnings)
    show(page, tmp_path, html)
    assert pages(page, paper) == 1


def test_each_recording_prints_on_its_own_sheet_which_says_what_it_is_not(page, tmp_path):
    show(page, tmp_path, document([chapter(n, pulses(30), steady(30), 0, []) for n in (1, 2, 3)]))
    assert pages(page, "A4") == page.locator("article", has_text="no medical device").count() == 3


def test_a_phone_shows_all_of_it_without_scrolling_sideways(page, tmp_path):
    page.set_viewport_size({"width": 360, "height": 640})
    show(page, tmp_path, render(pulses(30), replace(steady(30), result="regular")))
    boxes = [half.bounding_box() for half in page.locator(".half").all()]
    assert len(boxes) == 6
    assert all(box["x"] >= 0 and 330 < box["x"] + box["width"] <= 360 for box in boxes)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_the_heading_has_the_date_length_lead_and_result():
    recording = replace(pulses(30), recorded=datetime(2024, 3, 5, 14, 7), lead="<I>")
    html = render(recording, replace(steady(30), result="irregular", irregular=True))
    assert "5 March 2024, 14:07 · 30 s · &lt;I&gt;" in html
    assert html.index("<b>Irregular rhythm</b>") < html.index("60 bpm")


def test_a_regular_rhythm_with_a_finding_is_no_all_clear():
    plain, run = (replace(steady(30, beats), result="regular") for beats in ((), (5, 6, 7)))
    assert "but see the findings" not in render(pulses(30), plain)
    assert "but see the findings" in render(pulses(30), run)


def test_an_inverted_lead_is_drawn_upright_with_a_note():
    upright = render(pulses(30), steady(30))
    turned = render(scaled(pulses(30), -1), replace(steady(30), inverted=True))
    assert re.findall("<path[^>]*>", turned) == re.findall("<path[^>]*>", upright)
    assert "inverted" in turned
    assert "inverted" not in upright


def test_tall_beats_get_half_the_gain_and_the_sheet_says_so(page, tmp_path):
    show(page, tmp_path, render(scaled(pulses(30), 6), steady(30)))
    assert sizes_mm(page)[:, 1] == pytest.approx(30, abs=0.1)
    assert "5 mm/mV" in page.inner_text(".legend")


@pytest.mark.parametrize("seconds", [30, 300])
def test_a_poor_recording_says_what_to_try_and_claims_nothing(seconds):
    analysis = replace(steady(seconds, ventricular={5, 6, 7}), result="poor recording")
    body = render(pulses(seconds), analysis).partition("</style>")[2]
    assert "try again" in body
    assert 'class="trace signal"' in body
    assert not re.search("bpm|µV|entricular|egular|>N<", body)


# A QRS of 80 ms and 1 mV, after a P wave.
BEAT_UV = np.interp(range(121), [30, 40, 50, 70, 80, 90], [0, 100, 0, 0, 1000, 0]).astype(int)
BEAT = {"usual_beat": UsualBeat(BEAT_UV.tolist(), 70, 90, 28), "qrs_ms": 80, "p_wave": True}


def headed(words, seconds=30, **changes):
    result = words.headline if words.headline in results.UNREADABLE else "regular"
    fields = {"result": result, "headline": words.headline, "headline_bpm": words.lowest_bpm}
    return replace(steady(seconds), **fields, **changes)


@pytest.mark.parametrize("seconds", [30, 120])
@pytest.mark.parametrize("words", [row for row in WORDINGS if row.code], ids=lambda row: row.title)
def test_the_headline_leads_and_only_regular_looks_reassuring(words, seconds):
    html = chapter(1, pulses(seconds, 100), headed(words, seconds), 0, [], raw=True).html
    assert html.index(f"<b>{words.title}</b>") < html.index("<svg")
    assert ("is-regular" in html) == (words.headline == "regular")
    assert words.advice in html or words.headline in results.UNREADABLE


def test_a_finding_takes_the_all_clear_from_a_regular_headline():
    analysis = replace(steady(30, {5}), result="regular", headline="regular")
    html = chapter(1, pulses(30), analysis, 0, []).html
    assert "but see the findings" in html
    assert not re.search("is-regular|nothing else|Nothing", html)


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_the_longest_advice_and_the_beat_leave_every_row_whole(page, tmp_path, paper):
    words = max(WORDINGS, key=lambda row: len(row.meaning + row.advice))
    show(page, tmp_path, render(scaled(pulses(30), 3.2), headed(words, **BEAT)))
    assert pages(page, paper) == 1
    page.emulate_media(media="print")
    cut_px = page.locator(".row").evaluate_all(
        "rows => rows.map(row => row.firstChild.getBoundingClientRect().height - row.offsetHeight)"
    )
    page.emulate_media(media="null")
    assert max(cut_px) < 1


def test_the_averaged_beat_is_to_scale_with_its_width_shaded(page, tmp_path):
    show(page, tmp_path, render(pulses(30), replace(steady(30), **BEAT)))
    beat, qrs = page.locator(".usual polyline, .qrs").evaluate_all(SIZES_MM)[::-1]
    assert np.divide([*beat, qrs[0]], PIXELS_PER_MM) == pytest.approx([24, 20, 4], abs=0.1)
    assert page.inner_text(".usual figcaption").splitlines() == [
        "QRS 80 ms",
        "P wave seen",
        "Average of 28 beats",
        "50 mm/s, 20 mm/mV",
    ]


def test_the_averaged_beat_is_turned_as_the_trace_is_and_claims_no_more_than_is_known():
    upright = replace(steady(30), **BEAT)
    turned = upright.usual_beat._replace(microvolts=(-BEAT_UV).tolist())
    inverted = replace(upright, usual_beat=turned, inverted=True)
    assert usual_beat_figure(inverted, True) == usual_beat_figure(upright, True)
    bare = usual_beat_figure(replace(upright, qrs_ms=None, p_wave=None), calibrated=False)
    assert "<polyline" in bare
    assert not re.search(r'None|mm/mV|"qrs"|seen', bare)
    assert not usual_beat_figure(replace(upright, result="poor recording"), True)
    assert not usual_beat_figure(steady(30), True)
