import numpy as np
import pytest

from made_up_beats import FS, recording, rhythm
from wristrate.computer import ectopic_features
from wristrate_tools.fit.classification import (
    beat_examples,
    beat_kinds,
    beat_training_set,
    early,
    irregular,
)
from wristrate_tools.fit.classification.beat_training_set import TrainingSignal
from wristrate_tools.fit.forests.held_out import evened, grow_and_check, thinned
from wristrate_tools.fit.forests.table import read_table
from wristrate_tools.fit.forests.trees import Shape, keeps, points
from wristrate_tools.fit.synthesis.beat_augmentation import with_interpolated, with_runs
from wristrate_tools.fit.synthesis.rhythms import Complex
from wristrate_tools.paths import FIRMWARE_PACKAGE
from wristrate_tools.scoring.databases import Record
from wristrate_tools.signals.front_end import digitise

SHAPE = Shape(trees=8, leaves=16, features=[0], least_examples=5, shrinkage=1)


def test_what_only_tells_people_apart_gains_nothing_when_they_are_held_out():
    people = np.repeat(np.arange(40), 30)
    truth, features = np.random.default_rng(1).permutation(40)[people] < 20, people[:, None]
    grown = grow_and_check(SHAPE, features, truth, np.ones(len(people)), people.astype(str))
    assert np.mean((points(grown.trees, features) > 0) == truth) > 0.9
    assert np.mean((grown.held_out > 0) == truth) < 0.7


def test_an_operating_point_moves_the_pass_mark():
    features = np.arange(400)[:, None]
    grown = grow_and_check(
        SHAPE, features, features[:, 0] > 200, np.ones(400), features[:, 0].astype(str)
    )
    before = points(grown.trees, features)
    assert np.array_equal(
        points(grown.passing_from(before.max()), features) > 0, before == before.max()
    )


def test_weights():
    assert evened([["a"] * 8 + ["b"]], 2).tolist() == [0.5] * 8 + [1]
    assert thinned(np.ones(5), np.arange(5) > 0, 2).tolist() == [1, 0, 2, 0, 2]


def test_each_beat_of_a_signal_gets_its_truth_and_the_firmwares_features():
    circuit, pieces = digitise(recording(rhythm("NNNNNVNNN")), "ideal")
    # The last beat has no label, so it counts as an artefact.
    times = 0.6 + 0.8 * np.array([0, 1, 2, 3, 4, 4.65, 6, 7])
    labels = np.array(list("NNNANVFN"))
    signal = TrainingSignal(
        "mitdb", "someone", circuit, np.concatenate(list(pieces)), times, labels, ()
    )
    examples = beat_examples.examine([signal])
    assert examples.beats.truth.tolist() == [
        *[beat_examples.NORMAL] * 5,
        beat_examples.VENTRICULAR,
        beat_examples.UNLABELLED,
        beat_examples.NORMAL,
        beat_examples.ARTEFACT,
    ]
    assert np.flatnonzero(examples.beats.odd).tolist() == [5]
    assert examples.features[4, ectopic_features.BEFORE_MS] == 800
    assert np.flatnonzero(examples.beats.early).tolist() == [3]


@pytest.mark.parametrize(
    ("table", "name", "shape"),
    [
        ("ectopic_models", "VENTRICULAR", beat_kinds._VENTRICULAR),
        ("ectopic_models", "NORMAL", beat_kinds._NORMAL),
        ("ectopic_models", "EARLY", early.SHAPE),
        ("rhythm_models", "IRREGULAR", irregular._SHAPE),
    ],
)
def test_the_shipped_forests_keep_their_monotone_constraints(table, name, shape):
    forests = read_table(FIRMWARE_PACKAGE / "computer" / f"{table}.py")
    [trees] = [forest.trees for forest in forests if forest.name == name]
    assert keeps(trees, shape.leanings)
    assert not keeps(trees, {slot: -sign for slot, sign in shape.leanings.items()})


def test_a_signal_is_the_same_whatever_was_made_before_it():
    def codes(number):
        return [signal.codes.tobytes() for signal in beat_training_set.drawn_signals(number)]

    assert codes(1) != codes(2) != codes(1) == codes(1)


@pytest.mark.parametrize(("add", "motif"), [(with_runs, "VVV"), (with_interpolated, "NVN")])
def test_ventricular_beats_are_labelled_where_they_are_added(add, motif):
    times = 0.6 + np.arange(60.0)
    record = Record("r", rhythm("N" * 60, interval_s=1), FS, times, np.full(60, "N"))
    spike = Complex(np.array([-0.02, 0, 0.02]), np.array([0, -1, 0]))
    made = add(record, [spike], np.random.default_rng(1))
    assert motif in "".join(made.labels)
    levels = made.millivolts[np.rint(made.beats * FS).astype(int)]
    assert np.array_equal(levels < 0, made.labels == "V")
