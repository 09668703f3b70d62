"""From examples, through scikit-learn and the written table, to the firmware's points."""

import sys
from array import array
from types import ModuleType

import numpy as np
import pytest
from sklearn.ensemble import HistGradientBoostingClassifier

from wristrate.detector.forest import Forest
from wristrate_tools.fit.forests.table import Fitted, as_text, read_table, write_table
from wristrate_tools.fit.forests.trees import (
    POINTS_PER_LOG_ODDS,
    Shape,
    grow,
    keeps,
    points,
)
from wristrate_tools.legacy.retuning import retuned

SHAPE = Shape(trees=12, leaves=6, features=(0, 2), leanings={0: 1})


@pytest.fixture(scope="module")
def examples():
    random = np.random.default_rng(1)
    features = random.integers(-10_000, 22_000, (3000, 3))
    return features, features[:, 0] - abs(features[:, 2]) + random.normal(0, 5000, 3000) > -2000


def test_a_tree_takes_its_first_branch_under_the_limit():
    forest = Forest([7, [1, -5, -100, [0, 300, 1, 20]]])
    answers = [forest.points(array("h", features)) for features in ((0, -6), (299, -5), (300, -5))]
    assert answers == [-93, 8, 27]


def test_the_integer_trees_follow_scikit_learn(examples):
    features, truth = examples
    model = HistGradientBoostingClassifier(
        learning_rate=0.3,
        max_iter=12,
        max_leaf_nodes=6,
        min_samples_leaf=50,
        l2_regularization=20,
        monotonic_cst=[1, 0],
    ).fit(features[:, [0, 2]], truth)
    exact = model.decision_function(features[:, [0, 2]]) * POINTS_PER_LOG_ODDS
    assert (
        abs(points(grow(SHAPE, features, truth), features) - exact).max() <= (SHAPE.trees + 1) / 2
    )


def test_the_written_table_gives_the_same_points(examples, tmp_path, monkeypatch):
    features, truth = examples
    names = ModuleType("toy_features")
    monkeypatch.setitem(sys.modules, "toy_features", names)
    vars(names).update(HEIGHT_UV=0, UNUSED_MS=1, LEAN_PCT=2, COUNT=3)
    trees = grow(SHAPE, features, truth)
    write_table([Fitted("TOY", "Is it?", names, trees)], tmp_path / "table.py")
    text = (tmp_path / "table.py").read_text()
    table = {}
    exec(text, table)
    [read] = read_table(tmp_path / "table.py")
    assert read == Fitted("TOY", "Is it?", names, trees)
    assert "if LEAN_PCT < " in as_text(read)
    assert [table["TOY"].points(array("h", row)) for row in features] == list(
        points(trees, features)
    )
    assert trees == grow(SHAPE, features, truth)


def test_retuning_keeps_the_questions_and_fits_better(examples):
    features, truth = examples
    grown = grow(SHAPE, features, truth)
    tuned = retuned(grown, features, truth, np.full(len(truth), 10.0))

    def loss(trees):
        margins = np.where(truth, 1, -1) * points(trees, features) / POINTS_PER_LOG_ODDS
        return np.logaddexp(0, -margins).mean()

    assert [tree[:2] for tree in tuned[1:]] == [tree[:2] for tree in grown[1:]]
    assert loss(tuned) < 0.95 * loss(grown)


def test_retuning_keeps_a_monotone_constraint_that_the_examples_would_break(examples):
    features, _ = examples
    truth = (features[:, 0] > 0) ^ (abs(features[:, 0] - 9000) < 2000) ^ (features[:, 2] > 18_000)
    grown = grow(SHAPE, features, truth)
    free, held = (
        retuned(grown, features, truth, np.full(len(truth), 10.0), monotone)
        for monotone in ({}, SHAPE.leanings)
    )
    assert [keeps(trees, SHAPE.leanings) for trees in (grown, free, held)] == [True, False, True]
    rising = np.c_[np.arange(-10_000, 22_000, 100), np.zeros((320, 2), int)]
    assert (np.diff(points(held, rising)) >= 0).all()
