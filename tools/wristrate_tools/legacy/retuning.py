"""How earlier releases fitted a forest's leaves again. Backfitting has taken its place."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, sparse, special

from wristrate_tools.fit.forests.trees import (
    POINTS_PER_LOG_ODDS,
    Tree,
    leaves_reached,
    ordered_leaves,
    whole_points,
)

# How hard retuning holds each answer to what boosting gave it.
_RELUCTANCE = 200
# And how hard it holds two leaves in their order.
_STIFFNESS = 20_000


def retuned(
    trees: Sequence[Tree],
    features: NDArray[Any],
    truth: NDArray[np.bool_],
    weights: NDArray[Any],
    monotone: Mapping[int, int] | None = None,
) -> list[Tree]:
    """The same splits, with all their leaves fitted together, as boosting cannot go back.

    Trees that keep the `monotone` constraints go on keeping them.
    """
    reached = [
        leaf for tree in trees for leaf in leaves_reached(tree, features, np.arange(len(features)))
    ]
    old = np.array([answer for answer, _ in reached]) / POINTS_PER_LOG_ODDS
    rows = np.concatenate([rows for _, rows in reached])
    starts = np.cumsum([0, *(len(rows) for _, rows in reached)])
    reaches = sparse.csc_array((np.ones(len(rows)), rows, starts), (len(features), len(reached)))
    sign = np.where(truth, 1, -1)
    lower, higher = ordered_leaves(trees, monotone or {})

    def loss(change: NDArray[Any]) -> tuple[float, NDArray[Any]]:
        margin = sign * (reaches @ (old + change))
        slope = reaches.T @ (-weights * sign * special.expit(-margin)) + _RELUCTANCE * change
        total = weights @ np.logaddexp(0, -margin) + _RELUCTANCE * change @ change / 2
        excess = np.maximum((old + change)[lower] - (old + change)[higher], 0)
        pushes = np.bincount(lower, excess, len(old)) - np.bincount(higher, excess, len(old))
        return total + _STIFFNESS * excess @ excess / 2, slope + _STIFFNESS * pushes

    best = optimize.minimize(loss, 0 * old, jac=True, method="L-BFGS-B", options={"maxiter": 80})
    values = np.array([whole_points(log_odds) for log_odds in old + best.x])
    # The penalty leaves a point or so of disorder.
    while (values[lower] > values[higher]).any():
        np.minimum.at(values, lower, values[higher])
    answers = iter(values.tolist())
    return [_with_answers(tree, answers) for tree in trees]


def _with_answers(tree: Tree, answers: Iterator[int]) -> Tree:
    if isinstance(tree, int):
        return next(answers)
    return [*tree[:2], _with_answers(tree[2], answers), _with_answers(tree[3], answers)]
