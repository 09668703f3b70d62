"""Grows a forest, and judges each example by another that never saw its person."""

import zlib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from wristrate_tools.fit.forests.trees import Shape, Tree, grow, points

_FOLDS = 4
# scikit-learn is many times faster on features with few values.
_VALUES_A_FEATURE = 64

Mask = NDArray[np.bool_]
Points = NDArray[np.int64]


@dataclass(frozen=True)
class Grown:
    """`held_out` has the score of every example, those of no weight too."""

    trees: list[Tree]
    held_out: Points

    def passing_from(self, least_points: float) -> list[Tree]:
        """The trees, with the first moved so that this score is the least that comes over 0."""
        return [self.trees[0] + 1 - round(least_points), *self.trees[1:]]


def grow_and_check(
    shape: Shape, features: NDArray[Any], truth: Mask, weights: NDArray[Any], persons: Iterable[str]
) -> Grown:
    codes, names = pd.factorize(np.asarray(persons))
    folds = np.array([zlib.crc32(name.encode()) % _FOLDS for name in names])[codes]
    known = weights > 0
    coarse = np.column_stack([_coarse(column) for column in features[known].T])

    def grown(rows: Mask) -> list[Tree]:
        return grow(shape, coarse[rows[known]], truth[rows], weights[rows])

    held_out = np.zeros(len(features), np.int64)
    for fold in range(_FOLDS):
        held_out[folds == fold] = points(grown(known & (folds != fold)), features[folds == fold])
    return Grown(grown(known), held_out)


def evened(groups: list[Any], most: int) -> NDArray[np.float64]:
    """Weights under which a group of over `most` examples counts only as the root of its excess."""
    sizes = pd.Series(0, range(len(groups[0]))).groupby([np.asarray(g) for g in groups])
    return np.minimum(1, np.sqrt(most / sizes.transform("size").to_numpy()))


def thinned(weights: NDArray[Any], easy: Mask, one_in: int) -> NDArray[np.float64]:
    """Weights under which a few of the easy examples stand for them all, which saves time."""
    kept = np.cumsum(easy) % one_in == 0
    return np.where(easy, weights * kept * one_in, weights)


def cheapest_limit(scores: Points, if_missed: NDArray[Any], if_called: NDArray[Any]) -> int:
    """The middle of the limits that cost within a twentieth of the least, which is steadier."""
    limits = np.arange(-40, 41)
    costs = np.array([np.where(scores < limit, if_missed, if_called).sum() for limit in limits])
    return round(np.median(limits[costs <= 1.05 * costs.min()]))


def _coarse(column: NDArray[Any]) -> NDArray[Any]:
    """Each value as the median of its quantile."""
    edges = np.quantile(column, np.linspace(0, 1, _VALUES_A_FEATURE + 1)[1:-1])
    return pd.Series(column).groupby(np.searchsorted(edges, column)).transform("median").to_numpy()
