"""Grows boosted trees with scikit-learn, and turns them into the firmware's integer ones."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

# Points, or [clue, limit, tree, tree], as wristrate.forest takes them.
Tree = Any

POINTS_PER_LOG_ODDS = 10 / math.log(2)
_SEED = 1


@dataclass(frozen=True)
class Shape:
    """How large a forest may grow, and which clues it may use.

    `leanings` gives 1 for a clue whose rise may only add points, and -1 for the opposite. That
    keeps the trees sensible on signals unlike any they were fitted to. Each question is chosen
    among a random `clue_share` of the clues, so that no one clue carries the forest.
    """

    trees: int
    leaves: int
    clues: Sequence[int]
    leanings: Mapping[int, int] = field(default_factory=dict)
    learning_rate: float = 0.3
    least_examples: int = 50
    shrinkage: float = 20
    clue_share: float = 1.0


def grow(
    shape: Shape, clues: NDArray[Any], truth: NDArray[np.bool_], weights: NDArray[Any] | None = None
) -> list[Tree]:
    """`clues` has a row of whole numbers for each example. The first tree is the prior alone."""
    from sklearn.ensemble import HistGradientBoostingClassifier

    model = HistGradientBoostingClassifier(
        learning_rate=shape.learning_rate,
        max_iter=shape.trees,
        max_leaf_nodes=shape.leaves,
        min_samples_leaf=shape.least_examples,
        l2_regularization=shape.shrinkage,
        max_features=shape.clue_share,
        monotonic_cst=[shape.leanings.get(clue, 0) for clue in shape.clues],
        early_stopping=False,
        random_state=_SEED,
    ).fit(clues[:, list(shape.clues)].astype(float), truth, sample_weight=weights)
    # scikit-learn has no public way to read these trees; a test holds ours equal to its own.
    trees = [_branch(stage[0].nodes, 0, shape.clues) for stage in model._predictors]
    return [_points(model._baseline_prediction.item()), *trees]


def points(trees: Sequence[Tree], clues: NDArray[Any]) -> NDArray[np.int64]:
    """What the firmware's Forest gives for each row."""

    def walk(tree: Tree) -> Any:
        if isinstance(tree, int):
            return tree
        clue, limit, under, otherwise = tree
        return np.where(clues[:, clue] < limit, walk(under), walk(otherwise))

    return sum((walk(tree) for tree in trees), np.zeros(len(clues), np.int64))


def _points(log_odds: float) -> int:
    return round(float(log_odds) * POINTS_PER_LOG_ODDS)


def _branch(nodes: Any, index: int, clues: Sequence[int]) -> Tree:
    node = nodes[index]
    if node["is_leaf"]:
        return _points(node["value"])
    under, otherwise = (_branch(nodes, node[side], clues) for side in ("left", "right"))
    if under == otherwise:
        return under
    return [clues[node["feature_idx"]], math.floor(node["num_threshold"]) + 1, under, otherwise]
