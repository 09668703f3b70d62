"""Fits the weights by which the firmware tells a clear recording from a poor one.

The model is a logistic regression on an epoch's mean of three features of its beats. With about a
hundred poor recordings to learn from, that does better on new people than trees do.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from wristrate.computer import ectopic_features
from wristrate.computer.rhythm import EPOCH
from wristrate_tools.fit.classification import beat_examples
from wristrate_tools.fit.classification.beat_training_set import TrainingSignal
from wristrate_tools.scoring import databases
from wristrate_tools.scoring.verdicts import ALL_FINGERS
from wristrate_tools.signals.front_end import digitise

FEATURES = ["STRAY_PCT", "SHARE_PCT", "INTERVAL_POINTS"]

# Many odd beats must not pass for noise, so these count as clear.
_TAPES = ("mitdb", "svdb")
_TAPE_S = 600
_POOR_WEIGHT = 4
# The pass mark is set to call this share of the normal finger recordings poor.
_NORMAL_SHARE_POOR = 0.015
# Makes whole numbers of the weights.
_UNITS_PER_LOG_ODDS = 1000

ABOUT = """\
Each beat scores the intercept, and each of these features of it times its weight. An epoch is clear
if its beats' scores add up to more than 0. A score is in thousandths of the log-odds."""


def training_signals() -> Iterator[TrainingSignal]:
    """Each one's topic is its class, or its database where it has none."""
    for database in (*ALL_FINGERS, *_TAPES):
        for name in databases.tuning_names(database):
            record = databases.load(database, name).part(0, _TAPE_S)
            topic = database if database in _TAPES else databases.cinc_classes(database)[name]
            circuit, pieces = digitise(record.recording(), "ideal")
            codes = np.concatenate(list(pieces))
            yield TrainingSignal(topic, name, circuit, codes, record.beats, record.labels, ())


def epoch_means(examples: beat_examples.Examples) -> pd.DataFrame:
    """A row of FEATURES for each epoch, but only the first of a finger, with its `topic`."""
    slots = [getattr(ectopic_features, name) for name in FEATURES]
    beats = examples.beats.assign(epoch=examples.beats["at"] // EPOCH)
    beats[FEATURES] = examples.features[:, slots]
    beats = beats[(beats.interval > 0) & (beats.topic.isin(_TAPES) | (beats.epoch == 0))]
    return beats.groupby(["topic", "signal", "epoch"])[FEATURES].mean().reset_index()


def fit_weights(epochs: pd.DataFrame) -> dict[str, int]:
    from sklearn.linear_model import LogisticRegression

    clear = epochs.topic != "~"
    model = LogisticRegression(max_iter=1000, class_weight={False: _POOR_WEIGHT, True: 1})
    weights = np.rint(model.fit(epochs[FEATURES], clear).coef_[0] * _UNITS_PER_LOG_ODDS)
    normal = epochs.loc[epochs.topic == "N", FEATURES] @ weights
    intercept = -round(normal.quantile(_NORMAL_SHARE_POOR))
    named = {f"PER_{name}": int(weight) for name, weight in zip(FEATURES, weights, strict=True)}
    return {"INTERCEPT": intercept, **named}


def is_poor(epochs: pd.DataFrame, weights: dict[str, int]) -> "pd.Series[bool]":
    return epochs[FEATURES] @ [weights[f"PER_{name}"] for name in FEATURES] <= -weights["INTERCEPT"]
