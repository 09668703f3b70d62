"""The measures of the hard cases, on signals whose right answers are known."""

import numpy as np
import pytest
import wfdb

from wristrate_tools.playback.analysis import Analysis, Beat, Reading
from wristrate_tools.scoring import databases, fast_wide, page, peers, recorded, stress
from wristrate_tools.scoring.blinks import score_blinks
from wristrate_tools.scoring.case import Case
from wristrate_tools.scoring.databases import Episode, Record
from wristrate_tools.scoring.readings import Ticks
from wristrate_tools.scoring.results import OURS, Ratio, Trial, figures, share
from wristrate_tools.scoring.trials import plan
from wristrate_tools.signals.synthetic import beat_times, triangle_beats


def beating(onsets, seconds, name="r", **more):
    signal = triangle_beats(onsets, seconds, 250, t_wave_mv=0.2)
    return Record(name, signal, 250, onsets + 0.044, np.full(len(onsets), "N"), **more)


@pytest.fixture
def white_noise_records(monkeypatch):
    noise = np.random.default_rng(0).normal(0, 1, 25_000)
    monkeypatch.setattr(stress, "noise_at", lambda name, fs: noise)
    monkeypatch.setattr(stress, "_noise_power", lambda name, fs: 1.0)


def test_a_part_takes_its_labels_with_it():
    episodes = (Episode("N", 0, 4), Episode("VT", 4, 12), Episode("N", 12, 20))
    part = beating(np.arange(20.0), 20, flutter=((1, 2), (9, 11)), episodes=episodes).part(5, 10)
    assert part.duration_s == 5
    assert part.beats == pytest.approx(np.arange(5) + 0.044)
    assert (part.flutter, part.episodes) == (((4, 6),), (("VT", 0, 5),))


def test_rhythm_notes_become_episodes(tmp_path, monkeypatch):
    monkeypatch.setenv("WRISTRATE_DATA", str(tmp_path))
    folder = tmp_path / "vfdb"
    folder.mkdir()
    wfdb.wrsamp("418", 250, ["mV"], ["I"], np.eye(2500, 1), fmt=["16"], write_dir=str(folder))
    notes = {"symbol": ["+", "~", "+"], "aux_note": ["(N", "a remark", "(VT\0"]}
    wfdb.wrann("418", "atr", np.array([25, 250, 500]), **notes, write_dir=str(folder))
    assert databases.load("vfdb", "418").episodes == (("N", 0.1, 2), ("VT", 2, 10))


def test_figures_are_gross():
    trials = [
        Trial("w", "r", True, OURS, Ticks(), ratios={"hit": share(hits)}, delays_s=delays_s)
        for hits, delays_s in (([True], (0.1,)), ([False] * 3, (0.2, 0.3)))
    ]
    assert figures(trials) == pytest.approx({"hit": 25, "median_s": 0.2, "p95_s": 0.29})


def test_a_beat_needs_one_blink_of_its_own():
    record = beating(np.arange(8.0), 8)
    # Too early to score; once; twice; never; late; once.
    lit = 0.044 + np.array([1.3, 2.2, 3.2, 3.6, 6.02, 6.3])
    delays_s, one_each = score_blinks(record, lit)
    assert delays_s == pytest.approx([0.2, 0.2, 1.02, 0.3])
    assert one_each == Ratio(300, 5)


def test_only_what_comes_before_fibrillation_is_scored():
    record = beating(beat_times(70, 20), 60, flutter=((21, 30), (40, 50)))
    [trial] = recorded.before_fibrillation(Case("cudb", record, True))
    assert trial.ticks == Ticks(8, 8, 0)
    from_the_start = beating(beat_times(70, 20), 20, flutter=((0, 10),))
    assert recorded.before_fibrillation(Case("cudb", from_the_start, True)) == []


@pytest.mark.parametrize("bpm", [110, 137, 246, 300])
def test_the_rate_at_which_a_signal_repeats(bpm):
    rates = fast_wide.repeating_rates(beating(beat_times(bpm, 12), 12), 12)
    assert rates == pytest.approx([bpm] * 4, rel=0.02)


def test_noise_does_not_repeat():
    noise = Record("r", np.random.default_rng(0).normal(0, 1, 3000), 250, [], [])
    assert fast_wide.repeating_rates(noise, 12) == []


def test_a_fast_wide_rhythm_is_scored_once_it_has_set_in(monkeypatch):
    episodes = (Episode("N", 0, 8), Episode("VT", 8, 40))
    record = beating(beat_times(180, 40), 40, "611", episodes=episodes)
    beats = [Beat(t, "normal", None) for t in (9, 11, 12)] + [Beat(13, "ventricular", None)]
    shown = {16: 60, 18: 180, 20: 90, 22: None, 24: 175}
    found = Analysis(40, beats, [Reading(t, bpm, None) for t, bpm in shown.items()])
    monkeypatch.setattr(fast_wide, "play", lambda *args, **options: found)
    every, counted, *cold = fast_wide.fast_wide(Case("vfdb", record, True))
    assert figures([every]) == {"under_100": 25, "normal_a_minute": 4}
    assert counted.ticks == Ticks(4, 3, 1)
    assert len(cold) == 2


def test_strips_are_the_irregular_stretches_with_noise_in_part(white_noise_records):
    uneven = 10 + np.cumsum(np.tile([0.5, 1.1], 6))
    record = beating(np.r_[np.arange(0.5, 10), uneven, np.arange(20.5, 41)], 41)
    [strip] = stress.noisy_strips(record)
    assert strip.name == "r from 10 s"
    assert 0.1 <= np.mean(abs(strip.millivolts - record.part(10, 20.1).millivolts) > 1e-6) <= 0.6


def test_running_is_at_160_bpm_for_four_minutes(white_noise_records):
    fast = stress.running(beating(beat_times(80, 600), 600), 6)
    assert np.diff(fast.beats) == pytest.approx(60 / 160)
    assert fast.duration_s == pytest.approx(240, abs=1)


def test_a_peer_runs_once_for_each_signal(tmp_path, monkeypatch):
    monkeypatch.setattr(peers.Path, "home", lambda: tmp_path)
    calls = []
    monkeypatch.setitem(peers.PEERS, "XQRS", lambda signal, fs: calls.append(fs) or [250, 500])
    one, other = (beating(beat_times(bpm, 5), 5) for bpm in (60, 61))
    assert [list(peers.peer_beats("XQRS", r)) for r in (one, one, other)] == [[1, 2]] * 3
    assert len(calls) == 2
    for path in tmp_path.rglob("*.npy"):
        path.write_bytes(b"")
    assert list(peers.peer_beats("XQRS", one)) == [1, 2]


def test_stress_adds_only_the_works_of_its_own_databases():
    assert plan(["ecgiddb", "hum"], ["ecgiddb"]) == {
        "ecgiddb": ["ecgiddb", "hum", "touch", "blink"]
    }


def test_the_page_gives_each_half_and_only_the_peers_that_ran():
    trials = [
        Trial("touch", "a", True, OURS, Ticks(8, 4, 1)),
        Trial("touch", "b", False, OURS, Ticks(2, 2, 0)),
        Trial("cudb", "c", True, "XQRS", Ticks(4, 4, 1)),
    ]
    text = page.page_text(trials, "")
    assert "shown / wrong | 60.00 / 10.00 | 50.00 / 12.50 | 100.00 / 0.00 |\n" in text
    assert "| CUDB | – | – | – | 100.00 / 25.00 |\n" in text
