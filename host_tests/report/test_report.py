import re
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pytest

from made_up_analyses import pulses, render, show, steady
from wristrate_tools.playback.analysis import Analysis, Beat, Epoch, Reading
from wristrate_tools.report import findings
from wristrate_tools.report.page import chapter, document
from wristrate_tools.report.summary import summarise
from wristrate_tools.report.trends import passages
from wristrate_tools.signals.recording import Recording

pytest_plugins = ["chromium_page"]

DAY_S = 24 * 3600


def titles(analysis):
    return [finding.title for finding in findings.choose(analysis)[0]]


def test_the_most_telling_findings_come_first():
    analysis = steady(600, ventricular={50, 100, 101, 200, 201, 202, 203}, noisy={400, 402})
    analysis.beats[299] = analysis.beats[299]._replace(rr_ms=2500)
    analysis.beats[500:520] = [beat._replace(st_uv=-180) for beat in analysis.beats[500:520]]
    analysis.readings[220] = analysis.readings[220]._replace(bpm=130)
    assert titles(analysis) == [
        "4 ventricular beats in a row",
        "R-R interval of 2.5 s",
        "Low ST level, -180 µV, from -20",
        "2 ventricular beats in a row",
        "Ventricular beat",
        "Highest rate, 130 bpm",
        "No rate for 4 s: noise",
        "Typical stretch, 60 bpm",
    ]


def test_a_fast_wide_rhythm_is_a_finding_and_not_noise():
    analysis = steady(120, noisy=range(44, 75, 2))
    analysis.beats[49] = analysis.beats[49]._replace(rr_ms=3000)
    analysis.fast_wide = [(40, 70)]
    assert titles(analysis) == ["Fast, wide rhythm for 30 s", "Typical stretch, 60 bpm"]
    html = render(pulses(120), analysis)
    assert "no rate: fast wide rhythm" in html
    assert "noise" not in html.partition("</style>")[2]


def test_irregular_epochs_are_in_the_summary_and_the_findings():
    analysis = steady(150)
    verdicts = [(False, 20), (True, 180), (True, 200), (None, None), (False, 30)]
    analysis.epochs = [Epoch(30 * n, 60, *verdict) for n, verdict in enumerate(verdicts, 1)]
    lines = summarise(analysis, True)
    assert lines["Rhythm"] == ("irregular", "in 2 of 4 epochs of 30 s judged")
    assert lines["RMSSD"] == ("30 ms", "median of 4 epochs; usual: 5 to 70")
    first = findings.choose(analysis)[0][0]
    assert (first.title, first.start) == ("Irregular rhythm for 60 s", 30)
    assert 'class="dots irregular"' in render(pulses(150), analysis)
    assert summarise(steady(15), True)["Rhythm"] == ("not judged", "it needs 20 s of good signal")


def test_the_page_names_the_file_and_never_its_folder():
    name = "/home/someone/ecg/a.hea"
    warnings = ["/home/someone/ecg/a.dat is short"]
    html = document([chapter(n, pulses(30, name=name), steady(30), 0, warnings) for n in (1, 3)])
    assert "someone" not in html
    assert "<h1>a.hea</h1>" in html
    assert '<a href="#r3">a.hea</a>' in html
    assert "<title>a.hea: " in render(pulses(30, name=name), steady(30))


def test_a_gap_ends_a_run():
    analysis = steady(120, ventricular={20, 21})
    analysis.beats[20] = analysis.beats[20]._replace(rr_ms=None)
    assert titles(analysis) == ["Ventricular beat", "Typical stretch, 60 bpm"]


def test_noise_makes_no_pause_and_no_single_ventricular_beat_but_hides_no_run():
    analysis = steady(600, ventricular={50, 200, 201, 202})
    for t in (52, 203):
        analysis.beats[t - 1] = analysis.beats[t - 1]._replace(kind="unknown")
    analysis.beats[299] = analysis.beats[299]._replace(rr_ms=2500)
    analysis.noisy_pauses = {300}
    assert titles(analysis) == ["3 ventricular beats in a row", "Typical stretch, 60 bpm"]


@pytest.mark.parametrize(
    ("levels", "expected"),
    [
        ([130] * 30, []),
        ([-200] * 30, ["Low ST level, -200 µV"]),
        ([-400, -200, 0] * 10, []),
        ([60] * 25 + [-200] * 8 + [60] * 25, []),
        (([50] * 90 + [150] * 30) * 2, ["High ST level, +150 µV, from +50"] * 2),
        ([-300] * 90 + [-160] * 30, ["Low ST level, -300 µV"]),
    ],
)
def test_an_st_finding_is_a_steady_level_that_is_unusual_or_has_moved(levels, expected):
    analysis = Analysis(len(levels), [Beat(t, "normal", uv, 1000) for t, uv in enumerate(levels)])
    assert [each.title for each in findings.choose(analysis)[0] if each.kind] == expected


def test_no_second_is_drawn_twice_and_every_finding_is_drawn():
    random = np.random.default_rng(1)
    for _ in range(20):
        analysis = steady(200, set(random.integers(1, 200, 40)), set(random.integers(1, 200, 6)))
        chosen, _ = findings.choose(analysis)
        drawn = sorted(passages(chosen, 200), key=lambda passage: passage.start)
        assert all(one.end <= other.start for one, other in pairwise(drawn))
        homes = {number: passage for passage in drawn for number in passage.numbers}
        for number, finding in enumerate(chosen, 1):
            assert homes[number].start <= finding.start < homes[number].end


def test_a_common_finding_is_capped_and_crowds_out_no_other():
    chosen, left_out = findings.choose(steady(6000, range(20, 6000, 20), noisy={400}))
    singles = [finding.start for finding in chosen if finding.title == "Ventricular beat"]
    assert len(chosen) == findings.MOST_FINDINGS == len(singles) + 2
    assert left_out == 299 - len(singles)
    assert np.diff([0, *singles, 6000]).max() < 600


def test_a_day_makes_a_small_page_from_short_reads():
    analysis = steady(DAY_S, set(range(7, DAY_S, 13)), set(range(0, DAY_S, 14)))
    intervals = np.random.default_rng(1).integers(300, 1900, DAY_S).tolist()
    analysis.beats = [
        b._replace(rr_ms=ms) for b, ms in zip(analysis.beats, intervals, strict=False)
    ]
    html = render(pulses(DAY_S), analysis)
    assert html.count('class="heading ') == findings.MOST_FINDINGS
    assert len(html) < 1_000_000


@pytest.mark.parametrize("seconds", [0.004, 3, 7])
@pytest.mark.parametrize("level", [np.nan, 0, 1e30])
def test_a_recording_with_nothing_in_it_still_makes_a_page(seconds, level):
    recording = Recording.from_array(np.full(round(250 * seconds), level, float), 250)
    analysis = Analysis(seconds, readings=[Reading(6, None, "no contact")] if seconds > 6 else [])
    html = render(recording, analysis)
    assert html.count('class="row"') == 1
    assert not re.search(r"[ M\"]-?(nan|inf)\b", html)


def test_an_uncalibrated_strip_says_so_and_has_no_calibration_pulse():
    calibrated = render(pulses(30), steady(30))
    uncalibrated = render(replace(pulses(30), calibrated=False), steady(30))
    for mark in ("10 mm/mV", 'class="trace"'):
        assert mark in calibrated
        assert mark not in uncalibrated
    assert "uncalibrated" in uncalibrated


def test_a_click_leads_to_the_strip_even_on_a_narrow_screen(page, tmp_path):
    page.set_viewport_size({"width": 360, "height": 600})
    show(page, tmp_path, render(pulses(300), steady(300, ventricular={100}, noisy={200})))
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    for link, words in ((".pins .ectopic:visible", "Ventricular beat"), ("li.dashes a", "noise")):
        page.click(link)
        assert words in page.inner_text(":target")
        assert 0 <= page.locator(":target").bounding_box()["y"] < 600


@pytest.mark.parametrize("width", [360, 700, 1240])
def test_pins_never_overlap(page, tmp_path, width):
    page.set_viewport_size({"width": width, "height": 600})
    show(page, tmp_path, render(pulses(900), steady(900, ventricular=range(20, 300, 12))))
    boxes = [pin.bounding_box() for pin in page.locator(".pins a:visible").all()]
    assert len(boxes) == findings.MOST_FINDINGS
    for one, other in combinations(boxes, 2):
        assert abs(one["x"] - other["x"]) >= one["width"] or abs(one["y"] - other["y"]) >= 22


def test_noise_is_shaded_where_it_happened(page, tmp_path):
    show(page, tmp_path, render(pulses(100), steady(100, noisy=range(52, 77, 2))))
    plot = page.locator(".plot svg").first
    whole, shaded = plot.bounding_box(), plot.locator(".noise").last.bounding_box()
    assert (shaded["x"] - whole["x"]) / whole["width"] == pytest.approx(0.5, abs=0.01)
    assert shaded["width"] / whole["width"] == pytest.approx(0.26, abs=0.01)


def test_the_users_text_stays_text(page, tmp_path):
    name = '<title><em>a & "b"<script>.csv'
    show(page, tmp_path, render(pulses(30, name=name + "\udcff"), steady(30), [name]))
    assert page.inner_text("h1") == name + "?"
    assert name in page.inner_text(".warning")
    assert page.locator("em, script").count() == 0
