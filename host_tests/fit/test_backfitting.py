"""Boosting that grows each tree again."""

import numpy as np

from wristrate_tools.fit.forests.backfitting import backfitted
from wristrate_tools.fit.forests.trees import POINTS_PER_LOG_ODDS, Shape, grow, keeps, points

RANDOM = np.random.default_rng(0)
ROWS = RANDOM.integers(-50, 50, (8000, 3))
LOG_ODDS = ROWS[:, 0] / 10 - np.abs(ROWS[:, 1]) / 8 + 3
TRUTH = RANDOM.random(len(ROWS)) < 1 / (1 + np.exp(-LOG_ODDS))
WEIGHTS = np.ones(len(ROWS))
SHAPE = Shape(6, 6, range(3), {0: 1})


def error(trees):
    return np.abs(points(trees, ROWS) / POINTS_PER_LOG_ODDS - LOG_ODDS).mean()


def test_it_comes_nearer_the_true_odds_than_boosting_with_as_many_trees():
    trees = backfitted(SHAPE, ROWS, TRUTH, WEIGHTS)
    assert len(trees) == 1 + SHAPE.trees
    assert error(trees) < 0.8 * error(grow(SHAPE, ROWS, TRUTH))


def test_it_keeps_a_monotone_constraint_that_the_examples_are_against():
    assert keeps(backfitted(SHAPE, ROWS, ~TRUTH, WEIGHTS), SHAPE.leanings)


def test_it_adds_nothing_to_scores_that_are_right_already():
    scores = POINTS_PER_LOG_ODDS * LOG_ODDS
    added = backfitted(SHAPE, ROWS, 1 / (1 + np.exp(-LOG_ODDS)), WEIGHTS, scores)
    assert not points(added, ROWS).any()
