"""Fits the forests for an irregular rhythm and a P wave, to real and made-up epochs."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.random import Generator
from numpy.typing import NDArray

from wristrate.computer import ectopic_features
from wristrate.computer import rhythm_features as slot
from wristrate.computer.ectopic_features import BEFORE_MS, INTERVAL_POINTS
from wristrate.computer.result import has_usual_shape
from wristrate.computer.rhythm import EPOCH, Rhythm
from wristrate.detector.forest import blank_features
from wristrate.sampling import SAMPLE_HZ, SAMPLE_MS
from wristrate_tools.fit.classification.beat_examples import Examples
from wristrate_tools.fit.forests.held_out import Mask, evened, grow_and_check
from wristrate_tools.fit.forests.table import Fitted
from wristrate_tools.fit.forests.trees import Shape
from wristrate_tools.fit.synthesis import rhythms
from wristrate_tools.fit.synthesis.beat_augmentation import breathing_intervals
from wristrate_tools.scoring.databases import Seconds

_OF_THE_P_WAVE = {
    slot.MEAN_P_WAVE_PCT: 1,
    slot.MEAN_P_LIKENESS_PCT: 1,
    slot.CLEAR_P_PCT: 1,
    slot.MEAN_P_UV: 1,
    slot.MEAN_P_SCATTER_UV: 0,
    slot.MEAN_P_LEAD_MS: 0,
    slot.MEAN_NOISE_GRADES: 1,
}
_P_WAVE = Shape(24, 5, list(_OF_THE_P_WAVE), _OF_THE_P_WAVE, 0.3, 20, feature_share=0.5)
_MONOTONE = {
    slot.JITTER_PERMILLE: 1,
    slot.TREMOR_PERMILLE: 1,
    slot.STEP_PERMILLE: 1,
    slot.SCATTER_PERMILLE: 1,
    slot.ECHO_PERMILLE: 1,
    slot.ECHO_PCT: 1,
    slot.LONELY_PERMILLE: 1,
    slot.JERK_PERMILLE: 1,
    slot.MEAN_MS: -1,
    slot.DOUBTFUL_INTERVALS: -1,
    slot.VENTRICULAR_INTERVALS: 0,
    **{feature: -sign for feature, sign in _OF_THE_P_WAVE.items()},
}
_SHAPE = Shape(100, 5, list(_MONOTONE), _MONOTONE, 0.15, 10, shrinkage=10, feature_share=0.3)

_SEED = 1
# Whole epochs, and the shorter ones that a page of the watch judges.
_LENGTHS = (EPOCH, 2 * EPOCH // 3)
_FINGERS = {"finger A": "AFIB", "finger N": "N", "finger burst": "N"}
_RHYTHMS = ("AFIB", "N", "B", "T", "EXTRA", "EVEN")
_EPOCHS_A_PERSON = 4
_MADE_UP = 2500
# Artefact that hides the P wave and shakes the marks makes an even rhythm look so uneven.
_JITTER_IN_A_BURST = (0.02, 0.06)
_TOPIC_WEIGHTS = {**dict.fromkeys(_FINGERS, 1), "resting": 1, "made up": 0.2}
_OTHER_WEIGHT = 0.2
# No recording has intervals at random under a steady P wave, and those must not pass for regular.
_AT_RANDOM_WEIGHT = 2.5
_SURE_SCORE = 60
# The operating point is the lowest at which no more than these shares are called irregular.
_SHARE_OF_NORMAL_FINGERS = 0.013
_SHARE_WITH_EXTRA_BEATS = 0.1


class _Epoch(NamedTuple):
    """`rhythm` is one of _RHYTHMS."""

    topic: str
    person: str
    whole: bool
    irregular: bool
    features: list[int]
    rhythm: str = ""


class _Beat(NamedTuple):
    """What the firmware's Rhythm is told."""

    interval: int
    features: Any
    usual: bool = True
    ventricular: bool = False


def irregular(examples: Examples, normal: Mask, ventricular: Mask) -> tuple[Fitted, pd.DataFrame]:
    """The forest, and each epoch with whether it is `called` irregular by one that never saw it."""
    real = list(_real_epochs(examples, normal, ventricular))
    epochs = pd.DataFrame([*real, *_made_up_epochs(real)])
    features, truth = np.array(epochs.features.tolist()), epochs.irregular.to_numpy()
    grown = grow_and_check(_SHAPE, features, truth, _weights(epochs), epochs.person)
    fingers = grown.held_out[epochs.whole & (epochs.topic == "finger N")]
    extra = grown.held_out[epochs.rhythm == "EXTRA"]
    least = 1 + max(
        round(np.quantile(fingers, 1 - _SHARE_OF_NORMAL_FINGERS)),
        round(np.quantile(extra, 1 - _SHARE_WITH_EXTRA_BEATS)),
    )
    fitted = Fitted("IRREGULAR", "Is an epoch's rhythm irregular?", slot, grown.passing_from(least))
    return fitted, epochs.assign(points=grown.held_out, called=grown.held_out >= least)


def p_wave(epochs: pd.DataFrame) -> tuple[Fitted, pd.DataFrame]:
    """From the epochs that irregular() gives. A normal rhythm has one, and fibrillation none."""
    known = epochs[epochs.rhythm.isin(("N", "EXTRA", "AFIB"))]
    features, truth = np.array(known.features.tolist()), (known.rhythm != "AFIB").to_numpy()
    weights = _weights(known)
    # As likely as not, so that a score of 0 says that the signal cannot tell.
    weights[truth] *= weights[~truth].sum() / weights[truth].sum()
    grown = grow_and_check(_P_WAVE, features, truth, weights, known.person)
    fitted = Fitted("P_WAVE", "Does a steady P wave lead the usual beats?", slot, grown.trees)
    return fitted, known.assign(called=grown.held_out > 0)


def _weights(epochs: pd.DataFrame) -> NDArray[np.float64]:
    by_topic = epochs.topic.map(_TOPIC_WEIGHTS).fillna(_OTHER_WEIGHT).to_numpy()
    at_random = (epochs.topic == "made up") & epochs.irregular
    by_topic = np.where(at_random, _AT_RANDOM_WEIGHT * by_topic, by_topic)
    return evened([epochs.person, epochs.irregular], _EPOCHS_A_PERSON) * by_topic


def _real_epochs(examples: Examples, normal: Mask, ventricular: Mask) -> Iterator[_Epoch]:
    beats = examples.beats
    beats = beats.assign(rhythm=beats.topic.map(_FINGERS).fillna(beats.rhythm))
    wanted = beats[beats.rhythm.isin(_RHYTHMS) & (beats.topic != "second lead")]
    measured = beats.interval.to_numpy() > 0

    def as_told(row: int) -> _Beat:
        known = examples.features[row].tolist()
        usual = normal[row] or (not ventricular[row] and has_usual_shape(known))
        interval = known[BEFORE_MS] // SAMPLE_MS if measured[row] else 0
        return _Beat(interval, known, bool(usual), bool(ventricular[row]))

    for _, signal in wanted.groupby("signal"):
        topic, person = signal.topic.iloc[0], signal.person.iloc[0]
        rows, ats, labels = signal.index, signal["at"].to_numpy(), signal.rhythm.to_numpy()
        # A resting strip is all there is of its person, so it stands for a whole epoch.
        is_strip = topic == "resting"
        for length in _LENGTHS[:1] if is_strip else _LENGTHS:
            for number in np.unique(ats // length):
                inside = ats // length == number
                rhythm, *others = sorted(set(labels[inside]))
                if others and rhythm == "AFIB":
                    continue
                if features := _features(map(as_told, rows[inside]), 0 if is_strip else EPOCH // 2):
                    yield _Epoch(topic, person, length == EPOCH, rhythm == "AFIB", features, rhythm)


def _made_up_epochs(real: list[_Epoch]) -> Iterator[_Epoch]:
    """Each has a real epoch's P wave and noise. Intervals at random are irregular with any."""
    steady = [epoch for epoch in real if not epoch.irregular]
    sure = blank_features(ectopic_features.COUNT)
    sure[INTERVAL_POINTS] = _SURE_SCORE
    for number in range(_MADE_UP):
        random = np.random.default_rng([_SEED, number])
        kind = ("at random", "burst", "dropped", "breathing", "breathing")[number % 5]
        seconds = _made_up_intervals(kind, random)
        intervals = np.diff(np.rint(np.cumsum(seconds) * SAMPLE_HZ), prepend=0).astype(int)
        beats = [_Beat(interval, sure) for interval in intervals.tolist()]
        if kind == "burst":
            beats = _with_an_artefact(beats, random)
        lenders = steady if kind == "dropped" else real
        lent = lenders[random.integers(len(lenders))].features
        if features := _features(beats, EPOCH // 2):
            for feature in _OF_THE_P_WAVE:
                features[feature] = lent[feature]
            yield _Epoch("made up", str(number), False, kind == "at random", features)


def _made_up_intervals(kind: str, random: Generator) -> Seconds:
    bpm = random.uniform(42, 150)
    count = round(bpm * random.choice(_LENGTHS) / SAMPLE_HZ / 60)
    if kind == "at random":
        return rhythms.irregular_intervals(random, bpm, count)
    if kind == "burst":
        return 60 / bpm * random.normal(1, random.uniform(*_JITTER_IN_A_BURST), count)
    if kind == "dropped":
        return _with_dropped_beats(rhythms.steady_intervals(random, max(bpm, 55), count), random)
    return _with_early_beats(breathing_intervals(random, bpm, count), random)


def _with_an_artefact(beats: list[_Beat], random: Generator) -> list[_Beat]:
    """An unknown beat splits one interval."""
    place = random.integers(len(beats))
    half = beats[place]._replace(interval=beats[place].interval // 2)
    return [*beats[:place], half._replace(usual=False), half, *beats[place + 1 :]]


def _with_dropped_beats(seconds: Seconds, random: Generator) -> Seconds:
    """Every nth is left out. Half of the time, each of those before it comes a little later."""
    place = np.arange(len(seconds)) % random.integers(3, 8)
    lag_s = random.choice((0, random.uniform(0.05, 0.2))) * (1 - 0.5 ** (place - 1.0))
    return np.diff((np.cumsum(seconds) + lag_s)[place > 0])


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


def _features(beats: Iterable[_Beat], least_trusted: int) -> list[int] | None:
    rhythm = Rhythm()
    for beat in beats:
        rhythm.add(*beat)
    judged = rhythm.trusted >= least_trusted and rhythm.gather_features()
    return list(rhythm.features) if judged else None
