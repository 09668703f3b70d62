"""Reweights the rate-meter signals until the forests pass them all with a margin, or fails."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wristrate.detector import features
from wristrate.detector.rate import TRUSTED_POINTS
from wristrate.sampling import SAMPLE_HZ
from wristrate_tools.errors import UserError
from wristrate_tools.fit.detection.examples import Examples, pooled
from wristrate_tools.fit.detection.labelling import Labelled
from wristrate_tools.fit.detection.models import MODELS
from wristrate_tools.fit.detection.rate_meter import Requirement
from wristrate_tools.fit.forests.backfitting import backfitted
from wristrate_tools.fit.forests.trees import POINTS_PER_LOG_ODDS, Tree, points
from wristrate_tools.scoring.beats import match

Trees = dict[str, list[Tree]]
Played = dict[str, Labelled]
Mask = NDArray[np.bool_]

# By which each reading's score must clear the threshold, or fall short of it.
MARGIN_POINTS = 3
# A peak or an interval is mended if it is less sure than this, in a signal that fails.
_WANTED_POINTS = {"FIRST_LOOK": -20, "SECOND_LOOK": 5, "INTERVAL": 15}
# A number that scores less than this has too few good intervals for READING alone to mend it.
_FAR_SHORT_POINTS = 10
_ATTEMPTS = 20
_ADDED_TREES = {"FIRST_LOOK": 1, "SECOND_LOOK": 3, "INTERVAL": 2, "READING": 6}
_ADDED_SHAPE: dict[str, Any] = {"leaves": 12, "least_examples": 1, "feature_share": 1.0}
_ANCHORS = 150_000
_FIRST_WEIGHT = 40
_GROWTH = 1.6
_EDGE_S = 0.3


def insisted(
    trees: Trees,
    examples: dict[str, Examples],
    required: Sequence[Requirement],
    play_all: Callable[[Trees], list[Played]],
) -> Trees:
    """`examples` are what each forest was fitted to. Their scores move as little as they can.

    The forests stay as they are, and gain a few trees that are fitted to the shortfalls.
    """
    mended = dict(trees)
    anchors = {name: _as_scored(trees[name], examples[name]) for name in MODELS}
    for attempt in range(_ATTEMPTS):
        played = play_all(mended)
        failing = [(r, p) for r, p in zip(required, played, strict=True) if not passes(r, p)]
        if not failing:
            return mended
        names = "; ".join(requirement.name for requirement, _ in failing[:5])
        print(f"{len(failing)} rate-meter signals fall short: {names}", file=sys.stderr)
        for name, model in MODELS.items():
            short = [_shortfall(name, r, p, _FIRST_WEIGHT * _GROWTH**attempt) for r, p in failing]
            if any(len(each.truth) for each in short):
                rows = anchors[name] = pooled([anchors[name], *short])
                shape = replace(model.shape, trees=_ADDED_TREES[name], **_ADDED_SHAPE)
                _, *added = backfitted(shape, *rows, points(trees[name], rows.features))
                mended[name] = [*trees[name], *added]
    raise UserError(f"no weights pass every rate-meter signal, such as {names}")


def _as_scored(trees: list[Tree], examples: Examples) -> Examples:
    """A sample that the trees fit perfectly: each row's truth is the chance that they give it."""
    step = 1 + len(examples.truth) // _ANCHORS
    rows = examples.features[::step]
    chances = 1 / (1 + np.exp(-points(trees, rows) / POINTS_PER_LOG_ODDS))
    return Examples(rows, chances, step * examples.weights[::step])


def passes(requirement: Requirement, played: Played) -> bool:
    too_high, too_low, unoffered = _misjudged_readings(requirement, played["READING"])
    return not (too_high.any() or too_low.any() or unoffered or _misses_beats(requirement, played))


def _misjudged_readings(requirement: Requirement, readings: Labelled) -> tuple[Mask, Mask, bool]:
    """The wrong numbers that score too high, and the right ones that score too low.

    Last, whether some reading that needs a number was offered no right one.
    """
    notes, answers = readings
    right, wrong = answers == 1, answers == 0
    if requirement.bpm:
        near = abs(notes["features"][:, features.RATE_BPM] - requirement.bpm)
        right = near <= max(1, requirement.bpm / 100)
        wrong = ~right & (notes["sample"] >= requirement.shown_from_s * SAMPLE_HZ)
    too_high = wrong & (notes["points"] >= TRUSTED_POINTS - MARGIN_POINTS)
    too_low, unoffered = np.zeros(len(notes), bool), False
    for t in range(6, len(requirement.signal.codes) // SAMPLE_HZ + 1, 2):
        offered = (notes["sample"] == t * SAMPLE_HZ) & (right if requirement.bpm else ~wrong)
        best = notes["points"][offered].max(initial=-1000)
        # A wrong number that a right one outscores is never shown.
        too_high &= (notes["sample"] != t * SAMPLE_HZ) | (notes["points"] + MARGIN_POINTS > best)
        if t >= requirement.shown_from_s and best < TRUSTED_POINTS + MARGIN_POINTS:
            too_low |= offered & (notes["points"] == best)
            unoffered |= not offered.any()
    return too_high, too_low, unoffered


def _misses_beats(requirement: Requirement, played: Played) -> bool:
    signal = requirement.signal
    if not requirement.every_beat or signal.beats is None:
        return False
    found = played["INTERVAL"].notes["sample"] / SAMPLE_HZ
    found = found[found >= signal.known_from_s]
    partners = match(signal.beats, found)
    whole = signal.beats < len(signal.codes) / SAMPLE_HZ - _EDGE_S
    return bool((partners[whole] < 0).any()) or (partners >= 0).sum() < len(found)


def _shortfall(name: str, requirement: Requirement, played: Played, weight: float) -> Examples:
    """The examples of one forest that are to blame for a failure, each with that weight."""
    notes, answers = played[name]
    too_high, too_low, unoffered = _misjudged_readings(requirement, played["READING"])
    if name == "READING":
        chosen, truth = too_high | too_low, too_low
    else:
        truth = answers == 1
        chosen = (answers >= 0) & (np.where(truth, 1, -1) * notes["points"] < _WANTED_POINTS[name])
        # An impostor may pass for beats, so long as no number comes of it.
        far_short = (played["READING"].notes["points"][too_low] < _FAR_SHORT_POINTS).any()
        chosen &= far_short or unoffered or _misses_beats(requirement, played)
    return Examples(notes["features"][chosen], truth[chosen], np.full(chosen.sum(), weight))
