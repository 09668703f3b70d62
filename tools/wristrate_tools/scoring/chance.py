"""How far a figure would move with other people."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

_DRAWS = 2000
_SEED = 1


class Estimate(NamedTuple):
    """A share in per cent, its 95 % interval, and what it is a share of."""

    value: float
    low: float
    high: float
    total: int
    people: int

    def text(self, places: int = 1) -> str:
        return f"{self.value:.{places}f} ({self.low:.{places}f} to {self.high:.{places}f})"


def estimate(people: Iterable[str], hits: Iterable[float], counts: Iterable[float]) -> Estimate:
    """Of `hits` in `counts`, which go with `people`. People are drawn again, and not recordings."""
    names, places = np.unique(list(people), return_inverse=True)
    own_hits, own_counts = (np.bincount(places, list(each)) for each in (hits, counts))
    draws = np.random.default_rng(_SEED).integers(len(names), size=(_DRAWS, len(names)))
    shares = 100 * own_hits[draws].sum(axis=1) / np.maximum(own_counts[draws].sum(axis=1), 1)
    low, high = np.percentile(shares, (2.5, 97.5))
    total = own_counts.sum()
    return Estimate(
        100 * own_hits.sum() / total, low, high, int(total), int((own_counts > 0).sum())
    )
