import re
from dataclasses import replace

import numpy as np
import pytest

from wristrate_tools.playback.analysis import Analysis, Beat, Epoch, Reading
from wristrate_tools.report import findings
from wristrate_tools.report.page import chapter, document
from wristrate_tools.report.summary import summarise
from wristrate_tools.signals.recording import Recording

pytest_plugins = ["chromium_page"]

PIXELS_PER_MM = 96 / 25.4
DAY_S = 24 * 3600


def steady(seconds, ventricular=(), noisy=()):
    """60 bpm, with ventricular beats and readings without a number at the given seconds."""
    return Analysis(
        seconds,
        [
            Beat(t=t, kind="ventricular", st_uv=None, rr_ms=1000)
            if t in ventricular
            else Beat(t=t, kind="normal", st_uv=-20, rr_ms=1000)
            for t in range(1, seconds)
        ],
        [
            Reading(t, None, "noise") if t in noisy else Reading(t, 60, None)
            for t in range(6, seconds + 1, 2)
        ],
        [Epoch(t, 60) for t in range(30, seconds + 1, 30)],
    )


def pulses(seconds, fs=360, name="pulses"):
    """A 1 mV pulse of 20 ms on each second, made as it is read."""

    def read(start, stop):
        assert stop - start < 11 * fs
        return 1.0 * (np.arange(start, stop) % fs < fs / 50)

    return Recording(name, fs, round(seconds * fs), read)


def render(recording, analysis, warnings=()):
    return document([chapter(1, recording, analysis, 0, warnings)])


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
        "Lowest ST level, -180 µV",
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
    assert lines["RMSSD"] == ("30 ms", "median of 4 epochs")
    first = findings.choose(analysis)[0][0]
    assert (first.title, first.start) == ("Irregular rhythm for 60 s", 30)
    assert 'class="dots irregular"' in render(pulses(150), analysis)
    assert summarise(steady(20), True)["Rhythm"] == ("not judged", "it needs 30 s")


def test_the_page_names_the_file_and_never_its_folder():
    name = "/home/someone/ecg/a.hea"
    warnings = ["/home/someone/ecg/a.dat is short"]
    html = document([chapter(n, pulses(30, name=name), steady(30), 0, warnings) for n in (1, 3)])
    assert "someone" not in html
    assert "<h1>a.hea</h1>" in html
    assert '<a href="#r3">a.hea</a>' in html
    assert "<title>a.hea: " in render(pulses(30, name=name), steady(30))


def test_a_gap_ends_a_run():
    analysis = steady(60, ventricular={20, 21})
    analysis.beats[20] = analysis.beats[20]._replace(rr_ms=None)
    assert titles(analysis) == ["Ventricular beat", "Typical stretch, 60 bpm"]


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
    assert html.count('class="strip ') == findings.MOST_FINDINGS
    assert len(html) < 1_000_000


@pytest.mark.parametrize("seconds", [0.004, 3, 7])
@pytest.mark.parametrize("level", [np.nan, 0, 1e30])
def test_a_recording_with_nothing_in_it_still_makes_a_page(seconds, level):
    recording = Recording.from_array(np.full(round(250 * seconds), level, float), 250)
    analysis = Analysis(seconds, readings=[Reading(6, None, "no contact")] if seconds > 6 else [])
    html = render(recording, analysis)
    assert html.count('class="strip ') == 1
    assert not re.search(r"[ M\"]-?(nan|inf)\b", html)


def test_an_uncalibrated_strip_says_so_and_has_no_calibration_pulse():
    calibrated = render(pulses(30), steady(30))
    uncalibrated = render(replace(pulses(30), calibrated=False), steady(30))
    for mark in ("10 mm/mV", 'class="trace"'):
        assert mark in calibrated
        assert mark not in uncalibrated
    assert "uncalibrated" in uncalibrated


def show(page, tmp_path, html):
    (tmp_path / "r.html").write_text(html, "utf-8")
    page.goto((tmp_path / "r.html").as_uri())


@pytest.mark.parametrize("fs", [130, 360, 8000])
def test_strips_are_drawn_at_25_mm_a_second_and_10_mm_a_millivolt(page, tmp_path, fs):
    show(page, tmp_path, render(pulses(30, fs), steady(30)))
    width, height = page.locator(".signal").evaluate(
        "path => [path.getBBox().width * path.getScreenCTM().a,"
        " path.getBBox().height * path.getScreenCTM().d]"
    )
    assert width / PIXELS_PER_MM == pytest.approx(250, abs=0.5)
    assert height / PIXELS_PER_MM == pytest.approx(10, abs=0.1)


def test_a_click_leads_to_the_strip_even_on_a_narrow_screen(page, tmp_path):
    page.set_viewport_size({"width": 360, "height": 600})
    show(page, tmp_path, render(pulses(300), steady(300, ventricular={100}, noisy={200})))
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    for link, words in ((".pins .ectopic", "Ventricular beat"), ("li.dashes a", "noise")):
        page.click(link)
        assert words in page.inner_text(":target")
        assert 0 <= page.locator(":target").bounding_box()["y"] < 600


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
