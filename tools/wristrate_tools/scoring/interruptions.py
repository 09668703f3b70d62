"""A normal recording in which the heart leaves beats out, or in which only the signal does."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from wristrate_tools.scoring.databases import Record

_BEFORE_QRS_S = 0.07
_AFTER_QRS_S = 0.46
# What is left where a wave was, or it would be as flat as a drop-out.
_HISS_MV = 0.012
# Each pair is a range, from which a signal draws evenly.
_STANDSTILL_S = (3.2, 11)
_FAULT_S = (0.4, 5)
_PACKET_S = (0.04, 0.4)
_OPEN_LEAD_HUM_MV = (0.5, 4)
_OPEN_LEAD_STEP_MV = (0, 3)
_FAULTS_A_RECORDING = 3


def blocked(record: Record, random: Generator) -> Record:
    """Every third, fourth or fifth P wave has no QRS or T wave after it."""
    return _without(record, np.arange(4, len(record.beats) - 1, random.integers(3, 6)), random)


def standstill(record: Record, random: Generator) -> Record:
    """For some seconds there are P waves alone or, half of the time, nothing."""
    start_s = record.beats[len(record.beats) // 3]
    missing = (record.beats > start_s) & (record.beats < start_s + random.uniform(*_STANDSTILL_S))
    places = np.flatnonzero(missing)
    if random.random() < 0.5:
        return _without(record, places, random)
    spans = [(record.beats[places[0]] - 0.3, record.beats[places[-1]] + _AFTER_QRS_S)]
    return _bridged(record, spans, random)


def held(record: Record, random: Generator) -> Record:
    """A logger repeats its last value."""
    millivolts = record.millivolts.copy()
    for span in _faults(record, _FAULT_S, random):
        millivolts[span] = millivolts[span.start]
    return replace(record, millivolts=millivolts)


def lifted(record: Record, random: Generator) -> Record:
    """The finger lifts, with nothing to mark it: the open lead hums at another level."""
    millivolts = record.millivolts.copy()
    span = _faults(record, _FAULT_S, random)[0]
    seconds = np.arange(span.stop - span.start) / record.fs
    hum = random.uniform(*_OPEN_LEAD_HUM_MV) / 2 * np.sin(2 * np.pi * 50 * seconds)
    level = millivolts[span.start] + random.uniform(*_OPEN_LEAD_STEP_MV)
    millivolts[span] = level + hum + random.normal(0, _HISS_MV, len(seconds))
    return replace(record, millivolts=millivolts)


def lost_packets(record: Record, random: Generator) -> Record:
    """Samples are missing, with nothing to mark it."""
    return replace(
        record, millivolts=np.delete(record.millivolts, np.r_[*_faults(record, _PACKET_S, random)])
    )


Interruption = Callable[[Record, Generator], Record]
OF_THE_HEART: dict[str, Interruption] = {"blocked": blocked, "standstill": standstill}
OF_THE_SIGNAL: dict[str, Interruption] = {"held": held, "lifted": lifted, "packets": lost_packets}


def _faults(record: Record, lengths_s: tuple[float, float], random: Generator) -> list[slice]:
    starts = random.uniform(2, record.duration_s - lengths_s[1], _FAULTS_A_RECORDING)
    return [
        slice(round(start * record.fs), round((start + random.uniform(*lengths_s)) * record.fs))
        for start in starts
    ]


def _without(record: Record, places: NDArray[np.intp], random: Generator) -> Record:
    spans = [
        (t - _BEFORE_QRS_S, t + min(_AFTER_QRS_S, 0.65 * (next_t - t)))
        for t, next_t in zip(record.beats[places], record.beats[places + 1], strict=True)
    ]
    return _bridged(record, spans, random)


def _bridged(record: Record, spans: list[tuple[float, float]], random: Generator) -> Record:
    millivolts = record.millivolts.copy()
    for span in spans:
        first, stop = (round(seconds * record.fs) for seconds in span)
        line = np.linspace(millivolts[first], millivolts[stop], stop - first)
        millivolts[first:stop] = line + random.normal(0, _HISS_MV, len(line))
    return replace(record, millivolts=millivolts)
