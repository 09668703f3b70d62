"""Floors a little under the figures of docs/accuracy.md, so that a loss of accuracy fails."""

import numpy as np
import pytest
from sleepecg import detect_heartbeats

from wristrate_tools.playback.analysis import analyze
from wristrate_tools.playback.replay import replay
from wristrate_tools.scoring import databases, stress
from wristrate_tools.scoring.beats import score_beats
from wristrate_tools.scoring.databases import Record
from wristrate_tools.scoring.trials import LABELLED, MOTION, run_trials, select, total
from wristrate_tools.signals.builtin import builtin_recording, toy_recording
from wristrate_tools.signals.front_end import FRONT_ENDS


def model_labelled(recording):
    millivolts = recording.read(0, recording.length)
    beats = detect_heartbeats(millivolts, recording.fs) / recording.fs
    return Record(recording.name, millivolts, recording.fs, beats, np.full(len(beats), "N"))


@pytest.mark.parametrize("front_end", FRONT_ENDS)
def test_the_built_in_recording_agrees_with_sleepecg(front_end):
    record = model_labelled(builtin_recording())
    found = analyze(record.recording(), front_end)
    tally = score_beats(record, np.array([beat.t for beat in found.beats]), from_s=0.6)
    # SleepECG passes over some of the ventricular beats.
    assert tally.missed == 0
    assert tally.false <= sum(beat.kind == "ventricular" for beat in found.beats) <= 5
    assert [90 <= reading.bpm <= 110 for reading in found.readings] == [True] * 13


def test_the_five_minutes_round_it():
    found = analyze(toy_recording())
    assert 495 <= len(found.beats) <= 510
    assert np.mean([reading.bpm is not None for reading in found.readings]) >= 0.95


@pytest.fixture(scope="module")
def trials(data_folder):
    return run_trials(["no heart", *LABELLED, "ecgiddb", "cinc2017"], stressed=True)


# One test, as each worker of a parallel run would otherwise score everything again.
def test_the_databases(trials, subtests):
    beat_floors = {"mitdb": (99.85, 99.93), "svdb": (99.9, 99.9), "cpsc2021": (98.9, 99.2)}
    for work, (sensitivity, predictivity) in beat_floors.items():
        with subtests.test(f"beats of {work}"):
            tally, _ = total(select(trials, work))
            assert tally.sensitivity >= sensitivity
            assert tally.predictivity >= predictivity
    reading_floors = {
        "mitdb": (98.8, 0.3),
        "svdb": (99.7, 0.16),
        "cpsc2021": (95, 0.95),
        "ecgiddb": (92, 1.2),
        "ecgiddb, ad8232": (92, 1.2),
        "cinc2017": (97, 0),
        "motion": (78, 0.85),
        "exercise": (95, 0.4),
        "no heart, recorded": (0, 0.2),
        "no heart, made up": (0, 0.2),
    }
    for work, (shown, wrong) in reading_floors.items():
        with subtests.test(f"readings of {work}"):
            _, ticks = total(select(trials, *(MOTION if work == "motion" else [work])))
            assert ticks.shown >= shown
            assert ticks.wrong <= wrong


def test_recorded_noise_does_not_hold_the_watch_on(data_folder):
    for record in stress.recorded_noise():
        readings = analyze(record.recording(), "ad8232", settings={"computer": False}).readings
        assert np.mean([reading.bpm is not None for reading in readings]) <= 0.005
        for start_s in range(0, 1500, 250):
            *_, (off_s, _) = replay(record.recording().part(start_s, 120))
            assert off_s <= 30, (record.name, start_s)


def test_nobody_is_in_both_halves(data_folder):
    halves = {True: set(), False: set()}
    for name in databases.record_names("ecgiddb"):
        halves[databases.is_tuning("ecgiddb", name)].add(name.partition("/")[0])
    assert halves[True].isdisjoint(halves[False])
    assert abs(len(halves[True]) - len(halves[False])) <= 1
