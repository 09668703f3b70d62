import pickle

import numpy as np
import pytest

from made_up_beats import FS, recording, rhythm, with_intervals
from wristrate.computer import ectopic_features, rhythm_features
from wristrate.computer.rhythm import Rhythm
from wristrate.detector.forest import blank_features
from wristrate_tools.playback.analysis import Epoch, analyze


def tallied(intervals_ms, kinds=""):
    """N is normal, A early, V ventricular, U unknown, and ? normal with a doubtful interval."""
    tally, features = Rhythm(), blank_features(ectopic_features.COUNT)
    for ms, kind in zip(intervals_ms, kinds.ljust(len(intervals_ms), "N"), strict=True):
        features[ectopic_features.INTERVAL_POINTS] = -20 if kind == "?" else 60
        tally.add(ms // 4, features, kind not in "VU", kind == "V", kind == "A")
    return tally


def test_rmssd_is_that_of_its_definition():
    intervals = 4 * np.random.default_rng(1).integers(170, 230, 40)
    expected = np.sqrt(np.mean(np.diff(intervals) ** 2))
    assert tallied([0, *intervals.tolist()]).rmssd_ms() == round(expected)


def test_rmssd_leaves_out_ventricular_beats_gaps_and_doubtful_intervals():
    intervals = [800] * 5 + [500, 1100] + [900] * 4 + [1800] + [700] * 4 + [0] + [600] * 4
    assert tallied(intervals, "NNNNNVNNNNN?").rmssd_ms() == 0


SWAYING = [800, 820] * 6


@pytest.mark.parametrize(
    ("intervals", "kinds"),
    [([520, 1000], "A"), ([500, 480, 1100], "AA"), ([380, 440], "U"), ([1620], "N")],
    ids=["an early beat", "two", "an artefact", "a missed beat"],
)
def test_rmssd_leaves_out(intervals, kinds):
    assert tallied([*SWAYING, *intervals, *SWAYING], "N" * 12 + kinds).rmssd_ms() == 20


@pytest.mark.parametrize("interval", [280, 1120])
def test_a_jump_such_as_lost_samples_make_gives_no_rmssd(interval):
    assert tallied([*SWAYING, interval, *SWAYING]).rmssd_ms() is None


def test_a_rhythm_with_no_pace_keeps_its_early_beats_in_the_rmssd():
    intervals = (4 * np.random.default_rng(1).integers(150, 260, 40)).tolist()
    marked = tallied(intervals, "NNNNNNNA" * 5)
    assert marked.rmssd_ms() == pytest.approx(np.diff(intervals).std(), rel=0.1)


def test_too_few_intervals_give_nothing():
    tally = tallied([800] * 6)
    assert (tally.rmssd_ms(), tally.gather_features()) == (None, False)


def test_a_pattern_that_repeats_has_steps_but_a_close_echo():
    tally = tallied([800, 600, 1000] * 10)
    assert tally.gather_features()
    assert tally.features[rhythm_features.STEP_PERMILLE] == 150
    assert tally.features[rhythm_features.ECHO_PERMILLE] == 0
    assert tally.features[rhythm_features.MEAN_MS] == 800


def test_more_intervals_than_it_has_room_for_do_no_harm():
    tally = tallied([200] * 150)
    assert tally.gather_features()
    assert tally.features[rhythm_features.MEAN_MS] == 200


def first_epoch(millivolts):
    [epoch] = analyze(recording(millivolts[: 30 * FS])).epochs
    return epoch


@pytest.mark.parametrize("mean_s", [0.45, 0.7, 1.1])
def test_intervals_at_random_are_irregular(mean_s):
    intervals = mean_s * np.random.default_rng(2).uniform(0.7, 1.3, round(33 / mean_s))
    assert first_epoch(with_intervals(intervals)).irregular is True


@pytest.mark.parametrize(("breath_s", "depth"), [(3.3, 0.08), (4, 0.12), (5, 0.15), (10, 0.2)])
@pytest.mark.parametrize("mean_s", [0.75, 1])
def test_breathing_is_not_irregular(mean_s, breath_s, depth):
    times = [0]
    while times[-1] < 31:
        times.append(times[-1] + mean_s * (1 + depth * np.sin(2 * np.pi * times[-1] / breath_s)))
    intervals = np.diff(times)
    epoch = first_epoch(with_intervals(intervals))
    assert epoch.irregular is False
    assert epoch.rmssd_ms == pytest.approx(1000 * np.diff(intervals).std(), rel=0.1)


@pytest.mark.parametrize("pattern", ["NNNNNNNA", "NNNNA", "NNNNV", "NNV", "NNNVNNNNNANN"])
def test_isolated_early_beats_are_not_irregular(pattern):
    assert first_epoch(rhythm((pattern * 15)[:45])).irregular is False


@pytest.mark.parametrize("seed", range(4))
def test_a_burst_of_sharp_artefact_is_not_irregular(seed):
    random = np.random.default_rng(seed)
    millivolts = with_intervals(random.normal(0.85, 0.03, 37))
    seconds = np.arange(len(millivolts)) / FS
    for t in random.uniform(14, 16, 5):
        spike = np.exp(-0.5 * ((seconds - t) / random.uniform(0.008, 0.03)) ** 2)
        millivolts += random.uniform(0.4, 1) * spike
    assert not first_epoch(millivolts).irregular


def test_an_epoch_that_is_mostly_gap_is_not_judged():
    millivolts = rhythm("N" * 40)
    millivolts[12 * FS :] = np.nan
    epoch = first_epoch(millivolts)
    assert (epoch.irregular, epoch.rmssd_ms) == (None, None)


def test_an_epoch_still_unpacks_as_a_pair_and_keeps_its_rhythm_between_processes():
    epoch = pickle.loads(pickle.dumps(Epoch(30, 75, True, 120)))
    assert tuple(epoch) == (30, 75)
    assert epoch._asdict() == {"t": 30, "normal_bpm": 75, "irregular": True, "rmssd_ms": 120}
