"""Each headline, from made-up hearts. None of these signals is in the fit."""

import re
from array import array
from pathlib import Path

import numpy as np
import pytest

from made_up_beats import FS, at_times, recording, rhythm, with_intervals
from wristrate.computer import headlines as codes
from wristrate.computer.histogram import Histogram
from wristrate.computer.sums import Sums
from wristrate.detector.forest import Forest
from wristrate_tools.playback import headlines
from wristrate_tools.playback.analysis import analyze
from wristrate_tools.playback.replay import replay
from wristrate_tools.report import findings
from wristrate_tools.report.scope import screened
from wristrate_tools.signals.recording import Recording
from wristrate_tools.signals.synthetic import beat_times, triangle_beats

SECONDS = np.arange(30 * FS) / FS
HISS = np.random.default_rng(0).normal(0, 0.012, len(SECONDS))
EVERY = 0.6 + 0.8 * np.arange(37)


def bells(times, *parts):
    """Each part is a height in mV, a time after the beat, and a width."""
    since = SECONDS[:, None] - np.asarray(times)
    return sum(mv * np.exp(-0.5 * ((since - at) / s) ** 2).sum(axis=1) for mv, at, s in parts)


def heart(beats, p_waves=None):
    ventricles = bells(beats, (1, 0, 0.01), (-0.2, 0.025, 0.008), (0.25, 0.28, 0.04))
    return ventricles + bells(beats if p_waves is None else p_waves, (0.14, -0.16, 0.022)) + HISS


def steady(bpm, shape="narrow"):
    times = beat_times(bpm, 30.5, 0.5)
    return at_times("N" * len(times), times, shape)[: 30 * FS]


def told(millivolts, front_end="ideal"):
    played = recording(millivolts)
    return screened(played, analyze(played, front_end))


def kinds(analysis):
    return {finding.kind for finding in findings.choose(analysis)[0]}


CASES = {
    "75 bpm": (steady(75), "regular"),
    "50 bpm": (steady(50), "regular"),
    "100 bpm": (steady(100), "regular"),
    "breathing": (with_intervals(0.85 + 0.1 * np.sin(1.2 * np.arange(35))), "regular"),
    "two extra beats": (rhythm("N" * 12 + "V" + "N" * 10 + "A" + "N" * 13), "regular"),
    "48 bpm": (steady(48), "slow"),
    "27 bpm": (steady(27), "slow"),
    "104 bpm": (steady(104), "fast"),
    "160 bpm": (steady(160), "fast"),
    "a sudden run": (with_intervals([0.8] * 15 + [0.42] * 6 + [0.9] + [0.8] * 18), "fast"),
    "ventricular beats": (rhythm("NNNNNNNNV" * 4), "extra beats"),
    "bigeminy": (rhythm("NV" * 19), "extra beats"),
    "atrial bigeminy": (with_intervals([1, 0.55] * 19), "extra beats"),
    "bundle-branch block": (steady(72, "broad"), "wide beats"),
    "the same at 110": (steady(110, "broad"), "fast"),
    "the same at 130": (steady(130, "broad"), "fast wide"),
    "a run": (
        at_times("N" * 20 + "VVVV" + "N" * 14, np.cumsum([0.8] * 20 + [0.48] * 4 + [0.9] * 14)),
        "ventricular run",
    ),
    "every fourth dropped": (heart(np.delete(EVERY, np.s_[3::4]), EVERY), "dropped beats"),
    "every third dropped": (heart(np.delete(EVERY, np.s_[2::3]), EVERY), "dropped beats"),
    "P waves alone": (heart(np.delete(EVERY, np.s_[12:25]), EVERY), "pause"),
    "P waves alone to the end": (heart(EVERY[:25], EVERY), "pause"),
    "nothing at all": (heart(np.delete(EVERY, np.s_[12:17])), "pause"),
    "no P waves": (heart(np.cumsum(np.random.default_rng(1).uniform(0.5, 1, 42)), []), "irregular"),
}


@pytest.mark.parametrize("name", CASES)
def test_the_headline(name):
    millivolts, headline = CASES[name]
    assert told(millivolts).headline == headline


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("every fourth dropped", "dropped beats"),
        ("P waves alone to the end", "pause"),
        ("a sudden run", "fast"),
        ("48 bpm", "slow"),
        ("atrial bigeminy", "extra beats"),
    ],
)
def test_its_place_in_the_trace_is_listed(name, kind):
    assert kind in kinds(told(CASES[name][0]))


@pytest.mark.parametrize("front_end", ["ideal", "ad8232", "watch"])
def test_p_waves_with_no_qrs_are_not_beats(front_end):
    escapes = beat_times(27, 29.5, 0.7)
    block = bells(escapes, (0.8, 0, 0.016), (-0.4, 0.05, 0.02), (0.25, 0.33, 0.05))
    found = told(block + bells(beat_times(80, 30), (0.12, 0, 0.022)) + HISS, front_end)
    assert (found.headline, found.headline_bpm) == ("slow", 27)
    assert {reading.bpm for reading in found.readings} == {None}


def test_a_standstill_has_no_beats():
    assert len(told(CASES["P waves alone"][0]).beats) == 24


@pytest.mark.parametrize("seconds", [1, 4, 8])
@pytest.mark.parametrize("fault", ["marked", "held", "humming"])
def test_a_fault_of_the_signal_is_no_pause(fault, seconds):
    millivolts = heart(EVERY)
    for start_s in (6.25, 17.45):
        span = slice(round(start_s * FS), round((start_s + seconds) * FS))
        hum = np.sin(2 * np.pi * 50 * SECONDS[span]) + HISS[span]
        millivolts[span] = {"marked": np.nan, "held": millivolts[span.start], "humming": hum}[fault]
    assert told(millivolts).headline not in ("pause", "dropped beats")


def test_a_finger_that_leaves_quietly_is_no_pause():
    assert told(heart(EVERY[:30])).headline == "regular"


def test_a_reading_that_a_lift_splits_between_two_epochs_is_judged():
    late = np.r_[np.full(16 * FS, np.nan), heart(EVERY)[: 26 * FS]]
    assert told(late).headline == "regular"


def test_a_tremor_under_which_the_beats_show_is_no_fast_wide_rhythm():
    tremor = (0.5 + 0.1 * np.sin(SECONDS)) * np.sin(2 * np.pi * 5 * SECONDS)
    assert told(1.4 * heart(beat_times(70, 29.5)) + tremor).headline in (
        "poor recording",
        "regular",
    )


def trembling(beats_mv):
    """Its pace and size wander, or the waves' trees would take it for a signal generator."""
    knots = np.random.default_rng(2).normal(1, [[0.05], [0.2]], (2, 31))
    pace, size = (np.interp(SECONDS, np.arange(31), each) for each in knots)
    tremor = 0.5 * size * np.sin(2 * np.pi * 5 * np.cumsum(pace) / FS)
    return recording(beats_mv * heart(beat_times(70, 29.5)) + tremor)


@pytest.mark.parametrize("front_end", ["ideal", "ad8232"])
@pytest.mark.parametrize("left_on", ["trees", "calm beats", "neither"])
def test_the_trees_or_a_few_calm_beats_each_give_a_tremor_away(monkeypatch, left_on, front_end):
    if left_on != "trees":
        monkeypatch.setattr("wristrate.computer.wave_models.TREMOR", Forest([-1]))
    if left_on != "calm beats":
        monkeypatch.setattr("wristrate.computer.result._CALM_INTERVAL", 9999)
    found = analyze(trembling(1.1), front_end, engine="cpython")
    assert bool(found.fast_wide) == (left_on == "neither")


def test_sums_keep_the_sign_of_each_feature_and_start_again():
    sums = Sums(2, 0)
    for features in ([-9000, 1, 7], [3000, 1, 22_000]):
        sums.add(array("h", features))
    assert (sums.total(0), sums.mean(2)) == (-6000, 11_003)
    sums.count = 0
    assert sums.total(0) == 0
    sums.add(array("h", [-1, 0, 0]))
    assert sums.total(0) == -1


def test_a_mark_that_hops_between_two_peaks_leaves_the_rhythm_even():
    taller = np.random.default_rng(1).random(len(EVERY)) < 0.5
    first, second = (
        bells(EVERY[chosen], (mv, -0.04, 0.009), (0.5, 0, 0.03), (mv - 1.6, 0.045, 0.009))
        for chosen, mv in ((taller, 0.85), (~taller, 0.75))
    )
    found = told(first + second + HISS)
    assert found.irregular is False
    assert found.rmssd_ms < 30


@pytest.mark.parametrize(("width_ms", "wide"), [(70, False), (100, False), (140, True)])
def test_a_test_beat_s_width(width_ms, wide):
    beats = triangle_beats(beat_times(70, 10), 10, 1000, -0.6, width_ms / 1000, 0.1)
    assert (analyze(Recording.from_array(beats, 1000)).qrs_ms >= 120) == wide


def test_the_averaged_beat_has_its_p_wave_and_its_qrs_in_their_places():
    found = told(heart(EVERY))
    beat = found.usual_beat
    microvolts = np.array(beat.microvolts)
    assert beat.qrs_start < microvolts.argmax() < beat.qrs_end
    assert 4 * (beat.qrs_end - beat.qrs_start) == pytest.approx(found.qrs_ms, abs=2)
    assert 4 * (microvolts.argmax() - microvolts[: beat.qrs_start - 5].argmax()) == pytest.approx(
        160, abs=12
    )
    assert (found.p_wave, told(CASES["no P waves"][0]).p_wave) == (True, False)


@pytest.mark.parametrize("name", ["75 bpm", "160 bpm", "bigeminy", "every fourth dropped"])
def test_a_guided_reading_shows_the_same_headline_s_sign(name):
    millivolts, headline = CASES[name]
    played = recording(millivolts[: 24 * FS])
    events = [event for _, event in replay(played, "ideal", settings={"guided": True})]
    [ending] = [event for event in events if event["event"] == "result"]
    found = analyze(played)
    assert ending["headline"] == found.headline == headline
    sign = [event["text"] for event in events if "text" in event][-1]
    assert sign.strip() == headlines.wording(headline, found.headline_bpm).sign


def test_the_glass_and_the_manual_have_the_table_s_signs():
    manual = (Path(__file__).parents[3] / "docs" / "wearing.md").read_text("utf-8")
    explained = re.findall(r"^\| `(\w+)` \|.*\|.*\|$", manual, re.MULTILINE)
    for code, headline in headlines.BY_CODE.items():
        for bpm in range(301):
            sign = headlines.wording(headline, bpm).sign
            assert codes.sign(code, bpm).decode().strip() == sign
            assert (sign == "rEG") == (headline == "regular")
        assert sign.replace("5", "S") in explained


def test_a_histogram_ranks_its_values():
    histogram = Histogram(20)
    assert histogram.median() == 0
    for value in (7, 3, 99, 5):
        histogram.add(value)
    assert [histogram.ranked(rank) for rank in range(5)] == [0, 3, 5, 7, 20]
    assert histogram.median() == 5
