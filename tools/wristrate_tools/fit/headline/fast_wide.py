"""Fits the firmware's questions of a fast, wide rhythm, and of a tremor that looks like one."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from wristrate.computer import wave_features as slot
from wristrate_tools.fit.classification.beat_training_set import TrainingSignal
from wristrate_tools.fit.forests.held_out import evened, grow_and_check
from wristrate_tools.fit.forests.table import Fitted
from wristrate_tools.fit.forests.trees import Shape
from wristrate_tools.playback.waves import HOP_S, WINDOW_S, Features, WaveMeter
from wristrate_tools.scoring.databases import FAST_WIDE

_LEANINGS = {
    slot.HEIGHT_UV: 1,
    slot.SHARP_PERMILLE: -1,
    slot.REPEAT_PCT: 1,
    slot.EVENNESS_PCT: 1,
    slot.SPIKINESS_PCT: -1,
}
_OF_THE_WAVE = range(slot.REST_SPIKINESS_PCT)
_SHAPE = Shape(50, 8, _OF_THE_WAVE, _LEANINGS, 0.25, shrinkage=10, feature_share=0.4)
_TREMOR_LEANINGS = {slot.OFF_PEAK_PERMILLE: -1, slot.REST_SPIKINESS_PCT: 1}
_TREMOR_SHAPE = Shape(5, 4, list(_TREMOR_LEANINGS), _TREMOR_LEANINGS, 0.8, shrinkage=10)
# The share of truly fast, wide windows that may be taken for a tremor.
_LOST_TO_TREMOR = 0.005
_WINDOWS_A_PERSON = 100
# Noise and fast narrow rhythms are what it is mistaken for, and there are few examples of them.
_TOPIC_WEIGHTS = {
    "no heart": 3,
    "svdb": 3,
    "finger ~": 3,
    "exercise": 3,
    "made up": 0.5,
    "drawn": 0.3,
}


def fast_wide(signals: Iterable[TrainingSignal]) -> tuple[Fitted, pd.DataFrame]:
    """The forest, and each window with its `points` from one that never saw its person."""
    windows, features = _measured(signals)
    truth = windows.inside.to_numpy()
    weights = evened([windows.person, windows.topic, truth], _WINDOWS_A_PERSON)
    weights *= windows.topic.map(_TOPIC_WEIGHTS).fillna(1).to_numpy() * (truth | windows.clear)
    asked = features.any(axis=1)
    grown = grow_and_check(_SHAPE, features, truth, np.asarray(weights) * asked, windows.person)
    fitted = Fitted("FAST_WIDE", "Is this a fast, wide rhythm?", slot, grown.trees)
    return fitted, windows.assign(points=grown.held_out * asked)


def tremor(signals: Iterable[TrainingSignal]) -> tuple[Fitted, pd.DataFrame]:
    """The forest, and each window with whether one that never saw its person `called` it so."""
    windows, features = _measured(signals)
    truth = (windows.topic == "tremor").to_numpy()
    known = (truth | windows.inside.to_numpy()) & features.any(axis=1)
    weights = evened([windows.person], _WINDOWS_A_PERSON) * known
    grown = grow_and_check(_TREMOR_SHAPE, features, truth, weights, windows.person)
    least = np.quantile(grown.held_out[known & ~truth], 1 - _LOST_TO_TREMOR, method="higher") + 1
    question = "Are these waves a tremor, with slower beats on top?"
    fitted = Fitted("TREMOR", question, slot, grown.passing_from(least))
    return fitted, windows.assign(called=grown.held_out >= least)[known]


def _measured(signals: Iterable[TrainingSignal]) -> tuple[pd.DataFrame, Features]:
    frames, rows = [], []
    for number, signal in enumerate(signals):
        meter = WaveMeter(signal.circuit.span_uv)
        meter.add(signal.codes)
        rows.append(meter.features())
        frames.append(_described(number, signal, len(rows[-1])))
    return pd.concat(frames, ignore_index=True), np.concatenate(rows)


def _described(number: int, signal: TrainingSignal, count: int) -> pd.DataFrame:
    """Whether each window is wholly `inside` an episode, or wholly `clear` of them."""
    starts = HOP_S * np.arange(count)
    inside, clear = np.zeros(count, bool), np.ones(count, bool)
    for rhythm, start_s, stop_s in signal.episodes:
        if rhythm in FAST_WIDE:
            inside |= (starts >= start_s) & (starts + WINDOW_S <= stop_s)
            clear &= (starts >= stop_s) | (starts + WINDOW_S <= start_s)
    names = {"signal": number, "topic": signal.topic, "person": signal.person}
    return pd.DataFrame({**names, "inside": inside, "clear": clear})
