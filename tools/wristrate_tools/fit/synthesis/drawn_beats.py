"""Flawless made-up ECGs, such as an ECG simulator gives. No recording is so clean or so even."""

import numpy as np
from numpy.random import Generator

from wristrate.sampling import SAMPLE_HZ
from wristrate_tools.fit.synthesis.beat_augmentation import breathing_intervals
from wristrate_tools.fit.synthesis.rhythms import steady_intervals
from wristrate_tools.scoring.databases import Record, Seconds
from wristrate_tools.signals.recording import Millivolts

# Each wave is a bell: its centre and its half width in seconds from the R wave, and its height.
Waves = list[tuple[float, float, float]]

_BEATS = 24
_NOISE_MV = 0.005
_SOONEST_S = 0.36
_BLOCKED_SHARE = 0.25
# N is on time, A is an early beat of the usual shape, V is ventricular, and I is so too, but
# interpolated: it comes between two normal beats, and moves neither.
_MOTIFS = (
    "N",
    "NNN",
    "NNNNN",
    "NV",
    "NV",
    "NNV",
    "NNNA",
    "NNNNNA",
    "NNNNVV",
    "NNNNNVVVV",
    "NNNNIN",
)


def with_ectopics(random: Generator) -> Record:
    motifs = random.choice(_MOTIFS, 2)
    labels = np.array(list("".join(random.choice(motifs, _BEATS))[:_BEATS] + "N"))
    usual_s, early = random.uniform(0.6, 1.1), random.uniform(0.55, 0.75)
    intervals = usual_s * np.where(labels == "N", 1, early)
    # The beat after a ventricular one keeps its place.
    intervals[1:][(labels[:-1] == "V") & (labels[1:] == "N")] = usual_s * (2 - early)
    between = np.flatnonzero(labels[:-1] == "I")
    coupling_s = max(usual_s * random.uniform(0.4, 0.55), _SOONEST_S)
    intervals[between] = coupling_s
    intervals[between + 1] = max(usual_s - coupling_s, _SOONEST_S)
    labels[between] = "V"
    usual = _blocked if random.random() < _BLOCKED_SHARE else _narrow
    return _drawn(np.cumsum(intervals), labels, usual(random), random)


def fast_and_narrow(random: Generator) -> Record:
    beats = np.arange(0.5, 15, 60 / random.uniform(100, 240))
    return _drawn(beats, np.full(len(beats), "N"), _narrow(random), random)


def breathing(random: Generator) -> Record:
    beats = np.cumsum(breathing_intervals(random, random.uniform(50, 90), _BEATS))
    return _drawn(beats, np.full(len(beats), "N"), _narrow(random), random)


def wrapped_round(random: Generator) -> Record:
    """The QRS overflows its range so many times that it is a blur, and P and T waves stand out."""
    uniform = random.uniform
    beats = np.cumsum(steady_intervals(random, uniform(85, 125), 40))
    since = np.arange(0, beats[-1], 1 / SAMPLE_HZ)[:, None] - beats

    def bell(at_s: float, width_s: float) -> Millivolts:
        return np.exp(-0.5 * ((since - at_s) / width_s) ** 2).sum(axis=1)

    ranges = uniform(0.15, 0.35) * bell(-uniform(0.13, 0.18), 0.022)
    ranges += uniform(0.3, 0.55) * bell(uniform(0.13, 0.19), 0.04)
    qrs = bell(0, uniform(0.006, 0.018)) - uniform(0, 0.5) * bell(0.025, 0.01)
    ranges += uniform(3, 15) * qrs + random.normal(0, 0.003, len(qrs))
    millivolts = (-1, 1)[random.integers(2)] * uniform(1, 3) * ((ranges + 0.4) % 1)
    return Record("made up", millivolts, SAMPLE_HZ, beats[:-1], np.full(len(beats) - 1, "N"))


def _narrow(random: Generator) -> Waves:
    uniform = random.uniform
    p_wave = (uniform(-0.19, -0.13), 0.025, uniform(0, 0.15))
    s_wave = (0.025, uniform(0.007, 0.011), uniform(-0.8, 0))
    t_wave = (uniform(0.2, 0.32), uniform(0.035, 0.06), uniform(0.1, 0.4))
    return [p_wave, (0, uniform(0.007, 0.014), 1), s_wave, t_wave]


def _blocked(random: Generator) -> Waves:
    """A usual beat that is broad and notched, as in a bundle branch block."""
    uniform = random.uniform
    p_wave = (uniform(-0.2, -0.15), 0.025, uniform(0.05, 0.15))
    peaks = [
        (side * uniform(0.015, 0.028), uniform(0.013, 0.02), uniform(0.5, 0.9)) for side in (-1, 1)
    ]
    return [p_wave, *peaks, (uniform(0.25, 0.33), 0.05, uniform(-0.35, -0.1))]


def _wide(random: Generator) -> Waves:
    uniform = random.uniform
    height = random.choice((-1, 1)) * uniform(0.9, 1.8)
    after = (uniform(0.06, 0.09), 0.025, -height * uniform(0, 0.4))
    t_wave = (uniform(0.2, 0.28), 0.06, -height * uniform(0.2, 0.4))
    return [(0, uniform(0.022, 0.035), height), after, t_wave]


def _drawn(
    beats: Seconds, labels: "np.typing.NDArray[np.str_]", usual: Waves, random: Generator
) -> Record:
    seconds = np.arange(0, beats[-1] + 0.7, 1 / SAMPLE_HZ)
    millivolts = random.normal(0, _NOISE_MV, len(seconds))
    for waves, times in (
        (usual, beats[labels != "V"]),
        (_wide(random), beats[labels == "V"]),
    ):
        for centre, width, height in waves:
            since = seconds[:, None] - times - centre
            millivolts += height * np.exp(-0.5 * (since / width) ** 2).sum(axis=1)
    return Record("drawn", random.choice((-1, 1)) * millivolts, SAMPLE_HZ, beats, labels)
