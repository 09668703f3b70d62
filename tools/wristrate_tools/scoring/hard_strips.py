"""Short stretches that are hard in ways that the other works pass over."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from wristrate_tools.scoring import stress
from wristrate_tools.scoring.beats import match
from wristrate_tools.scoring.case import FIRST_READING_S, Case, detect
from wristrate_tools.scoring.databases import Record, Seconds
from wristrate_tools.scoring.readings import score_readings
from wristrate_tools.scoring.results import OURS, Trial, share

_STRIP_S = 14.1
_MOST_A_RECORD = 12
# The two intervals round an interpolated beat add up to little more than one usual interval.
_NO_PAUSE = 1.3
_BAND_HZ = (5, 25)
_BAND_DB = (0, 12)


def interpolated_beats(record: Record) -> Seconds:
    """Ventricular beats between two normal ones, with no pause after them."""
    labels, gaps = record.labels, np.diff(record.beats)
    normal = np.isin(labels, list("NLR"))
    between = normal[:-3] & normal[1:-2] & (labels[2:-1] == "V") & normal[3:]
    return record.beats[2:-1][between & (gaps[1:-1] + gaps[2:] < _NO_PAUSE * gaps[:-2])]


def interpolated(case: Case) -> Iterator[Trial]:
    """A cold start, 3 to 9 s before one of them."""
    record, random = case.record, stress.random_for(case.record)
    for t in random.permutation(interpolated_beats(record))[:_MOST_A_RECORD]:
        start_s = max(t - random.uniform(3, FIRST_READING_S + 3), 0)
        strip = record.part(start_s, start_s + _STRIP_S)
        beats, readings = detect(OURS, strip)
        found = share([match(np.array([t - start_s]), beats)[0] >= 0])
        yield case.trial("interpolated", score_readings(strip, readings), ratios={"found": found})


def unseen_noise(case: Case) -> Iterator[Trial]:
    """The irregular strips, with a swell of a noise that the fit never meets."""
    from scipy import signal

    record, random = case.record, stress.random_for(case.record)
    band = signal.butter(2, _BAND_HZ, "bandpass", fs=record.fs, output="sos")
    for strip in stress.irregular_strips(record, random):
        noise = signal.sosfilt(band, random.normal(size=len(strip.millivolts)))
        power = stress.qrs_power(strip) / 10 ** (random.uniform(*_BAND_DB) / 10)
        added = stress.swelling(strip, random) * noise * np.sqrt(power / noise.var())
        noisy = replace(strip, millivolts=strip.millivolts + added)
        yield case.trial("unseen noise", score_readings(noisy, detect(OURS, noisy)[1]))
