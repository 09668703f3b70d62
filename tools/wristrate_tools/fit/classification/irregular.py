"""Fits the forest for an irregular rhythm, to real epochs and to made-up intervals."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.random import Generator

from wristrate.computer import ectopic_features
from wristrate.computer import rhythm_features as slot
from wristrate.computer.ectopic_features import INTERVAL_POINTS, NOISE_GRADES, P_WAVE_PCT
from wristrate.computer.rhythm import EPOCH, Rhythm
from wristrate.detector.forest import blank_features
from wristrate.sampling import SAMPLE_HZ
from wristrate_tools.fit.classification.beat_examples import Examples
from wristrate_tools.fit.forests.held_out import Mask, evened, grow_and_check
from wristrate_tools.fit.forests.table import Fitted
from wristrate_tools.fit.forests.trees import Shape
from wristrate_tools.fit.synthesis import rhythms
from wristrate_tools.fit.synthesis.beat_augmentation import breathing_intervals
from wristrate_tools.scoring.databases import Seconds

_MONOTONE = {
    slot.JITTER_PERMILLE: 1,
    slot.TREMOR_PERMILLE: 1,
    slot.STEP_PERMILLE: 1,
    slot.SCATTER_PERMILLE: 1,
    slot.ECHO_PERMILLE: 1,
    slot.ECHO_PCT: 1,
    slot.MEAN_MS: -1,
    slot.DOUBTFUL_INTERVALS: -1,
    slot.MEAN_P_WAVE_PCT: -1,
    slot.MEAN_NOISE_GRADES: -1,
}
_SHAPE = Shape(80, 4, list(_MONOTONE), _MONOTONE, 0.12, 10, shrinkage=10, feature_share=0.3)

_SEED = 1
# Whole epochs, and the shorter ones that a page of the watch judges.
_LENGTHS = (EPOCH, 2 * EPOCH // 3)
_FINGERS = {"finger A": True, "finger N": False, "finger burst": False}
_RHYTHMS = {"AFIB": True, "N": False, "B": False, "T": False}
_EPOCHS_A_PERSON = 4
_MADE_UP = 2000
# Artefact that hides the P wave and shakes the marks makes an even rhythm look so uneven.
_JITTER_IN_A_BURST = (0.02, 0.06)
_MADE_UP_WEIGHT = 0.2
# Nearly half of the fingers are in fibrillation, and far fewer of the wearers.
_REGULAR_WEIGHT = 3
_SURE_SCORE = 60
# The operating point: this share of the normal fingers is called irregular.
_FALSE_ALARM_SHARE = 0.015


class _Epoch(NamedTuple):
    topic: str
    person: str
    whole: bool
    irregular: bool
    features: list[int]


def irregular(examples: Examples, normal: Mask, ventricular: Mask) -> tuple[Fitted, pd.DataFrame]:
    """The forest, and each epoch with whether it is `called` irregular by one that never saw it."""
    beats = examples.beats.assign(
        evidence=examples.features[:, INTERVAL_POINTS],
        p_wave=examples.features[:, P_WAVE_PCT],
        noise=examples.features[:, NOISE_GRADES],
        normal=normal,
        ventricular=ventricular,
    )
    real = list(_real_epochs(beats))
    epochs = pd.DataFrame([*real, *_made_up_epochs(real)])
    weights = evened([epochs.person, epochs.irregular], _EPOCHS_A_PERSON)
    weights[~epochs.topic.isin(_FINGERS)] *= _MADE_UP_WEIGHT
    weights[~epochs.irregular] *= _REGULAR_WEIGHT
    features, truth = np.array(epochs.features.tolist()), epochs.irregular.to_numpy()
    grown = grow_and_check(_SHAPE, features, truth, weights, epochs.person)
    normal_fingers = grown.held_out[(epochs.topic == "finger N") & epochs.whole]
    least = 1 + round(np.quantile(normal_fingers, 1 - _FALSE_ALARM_SHARE))
    fitted = Fitted("IRREGULAR", "Is an epoch's rhythm irregular?", slot, grown.passing_from(least))
    return fitted, epochs.assign(points=grown.held_out, called=grown.held_out >= least)


def _real_epochs(beats: pd.DataFrame) -> Iterator[_Epoch]:
    wanted = beats[beats.topic.isin(_FINGERS) | beats.rhythm.isin(_RHYTHMS)]
    columns = ["interval", "evidence", "p_wave", "noise", "normal", "ventricular"]
    for _, signal in wanted[wanted.topic != "second lead"].groupby("signal"):
        topic, person = signal.topic.iloc[0], signal.person.iloc[0]
        rows, ats = signal[columns].to_numpy(int), signal["at"].to_numpy()
        labels = signal.rhythm.to_numpy()
        for length in _LENGTHS:
            for number in np.unique(ats // length):
                inside = ats // length == number
                truths = {_FINGERS.get(topic, _RHYTHMS.get(label)) for label in labels[inside]}
                if len(truths) == 1 and (features := _features(rows[inside].tolist())):
                    yield _Epoch(topic, person, length == EPOCH, bool(truths.pop()), features)


def _made_up_epochs(real: list[_Epoch]) -> Iterator[_Epoch]:
    """Each has any real epoch's P wave and noise, so that those can only settle a close call."""
    for number in range(_MADE_UP):
        random = np.random.default_rng([_SEED, number])
        bpm = random.uniform(42, 150)
        count = round(bpm * random.choice(_LENGTHS) / SAMPLE_HZ / 60)
        is_irregular, has_burst = number % 4 == 0, number % 4 == 1
        if is_irregular:
            seconds = rhythms.irregular_intervals(random, bpm, count)
        elif has_burst:
            seconds = 60 / bpm * random.normal(1, random.uniform(*_JITTER_IN_A_BURST), count)
        else:
            seconds = _with_early_beats(breathing_intervals(random, bpm, count), random)
        intervals = np.diff(np.rint(np.cumsum(seconds) * SAMPLE_HZ), prepend=0).astype(int)
        lent = real[int(random.random() * len(real))].features
        normal_beat = [_SURE_SCORE, lent[slot.MEAN_P_WAVE_PCT], lent[slot.MEAN_NOISE_GRADES], 1, 0]
        beats = [[interval, *normal_beat] for interval in intervals.tolist()]
        if has_burst:
            beats = _with_an_artefact(beats, random)
        if features := _features(beats):
            yield _Epoch("made up", str(number), False, is_irregular, features)


def _with_an_artefact(beats: list[list[int]], random: Generator) -> list[list[int]]:
    """An unknown beat splits one interval."""
    place = random.integers(len(beats))
    interval, *rest = beats[place]
    unknown_beat = [interval // 2, *rest[:-2], 0, 0]
    return [*beats[:place], unknown_beat, [interval // 2, *rest], *beats[place + 1 :]]


def _with_early_beats(seconds: Seconds, random: Generator) -> Seconds:
    """Half of the time, early beats of the usual shape: a few, or one in every two to five."""
    if random.random() < 0.5:
        return seconds
    places = np.arange(1, len(seconds) - 1, random.integers(2, 6))
    if random.random() < 0.7:
        places = random.permutation(places)[: random.integers(1, 6)]
    early = random.uniform(0.15, 0.4) + random.normal(0, 0.02, len(places))
    seconds[places] *= 1 - early
    seconds[places + 1] *= 1 + early * random.uniform(0, 1)
    return seconds


def _features(beats: list[list[int]]) -> list[int] | None:
    rhythm = Rhythm()
    known = blank_features(ectopic_features.COUNT)
    for interval, evidence, p_wave, noise, normal, ventricular in beats:
        known[INTERVAL_POINTS], known[P_WAVE_PCT], known[NOISE_GRADES] = evidence, p_wave, noise
        rhythm.add(interval, known, bool(normal), bool(ventricular))
    judged = 2 * rhythm.trusted >= EPOCH and rhythm.gather_features()
    return list(rhythm.features) if judged else None
