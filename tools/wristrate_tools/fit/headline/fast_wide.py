"""Fits the firmware's question of a fast, wide rhythm."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from wristrate.computer import wave_features as slot
from wristrate_tools.fit.classification.beat_training_set import TrainingSignal
from wristrate_tools.fit.forests.held_out import evened, grow_and_check
from wristrate_tools.fit.forests.table import Fitted
from wristrate_tools.fit.forests.trees import Shape
from wristrate_tools.playback.waves import HOP_S, WINDOW_S, WaveMeter
from wristrate_tools.scoring.databases import FAST_WIDE

_LEANINGS = {
    slot.HEIGHT_UV: 1,
    slot.SHARP_PERMILLE: -1,
    slot.REPEAT_PCT: 1,
    slot.EVENNESS_PCT: 1,
    slot.SPIKINESS_PCT: -1,
}
_SHAPE = Shape(50, 8, range(slot.COUNT), _LEANINGS, 0.25, shrinkage=10, feature_share=0.4)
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
    frames, rows = [], []
    for number, signal in enumerate(signals):
        meter = WaveMeter(signal.circuit.span_uv)
        meter.add(signal.codes)
        rows.append(meter.features())
        frames.append(_described(number, signal, len(rows[-1])))
    windows, features = pd.concat(frames, ignore_index=True), np.concatenate(rows)
    truth = windows.inside.to_numpy()
    weights = evened([windows.person, windows.topic, truth], _WINDOWS_A_PERSON)
    weights *= windows.topic.map(_TOPIC_WEIGHTS).fillna(1).to_numpy() * (truth | windows.clear)
    asked = features.any(axis=1)
    grown = grow_and_check(_SHAPE, features, truth, np.asarray(weights) * asked, windows.person)
    fitted = Fitted("FAST_WIDE", "Is this a fast, wide rhythm?", slot, grown.trees)
    return fitted, windows.assign(points=grown.held_out * asked)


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
