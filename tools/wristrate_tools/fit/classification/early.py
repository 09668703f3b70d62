"""Fits the forest that finds early beats among the normal ones."""

import numpy as np

from wristrate.computer import ectopic_features as slot
from wristrate_tools.fit.classification import beat_examples as truth
from wristrate_tools.fit.classification.beat_examples import Examples
from wristrate_tools.fit.forests.held_out import (
    Mask,
    cheapest_limit,
    evened,
    grow_and_check,
    thinned,
)
from wristrate_tools.fit.forests.table import Fitted
from wristrate_tools.fit.forests.trees import Shape

# The features, with their monotone constraints; 0 is none.
_MONOTONE = {
    slot.REBOUND_PCT: 1,
    slot.AFTER_PCT: 1,
    slot.SPAN_PCT: 1,
    slot.INTERVAL_POINTS: 1,
    slot.NEXT_INTERVAL_POINTS: 1,
    slot.USUAL_P_WAVE_PCT: 1,
    slot.OF_PACE_PCT: -1,
    slot.OF_USUAL_PCT: -1,
    slot.OF_LAST_PCT: -1,
    slot.UNEVEN_PERMILLE: -1,
    slot.ALTERNATE_PERMILLE: -1,
    slot.P_WAVE_PCT: -1,
    slot.P_LIKENESS_PCT: -1,
    slot.USUAL_P_LIKENESS_PCT: 1,
    slot.P_SIZE_PCT: 0,
    slot.RECENT_STRAY_PCT: -1,
    slot.BEFORE_MS: 0,
    slot.LAST_OF_LAST_PCT: 0,
    slot.HURRIED_BEATS: 0,
    slot.USUAL_EARLY_PCT: 0,
    slot.MISMATCH_PCT: 0,
    slot.LAST_MISMATCH_PCT: 0,
    slot.NEXT_MISMATCH_PCT: 0,
}
SHAPE = Shape(50, 6, list(_MONOTONE), _MONOTONE, 0.3, shrinkage=30, feature_share=0.3)

# A finger has no labels, but few beats of a normal one are early. In fibrillation none has a time
# to be early for, though svdb's labels call the soonest so.
_TOPIC_WEIGHTS = {
    "svdb": 4,
    "mitdb": 1.5,
    "second lead": 1,
    "motion": 1,
    "lead I": 1,
    "cold start": 0.5,
    "touch": 2,
    "drawn": 1,
    "atrial": 1,
    "breathing": 3,
    "finger N": 2,
    "finger burst": 1,
    "finger A": 1,
    "resting": 2,
}
_EXAMPLES_A_PERSON = 100
# Later in a run from the atria, a beat comes no sooner than the one before.
_LONGEST_RUN = 20
_PLAINLY_EARLY_PCT = 88
_PLAIN_PAUSE_PCT = 122
# The operating point. A missed one costs more, as some that seem false were only overlooked.
_MONITORED = ("svdb", "mitdb", "finger N")
_COST_OF_MISSED = 1.5


def early(examples: Examples, normal: Mask) -> tuple[Fitted, Mask]:
    """The forest, and which beats it calls early when it has not seen their person."""
    beats, features = examples.beats, examples.features
    is_so = beats.early.to_numpy()
    asked = normal & beats.in_question.to_numpy() & (beats.interval > 0).to_numpy()
    in_a_row = beats.early.groupby([beats.signal, np.cumsum(~is_so)]).cumsum()
    labelled = (beats.truth != truth.UNLABELLED) | (beats.topic == "finger A")
    known = asked & (labelled & (in_a_row <= _LONGEST_RUN)).to_numpy()
    weights = known * evened([beats.person, beats.topic, is_so, known], _EXAMPLES_A_PERSON)
    weights *= beats.topic.map(_TOPIC_WEIGHTS).fillna(0).to_numpy()
    taught = thinned(weights * ~_overlooked(examples), ~is_so, 2)
    grown = grow_and_check(SHAPE, features, is_so, taught, beats.person)
    costs = weights * beats.topic.isin(_MONITORED).to_numpy()
    least = cheapest_limit(grown.held_out, _COST_OF_MISSED * costs * is_so, costs * ~is_so)
    forest = Fitted("EARLY", "Is a normal beat early?", slot, grown.passing_from(least))
    return forest, asked & (grown.held_out >= least)


def _overlooked(examples: Examples) -> Mask:
    """Some of svdb's records label as normal a beat that is plainly early, with a pause after."""
    beats, features = examples.beats, examples.features
    plain = features[:, slot.OF_PACE_PCT] < _PLAINLY_EARLY_PCT
    plain &= features[:, slot.REBOUND_PCT] > _PLAIN_PAUSE_PCT
    in_svdb = beats.person.isin(beats.person[beats.topic == "svdb"].unique())
    return plain & (in_svdb & (beats.truth == truth.NORMAL) & ~beats.early).to_numpy()
