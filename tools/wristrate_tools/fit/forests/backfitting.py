"""Boosting that goes back over its trees, which makes a small forest better.

Each tree is grown again for what all the others leave unexplained. Out of fold, that takes 4 to 9 %
off the detector's log-loss. scikit-learn has no public way to grow one tree from given gradients,
so its version is pinned.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from wristrate_tools.fit.forests.trees import (
    POINTS_PER_LOG_ODDS,
    Shape,
    Tree,
    as_tree,
    whole_points,
)

_PASSES = 2
# The share of Newton's step that a tree takes when it is grown again, and its L2 penalty then.
_STEP = 0.5
_SHRINKAGE = 50
_SEED = 1


def backfitted(
    shape: Shape,
    rows: NDArray[Any],
    chances: NDArray[Any],
    weights: NDArray[Any],
    scores: NDArray[Any] | None = None,
) -> list[Tree]:
    """`chances` are the truths, from 0 to 1. The first tree is the prior alone.

    Given the rows' `scores` from other trees, these only add to them, and the prior is 0.
    """
    from scipy.special import expit, logit
    from sklearn.ensemble._hist_gradient_boosting.binning import _BinMapper
    from sklearn.ensemble._hist_gradient_boosting.grower import TreeGrower

    bins = _BinMapper(random_state=_SEED, n_threads=1)
    binned = bins.fit_transform(rows[:, list(shape.features)].astype(float))
    monotone = np.array([shape.leanings.get(feature, 0) for feature in shape.features], np.int8)
    random = np.random.default_rng(_SEED)
    prior = logit(np.average(chances, weights=weights)) if scores is None else 0
    total = np.full(len(rows), prior) if scores is None else scores / POINTS_PER_LOG_ODDS
    parts = np.zeros((shape.trees, len(rows)), np.float32)
    trees: list[Tree] = [0] * shape.trees
    for again in range(1 + _PASSES):
        for number, part in enumerate(parts):
            fitted = expit(total)
            hessians = weights * fitted * (1 - fitted)
            gradients = weights * (fitted - chances) * (_STEP if again else 1) - hessians * part
            grower = TreeGrower(
                binned,
                gradients.astype(np.float32),
                hessians.astype(np.float32),
                max_leaf_nodes=shape.leaves,
                min_samples_leaf=shape.least_examples,
                n_bins_non_missing=bins.n_bins_non_missing_,
                monotonic_cst=monotone,
                l2_regularization=_SHRINKAGE if again else shape.shrinkage,
                feature_fraction_per_split=1.0 if again else shape.feature_share,
                shrinkage=1 if again else shape.learning_rate,
                rng=random,
                n_threads=1,
            )
            grower.grow()
            total -= part
            for leaf in grower.finalized_leaves:
                part[leaf.sample_indices] = leaf.value
            total += part
            nodes = grower.make_predictor(bins.bin_thresholds_).nodes
            trees[number] = as_tree(nodes, 0, shape.features)
    return [whole_points(prior), *trees]
