"""Fits the detector's four forests.

A peak's features depend on the decisions before it, so the fit goes in rounds. Each plays the
training set with the trees of the round before, and learns from the situations that those led to.
The first starts from a rule of thumb, never from the firmware's present trees.

Later forests take earlier ones' scores as features. So in the last rounds each person is played
with trees that were fitted without them, and the threshold is chosen on such scores too.
"""

import zlib
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

import numpy as np
from tqdm import tqdm

from wristrate.detector import features
from wristrate.detector.rate import TRUSTED_POINTS
from wristrate_tools.fit.detection.examples import Examples, examples, pooled
from wristrate_tools.fit.detection.insisting import Played, Trees, insisted
from wristrate_tools.fit.detection.labelling import on_trial, play
from wristrate_tools.fit.detection.models import MODELS, RULE_OF_THUMB
from wristrate_tools.fit.detection.rate_meter import further_requirements, requirements
from wristrate_tools.fit.detection.sources import tuning_sources
from wristrate_tools.fit.detection.training_set import Synthesiser, TrainingSignal
from wristrate_tools.fit.forests.backfitting import backfitted
from wristrate_tools.fit.forests.held_out import cheapest_limit
from wristrate_tools.fit.forests.table import Fitted
from wristrate_tools.fit.forests.trees import Tree, grow, points

Rounds = Sequence[tuple[int, Sequence[str]]]

# Each round plays every nth signal, and fits these forests. A stage settles before those after it.
_SENSING = ("FIRST_LOOK", "SECOND_LOOK", "INTERVAL")
ROUNDS = ((17, _SENSING), (7, _SENSING), (4, _SENSING))
_FOLDS = 3
# A number is shown where, out of fold, it is this much likelier to be right than wrong. The wrong
# ones already count several times over.
_ODDS_TO_SHOW = 3.75
# Taken off each first look, which trades a few missed beats for as many false ones in noise.
_DOUBT_POINTS = 2


def fit_detector() -> list[Fitted]:
    synthesiser = Synthesiser(tuning_sources())
    made = tqdm(synthesiser.signals(), "Signals", leave=False, disable=None)
    required = list(requirements())
    signals = [*made, *(requirement.signal for requirement in required)]
    rounds = [
        (signals, ("FIRST_LOOK", "SECOND_LOOK")),
        (signals, ("SECOND_LOOK", "INTERVAL")),
        ([*signals, *synthesiser.for_reading()], ("READING",)),
    ]
    trees, last = _fit_by_fold(fit_rounds(signals, RULE_OF_THUMB, ROUNDS), rounds)
    trees["FIRST_LOOK"] = _moved(trees["FIRST_LOOK"], -_DOUBT_POINTS)
    required += further_requirements()
    tests = [requirement.signal for requirement in required]
    return as_fitted(insisted(trees, last, required, partial(_played, signals=tests)))


def as_fitted(trees: Trees) -> list[Fitted]:
    return [Fitted(name, model.text, features, trees[name]) for name, model in MODELS.items()]


def fit_rounds(signals: Sequence[TrainingSignal], trees: Trees, rounds: Rounds) -> Trees:
    earlier: dict[str, list[Examples]] = {}
    for number, (every, names) in enumerate(rounds):
        chosen = signals[number % every :: every]
        played = _played(trees, chosen)
        trees = dict(trees)
        for name in names:
            new = examples(name, chosen, played)
            # The last round's examples keep a forest from forgetting how to get out of the
            # troubles that it no longer gets into.
            trees[name] = grow(MODELS[name].shape, *pooled([*earlier.get(name, ()), new]))
            earlier[name] = [new] if number else []
    return trees


def _fit_by_fold(
    trees: Trees, rounds: Sequence[tuple[Sequence[TrainingSignal], Sequence[str]]]
) -> tuple[Trees, dict[str, Examples]]:
    """The forests, and the examples that each was fitted to."""
    trees = dict(trees)
    without = [dict(trees) for _ in range(_FOLDS)]
    by_fold: dict[str, list[Examples]] = {}
    for signals, names in rounds:
        folds = [[x for x in signals if _fold_of(x) == fold] for fold in range(_FOLDS)]
        played = [_played(its_trees, fold) for its_trees, fold in zip(without, folds, strict=True)]
        for name in names:
            new = [examples(name, *pair) for pair in zip(folds, played, strict=True)]
            old = by_fold.get(name)
            by_fold[name] = [pooled(pair) for pair in zip(old, new, strict=True)] if old else new
            trees[name], *others = _fitted_with_each_left_out(name, by_fold[name])
            for its_trees, forest in zip(without, others, strict=True):
                its_trees[name] = forest
    offset = TRUSTED_POINTS - _threshold([each["READING"] for each in without], by_fold["READING"])
    trees["READING"] = _moved(trees["READING"], offset)
    return trees, {name: pooled(parts) for name, parts in by_fold.items()}


def _moved(forest: list[Tree], by_points: int) -> list[Tree]:
    prior, *rest = forest
    return [prior + by_points, *rest]


def _fold_of(signal: TrainingSignal) -> int:
    return zlib.crc32(signal.person.encode()) % _FOLDS


def _fitted_with_each_left_out(name: str, folds: list[Examples]) -> list[list[Tree]]:
    """On all the folds, and then on all but the first, all but the second, and so on."""
    choices = [folds, *(folds[:fold] + folds[fold + 1 :] for fold in range(len(folds)))]
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        return list(pool.map(partial(_fitted, name), map(pooled, choices)))


def _fitted(name: str, rows: Examples) -> list[Tree]:
    return backfitted(MODELS[name].shape, *rows)


def _threshold(forests: Sequence[list[Tree]], folds: Sequence[Examples]) -> int:
    """The score that does best when each forest scores the fold that it never saw."""
    scores = np.concatenate(
        [points(f, fold.features) for f, fold in zip(forests, folds, strict=True)]
    )
    _, right, weights = pooled(folds)
    return cheapest_limit(scores, weights * right, _ODDS_TO_SHOW * weights * ~right)


def _played(trees: Trees, signals: Sequence[TrainingSignal]) -> list[Played]:
    return list(tqdm(play_all(trees, signals), "Playing", len(signals), False, disable=None))


def play_all(trees: Trees, signals: Sequence[TrainingSignal]) -> Iterator[Played]:
    with on_trial(trees) as path, ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        yield from pool.map(partial(play, path), signals, chunksize=8)
