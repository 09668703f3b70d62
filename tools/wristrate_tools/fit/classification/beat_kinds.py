"""Fits the two forests that give a beat its kind."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from wristrate.computer import ectopic_features as slot
from wristrate_tools.fit.classification import beat_examples as truth
from wristrate_tools.fit.classification.beat_examples import Examples
from wristrate_tools.fit.forests.held_out import (
    Mask,
    Points,
    cheapest_limit,
    evened,
    grow_and_check,
    thinned,
)
from wristrate_tools.fit.forests.table import Fitted
from wristrate_tools.fit.forests.trees import Shape

# The features of each forest, with their monotone constraints; 0 is none.
_VENTRICULAR_MONOTONE = {
    slot.AFTER_PCT: 1,
    slot.REBOUND_PCT: 1,
    slot.FAMILY_PAUSE_PCT: 1,
    slot.BREADTH_PCT: 1,
    slot.FAMILY_BREADTH_PCT: 1,
    slot.T_WAVE_PCT: 1,
    slot.FAMILY_T_WAVE_PCT: 1,
    slot.BEAT_POINTS: 1,
    slot.INTERVAL_POINTS: 1,
    slot.NEXT_INTERVAL_POINTS: 1,
    slot.USUAL_BEATS: 1,
    slot.MISMATCH_PCT: 1,
    slot.ODDNESS_PCT: 1,
    slot.SHARP_MISMATCH_PCT: 1,
    slot.FAMILY_SHARP_MISMATCH_PCT: 1,
    slot.FAMILY_P_MISMATCH_PCT: 1,
    slot.LAST_BREADTH_PCT: 1,
    slot.NEXT_BREADTH_PCT: 1,
    slot.DISCORD_PCT: 1,
    slot.OF_LAST_PCT: -1,
    slot.OF_USUAL_PCT: -1,
    slot.FAMILY_EARLY_PCT: -1,
    slot.USUAL_EARLY_PCT: -1,
    slot.FAMILY_SHARPNESS_PCT: -1,
    slot.FAMILY_CLUTTER_PCT: -1,
    slot.STRAY_PCT: -1,
    slot.RECENT_STRAY_PCT: -1,
    slot.SHARE_PCT: -1,
    slot.NOISE_PCT: -1,
    slot.NOISE_GRADES: -1,
    slot.P_WAVE_PCT: -1,
    slot.P_LIKENESS_PCT: -1,
    slot.USUAL_P_LIKENESS_PCT: 1,
    slot.P_SIZE_PCT: 0,
    slot.LAST_MISMATCH_PCT: 0,
    slot.HURRIED_BEATS: 0,
    slot.SHARPER_PCT: -1,
    slot.STEEPER_ONSET_PCT: -1,
    slot.BEFORE_MS: 0,
    slot.SPAN_PCT: 0,
    slot.USUAL_MS: 0,
    slot.RECENT_MS: 0,
    slot.SIZE_GRADES: 0,
    slot.FROM_NEXT_PCT: 0,
    slot.NEXT_MISMATCH_PCT: 0,
    slot.LONGER_END_PCT: 0,
    slot.ODD_BEATS: 0,
}
_VENTRICULAR = Shape(
    80, 7, list(_VENTRICULAR_MONOTONE), _VENTRICULAR_MONOTONE, 0.25, shrinkage=50, feature_share=0.2
)
_NORMAL_MONOTONE = {
    slot.BEFORE_MS: 1,
    slot.RECENT_MS: 1,
    slot.SPAN_PCT: 1,
    slot.NEXT_INTERVAL_POINTS: 1,
    slot.BREADTH_PCT: -1,
    slot.FAMILY_BREADTH_PCT: -1,
    slot.FAMILY_SHARPNESS_PCT: 1,
    slot.FAMILY_T_WAVE_PCT: -1,
    slot.FAMILY_CLUTTER_PCT: -1,
    slot.BEAT_POINTS: 1,
    slot.INTERVAL_POINTS: 1,
    slot.P_WAVE_PCT: 1,
    slot.P_LIKENESS_PCT: 1,
    slot.STRAY_PCT: -1,
    slot.RECENT_STRAY_PCT: -1,
    slot.SHARE_PCT: 1,
    slot.MISMATCH_PCT: -1,
}
_NORMAL = Shape(
    32, 6, list(_NORMAL_MONOTONE), _NORMAL_MONOTONE, 0.4, shrinkage=50, feature_share=0.4
)

# A watch meets fingers and wrists. In a second lead, a labelled beat may not show at all.
_TOPIC_WEIGHTS = {
    "finger N": 4,
    "finger burst": 1,
    "touch": 3,
    "mitdb": 6,
    "svdb": 4,
    "motion": 3,
    "second lead": 0.8,
    "cold start": 1.5,
    "made up": 0.15,
    "runs": 0.5,
    "two shapes": 0.5,
    "resting": 2,
    "cold run": 3,
    "new shape": 3,
    "interpolated": 1.5,
    "drawn": 1.5,
    "built in": 60,
}
_EXAMPLES_A_PERSON = 100
_EASY_MISMATCH_PCT = 20

# The operating scores. A reading's first minutes may give a ventricular beat to this share of the
# normal fingers. It is held to that by doubting a shape that is like none before, as artefacts do
# not repeat. Otherwise a false one costs as much as so many missed: more where the detector doubts
# the interval, and less right after a sure one, where a miss would also break a run.
_SETTLED_BEATS = 100
_FALSE_ALARM_SHARE = 0.012
_UNFAMILIAR_PCT = 18
_MOST_CAUTION = 60
_COST_OF_FALSE = 1.3
_DOUBTFUL_SCORE = 10
_COST_OF_FALSE_IN_DOUBT = 6
_SURE_SCORE = 30
_COST_OF_FALSE_IN_A_RUN = 0.6
_MONITORED = ("mitdb", "svdb", "second lead", "motion")
# Fast rhythms, wide or narrow, are rare in the training set.
_FAST_WEIGHT = 4


def ventricular(examples: Examples) -> tuple[Fitted, Mask]:
    """The forest, and which beats it calls ventricular when it has not seen their person."""
    beats, features = examples.beats, examples.features
    odd, is_so = beats.odd.to_numpy(), (beats.truth == truth.VENTRICULAR).to_numpy()
    known = odd & ~beats.truth.isin((truth.UNLABELLED, truth.NOT_NORMAL)).to_numpy()
    weights = known * _topic_weights(examples, [is_so, odd])
    easy = known & ~is_so & (features[:, slot.MISMATCH_PCT] < _EASY_MISMATCH_PCT)
    grown = grow_and_check(_VENTRICULAR, features, is_so, thinned(weights, easy, 5), beats.person)

    scores = np.where(odd, grown.held_out, grown.held_out.min())
    monitored = weights * beats.topic.isin(_MONITORED).to_numpy()

    def limit(among: Mask, cost_of_false: float) -> int:
        costs = monitored * among
        return cheapest_limit(scores, costs * is_so, cost_of_false * costs * ~is_so)

    settled = limit(odd, _COST_OF_FALSE)
    doubtful = features[:, slot.INTERVAL_POINTS] < _DOUBTFUL_SCORE
    doubt = max(0, limit(doubtful, _COST_OF_FALSE_IN_DOUBT) - settled)
    scores = scores - doubt * doubtful
    follows = np.roll(scores, 1) >= settled + _SURE_SCORE
    in_a_run = limit(follows, _COST_OF_FALSE_IN_A_RUN)
    # Well under _SURE_SCORE, so that a run cannot keep itself going.
    bonus = max(0, min(settled - in_a_run, _SURE_SCORE // 2))
    scores = scores + bonus * follows
    unfamiliar = features[:, slot.STRAY_PCT] >= _UNFAMILIAR_PCT
    unfamiliar &= features[:, slot.USUAL_BEATS] < _SETTLED_BEATS
    caution = _least_caution(examples, scores - settled, unfamiliar)
    scores = scores - caution * unfamiliar
    trees = [
        *grown.passing_from(settled),
        [slot.INTERVAL_POINTS, _DOUBTFUL_SCORE, -doubt, 0],
        [slot.LAST_POINTS, _SURE_SCORE, 0, bonus],
        [slot.USUAL_BEATS, _SETTLED_BEATS, [slot.STRAY_PCT, _UNFAMILIAR_PCT, 0, -caution], 0],
    ]
    question = "Is a beat of an odd shape ventricular?"
    return Fitted("VENTRICULAR", question, slot, trees), scores >= settled


def _least_caution(examples: Examples, scores: Points, unfamiliar: Mask) -> int:
    """What to take off those beats, so that few enough normal fingers get a ventricular one."""
    fingers = (examples.beats.topic == "finger N").to_numpy()
    signals = examples.beats.signal[fingers]
    for caution in range(_MOST_CAUTION):
        called = (scores - caution * unfamiliar)[fingers] >= 0
        if signals[called].nunique() <= _FALSE_ALARM_SHARE * signals.nunique():
            return caution
    return _MOST_CAUTION


def normal(examples: Examples, called_ventricular: Mask) -> tuple[Fitted, Mask]:
    """Likewise for the beats that are left."""
    beats, features = examples.beats, examples.features
    is_so = beats.truth.isin((truth.NORMAL, truth.NOT_VENTRICULAR)).to_numpy()
    fast_wide = beats.fast_wide.to_numpy()
    odd = features[:, slot.MISMATCH_PCT] >= _EASY_MISMATCH_PCT
    # An odd beat in a normal finger may be an artefact, and a ventricular one of the usual shape
    # cannot be told.
    unsure = np.where(odd, beats.truth == truth.NOT_VENTRICULAR, ~is_so & ~fast_wide)
    known = (beats.truth != truth.UNLABELLED).to_numpy() & ~unsure
    known &= fast_wide | ~called_ventricular
    weights = known * evened([beats.person, beats.topic, is_so, odd], _EXAMPLES_A_PERSON)
    weights[fast_wide | (beats.topic == "exercise")] *= _FAST_WEIGHT
    weights = thinned(weights, known & is_so & ~odd, 8)
    grown = grow_and_check(_NORMAL, features, is_so, weights, beats.person)
    question = "Is any other beat a normal one, not an artefact or part of a fast, wide rhythm?"
    return Fitted("NORMAL", question, slot, grown.trees), ~called_ventricular & (grown.held_out > 0)


def _topic_weights(examples: Examples, groups: list[Any]) -> NDArray[np.float64]:
    beats = examples.beats
    even = evened([beats.person, beats.topic, *groups], _EXAMPLES_A_PERSON)
    return even * beats.topic.map(_TOPIC_WEIGHTS).fillna(1).to_numpy()
