"""From played signals to the weighted rows that a forest is fitted to."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wristrate.detector import features
from wristrate_tools.fit.detection.labelling import Labelled
from wristrate_tools.fit.detection.training_set import TrainingSignal
from wristrate_tools.fit.forests.trees import POINTS_PER_LOG_ODDS

# Of the examples that the trees already score well, this share is enough to learn from.
_EASY_SHARE = 0.05
# A missed beat teaches the detector nothing, so one miss leads to the next.
_BEAT_WEIGHT = 1.4
# A false beat in pure noise does little harm, as no number comes of it. A footfall alone is just
# like a wide beat, and a smeared spike like a narrow one: only a reading, which sees two rhythms
# at once, can tell.
_OF_PEAKS = {"recorded_noise": 0.2, "running_on_foot": 0.03, "paced_in_vain": 0.15, "wrapped": 0.2}
# A beat of a new shape, at an odd time, is the one that is most easily dropped.
_OF_PEAKS |= {"interpolated": 1.5, "real_ectopics": 1.5}
_EMPHASIS = {
    "FIRST_LOOK": _OF_PEAKS,
    "SECOND_LOOK": _OF_PEAKS,
    "INTERVAL": {"running_on_foot": 0.3, "paced_in_vain": 0.5},
    # Where dashes would try a wearer's patience most.
    "READING": {
        "beginning": 12,
        "fingers": 4,
        "exercising": 3,
        "cudb": 3,
        "mitdb": 3,
        "real_tachycardia": 3,
        "touch": 2.5,
        "chapman": 2,
        "svdb": 1.5,
    },
}
# How much a wrong number counts, against a right one withheld.
COST_OF_WRONG = {
    "in_hum": 30,
    "noisy_strip": 14,
    "wrapped_among_waves": 10,
    "chapman": 10,
    "real_artefact": 5,
    "cinc2011": 4,
    "recorded_noise": 4,
    "no_heart": 4,
    "popping": 3,
    "chaos": 3,
    "wrapped": 3,
    "in_motion": 3,
    "paced_over_chaos": 3,
    "irregular_and_noisy": 2,
    "interpolated": 2,
    "drops": 2,
    "touch": 1.5,
    "running_on_foot": 0.5,
    "later_beats": 0.4,
    "beginning": 0.4,
    "exercising": 0.1,
}
# A first number waits for the next update if its beats are under five times the floor, and
# something was passed over in nearly every interval.
_FIRST_READING_MS = 6000
_FAINT_GRADES = 36
_CLUTTERED_TENTHS = 8
_WAITING_WEIGHT = 8
_SEED = 1


class Examples(NamedTuple):
    """`features` has a row for each. A truth is yes, no, or the chance of yes."""

    features: NDArray[Any]
    truth: NDArray[Any]
    weights: NDArray[np.float64]


def pooled(parts: Sequence[Examples]) -> Examples:
    return Examples(*map(np.concatenate, zip(*parts, strict=True)))


def examples(
    name: str, signals: Sequence[TrainingSignal], played: Sequence[dict[str, Labelled]]
) -> Examples:
    """The hard examples, and a sample of the easy ones that is weighted to stand for them all."""
    notes = np.concatenate([labelled[name].notes for labelled in played])
    answers = np.concatenate([labelled[name].answers for labelled in played])
    counts = [len(labelled[name].notes) for labelled in played]
    emphasis = _EMPHASIS.get(name, {})
    weights = np.repeat([x.weight * emphasis.get(x.kind, 1.0) for x in signals], counts)
    if name in ("FIRST_LOOK", "SECOND_LOOK"):
        weights[answers == 1] *= _BEAT_WEIGHT
    if name == "READING":
        costs = np.repeat([COST_OF_WRONG.get(x.kind, 1.0) for x in signals], counts)
        weights[answers == 0] *= costs[answers == 0]
        waiting = (answers == 1) & _is_too_soon(notes["features"])
        weights[waiting] *= _WAITING_WEIGHT
        answers[waiting] = 0
    error = np.abs(answers - 1 / (1 + np.exp(-notes["points"] / POINTS_PER_LOG_ODDS)))
    share = np.clip(10 * error, _EASY_SHARE, 1)
    kept = (answers >= 0) & (np.random.default_rng(_SEED).random(len(notes)) < share)
    return Examples(notes["features"][kept], answers[kept] == 1, (weights / share)[kept])


def _is_too_soon(rows: NDArray[Any]) -> NDArray[np.bool_]:
    return (
        (rows[:, features.RUNNING_MS] <= _FIRST_READING_MS)
        & (rows[:, features.CLARITY_GRADES] < _FAINT_GRADES)
        & (rows[:, features.PASSED_OVER_TENTHS] >= _CLUTTERED_TENTHS)
    )
