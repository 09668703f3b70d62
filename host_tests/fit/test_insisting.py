"""The last step of the detector's fit, which makes the rate-meter signals pass."""

import numpy as np
import pytest

from wristrate.detector import features, models
from wristrate.detector.rate import TRUSTED_POINTS
from wristrate_tools.errors import UserError
from wristrate_tools.fit.detection import insisting, rate_meter
from wristrate_tools.fit.detection.examples import Examples
from wristrate_tools.fit.detection.labelling import on_trial, play
from wristrate_tools.fit.detection.models import MODELS, RULE_OF_THUMB
from wristrate_tools.fit.forests.table import read_table
from wristrate_tools.fit.forests.trees import keeps, points
from wristrate_tools.paths import FIRMWARE_PACKAGE

ELSEWHERE = Examples(np.zeros((50, features.COUNT), np.int16), np.zeros(50, bool), np.ones(50))
START = RULE_OF_THUMB | {"READING": [0, [features.RATE_BPM, 50, -20, 0]]}


def insisted(*required):
    def play_all(trees):
        with on_trial(trees) as path:
            return [play(path, each.signal) for each in required]

    return insisting.insisted(START, dict.fromkeys(MODELS, ELSEWHERE), required, play_all)


def steady(bpm):
    return next(rate_meter._reads("steady", *rate_meter._steady(bpm), bpm, ("ideal",)))


def test_a_signal_that_falls_short_is_weighted_until_it_passes_with_a_margin():
    fitted = insisted(steady(80))
    with on_trial(fitted) as path:
        scores = play(path, steady(80).signal)["READING"].notes["points"]
    assert scores.min() >= TRUSTED_POINTS + insisting.MARGIN_POINTS


def test_other_signals_keep_their_scores():
    fitted = insisted(steady(80))["READING"]
    assert (
        points(fitted, ELSEWHERE.features) == points(START["READING"], ELSEWHERE.features)
    ).all()


def test_the_fit_fails_if_no_weights_pass(monkeypatch):
    monkeypatch.setattr(insisting, "_ATTEMPTS", 4)
    wave, _ = rate_meter._steady(80)
    no_heart = next(rate_meter._each("the same", wave, np.empty(0), ("ideal",)))
    with pytest.raises(UserError, match="no weights pass"):
        insisted(steady(80), no_heart)


def test_the_shipped_forests_keep_their_monotone_constraints():
    shipped = read_table(FIRMWARE_PACKAGE / "detector" / "models.py")
    assert [forest.name for forest in shipped] == [name for name in vars(models) if name.isupper()]
    assert all(keeps(forest.trees, MODELS[forest.name].shape.leanings) for forest in shipped)
