"""Floors a little under the figures of docs/accuracy.md, so that a loss of accuracy fails."""

import numpy as np
import pytest
from sleepecg import detect_heartbeats

from floors import assert_floors
from wristrate_tools.playback.analysis import analyze
from wristrate_tools.playback.replay import replay
from wristrate_tools.scoring import databases, stress
from wristrate_tools.scoring.beats import score_beats
from wristrate_tools.scoring.databases import Record
from wristrate_tools.scoring.trials import MOTION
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
    ventricular = sum(beat.kind == "ventricular" for beat in found.beats)
    # The record's labels give five, and six fusion beats, which may be called either.
    assert max(tally.false, 5) <= ventricular <= 11
    assert [90 <= reading.bpm <= 110 for reading in found.readings] == [True] * 13


def test_the_five_minutes_round_it():
    found = analyze(toy_recording())
    assert 495 <= len(found.beats) <= 510
    assert np.mean([reading.bpm is not None for reading in found.readings]) >= 0.95


# For each work of `wristrate score`, and each of its rows: the least or the most of each figure.
FLOORS = {
    "mitdb": {"mitdb": {"se": 99.88, "ppv": 99.94, "shown": 99.4, "wrong": 0.3}},
    "svdb": {"svdb": {"se": 99.9, "ppv": 99.9, "shown": 99.7, "wrong": 0.16}},
    "cpsc2021": {"cpsc2021": {"se": 98.9, "ppv": 99.2, "shown": 95, "wrong": 0.95}},
    "ecgiddb": {
        "ecgiddb": {"shown": 92, "wrong": 1.2},
        "ecgiddb, ad8232": {"shown": 92, "wrong": 1.2},
    },
    "cinc2017": {"cinc2017": {"shown": 97}},
    "motion": {tuple(MOTION): {"shown": 86, "wrong": 0.85}},
    "exercise": {"exercise": {"shown": 95, "wrong": 0.1}},
    "no-heart": {"no heart, recorded": {"wrong": 0.2}, "no heart, made up": {"wrong": 0.2}},
}


# The same for the people whom the fit never saw.
TEST_FLOORS = {
    "mitdb": {"mitdb": {"se": 99.94, "ppv": 99.93, "shown": 99.3, "wrong": 0.27}},
    "svdb": {"svdb": {"se": 99.93, "ppv": 99.94, "shown": 99.8, "wrong": 0.13}},
    "svdb-more": {"svdb-more": {"se": 99.9, "ppv": 99.9, "shown": 99.7, "wrong": 0.13}},
    "cpsc2021": {"cpsc2021": {"se": 99.5, "ppv": 99.8, "shown": 99, "wrong": 1.3}},
    "ecgiddb": {row: {"shown": 89, "wrong": 2.2} for row in ("ecgiddb", "ecgiddb, ad8232")},
    "cinc2017": {"cinc2017": {"shown": 97}},
    "motion": {tuple(MOTION): {"shown": 86, "wrong": 0.85}},
    "exercise": {"exercise": {"shown": 95, "wrong": 0.1}},
}


@pytest.mark.parametrize("work", FLOORS | TEST_FLOORS)
def test_the_databases(data_folder, work):
    assert_floors(work, FLOORS.get(work, {}), TEST_FLOORS.get(work, {}))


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
    assert databases.is_tuning("vfdb", "425") == databases.is_tuning("vfdb", "605")
