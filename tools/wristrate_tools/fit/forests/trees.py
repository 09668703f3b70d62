"""Grows boosted trees with scikit-learn, and turns them into the firmware's integer ones."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

# Points, or [feature, limit, tree, tree], as wristrate.detector.forest takes them.
Tree = Any

POINTS_PER_LOG_ODDS = 10 / math.log(2)
_SEED = 1


@dataclass(frozen=True)
class Shape:
    """How large a forest may grow, and which features it may use.

    `leanings` are the monotone constraints: 1 for a feature whose rise may only raise the score,
    and -1 for the opposite. They keep the trees sensible on signals unlike the training set.
    `feature_share` is scikit-learn's `max_features`, so that no one feature carries the forest.
    """

    trees: int
    leaves: int
    features: Sequence[int]
    leanings: Mapping[int, int] = field(default_factory=dict)
    learning_rate: float = 0.3
    least_examples: int = 50
    shrinkage: float = 20
    feature_share: float = 1.0


def grow(
    shape: Shape,
    features: NDArray[Any],
    truth: NDArray[np.bool_],
    weights: NDArray[Any] | None = None,
) -> list[Tree]:
    """`features` has a row of integers for each example. The first tree is the prior alone."""
    from sklearn.ensemble import HistGradientBoostingClassifier

    model = HistGradientBoostingClassifier(
        learning_rate=shape.learning_rate,
        max_iter=shape.trees,
        max_leaf_nodes=shape.leaves,
        min_samples_leaf=shape.least_examples,
        l2_regularization=shape.shrinkage,
        max_features=shape.feature_share,
        monotonic_cst=[shape.leanings.get(feature, 0) for feature in shape.features],
        early_stopping=False,
        random_state=_SEED,
    ).fit(features[:, list(shape.features)].astype(float), truth, sample_weight=weights)
    # scikit-learn has no public way to read these trees; a test holds ours equal to its own.
    trees = [as_tree(stage[0].nodes, 0, shape.features) for stage in model._predictors]
    return [whole_points(model._baseline_prediction.item()), *trees]


def points(trees: Sequence[Tree], features: NDArray[Any]) -> NDArray[np.int64]:
    """What the firmware's Forest gives for each row."""

    def walk(tree: Tree) -> Any:
        if isinstance(tree, int):
            return tree
        feature, limit, under, otherwise = tree
        return np.where(features[:, feature] < limit, walk(under), walk(otherwise))

    return sum((walk(tree) for tree in trees), np.zeros(len(features), np.int64))


def ordered_leaves(trees: Sequence[Tree], monotone: Mapping[int, int]) -> NDArray[np.int64]:
    """Two rows of leaves' numbers: the first of each pair may not score more than the second."""
    pairs: list[tuple[int, int]] = []
    numbers = itertools.count()

    def leaves(tree: Tree) -> list[int]:
        if isinstance(tree, int):
            return [next(numbers)]
        sides = [leaves(tree[2]), leaves(tree[3])]
        if direction := monotone.get(tree[0]):
            low, high = sides[::direction]
            pairs.extend(itertools.product(low, high))
        return sides[0] + sides[1]

    for tree in trees:
        leaves(tree)
    return np.array(pairs, np.int64).reshape(-1, 2).T


def keeps(trees: Sequence[Tree], monotone: Mapping[int, int]) -> bool:
    """Whether no rise of a constrained feature can move the score the wrong way."""
    nothing = np.zeros((0, 128), np.int16)
    values = np.array([v for tree in trees for v, _ in leaves_reached(tree, nothing, np.arange(0))])
    lower, higher = ordered_leaves(trees, monotone)
    return bool((values[lower] <= values[higher]).all())


def leaves_reached(
    tree: Tree, features: NDArray[Any], rows: NDArray[Any]
) -> Iterator[tuple[int, Any]]:
    """Each answer in order, with the rows that get it."""
    if isinstance(tree, int):
        yield tree, rows
        return
    feature, limit, under, otherwise = tree
    is_under = features[rows, feature] < limit
    yield from leaves_reached(under, features, rows[is_under])
    yield from leaves_reached(otherwise, features, rows[~is_under])


def whole_points(log_odds: float) -> int:
    return round(float(log_odds) * POINTS_PER_LOG_ODDS)


def as_tree(nodes: Any, index: int, features: Sequence[int]) -> Tree:
    node = nodes[index]
    if node["is_leaf"]:
        return whole_points(node["value"])
    under, otherwise = (as_tree(nodes, node[side], features) for side in ("left", "right"))
    if under == otherwise:
        return under
    return [features[node["feature_idx"]], math.floor(node["num_threshold"]) + 1, under, otherwise]
