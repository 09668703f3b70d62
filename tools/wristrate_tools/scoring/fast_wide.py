"""Ventricular tachycardia, flutter and fibrillation: vfdb, which labels rhythms but no beats."""

from collections.abc import Iterator

import numpy as np

from wristrate_tools.playback.analysis import Analysis, Reading
from wristrate_tools.scoring.case import Case, play
from wristrate_tools.scoring.databases import FAST_WIDE, Episode, Record
from wristrate_tools.scoring.readings import WINDOWS_S, Ticks, is_outside
from wristrate_tools.scoring.results import Ratio, Trial, share

# The records whose complexes can be counted by eye.
COUNTABLE = ("611", "421")

_READINGS_FROM_S = 10
_BEATS_FROM_S = 2
_REASSURING_BPM = 100
_COLD_START_S = 30
_COLD_START_EVERY_S = 15

_PERIODS_S = (0.18, 0.6)
_BAND_HZ = (1.5, 30)
_LEAST_CORRELATION = 0.3
# Twice the period repeats about as well as the period itself.
_NEARLY_THE_BEST = 0.7
# The period is that of most beats, so pauses can take the true mean rate well under it.
_TOLERANCE = 0.15


def fast_wide(case: Case) -> Iterator[Trial]:
    record = case.record
    found = play(record.recording(), computer=True)
    shown = [reading.bpm for reading in _during_episodes(record, found)]
    ratios = {
        "under_100": share([bpm is not None and bpm < _REASSURING_BPM for bpm in shown]),
        "normal_a_minute": _called_normal(record, found),
    }
    yield case.trial("vfdb", ratios=ratios)
    if record.name in COUNTABLE:
        yield _counted(f"vfdb {record.name}", case, found)
        for part in cold_starts(record):
            yield _counted(f"vfdb {record.name}, cold", case.of(part), play(part.recording()))


def _episodes(record: Record) -> list[Episode]:
    return [episode for episode in record.episodes if episode.rhythm in FAST_WIDE]


def cold_starts(record: Record) -> Iterator[Record]:
    for _, start_s, stop_s in _episodes(record):
        for first_s in np.arange(start_s, stop_s - _READINGS_FROM_S, _COLD_START_EVERY_S):
            yield record.part(first_s, min(first_s + _COLD_START_S, stop_s))


def _during_episodes(record: Record, found: Analysis) -> list[Reading]:
    spans = [(start + _READINGS_FROM_S, stop) for _, start, stop in _episodes(record)]
    return [r for r in found.readings if any(start <= r.t <= stop for start, stop in spans)]


def _called_normal(record: Record, found: Analysis) -> Ratio:
    times = np.array([beat.t for beat in found.beats if beat.kind == "normal"])
    spans = [(start + _BEATS_FROM_S, stop) for _, start, stop in _episodes(record)]
    count = sum(((times >= start) & (times < stop)).sum() for start, stop in spans)
    return Ratio(int(count), sum(max(stop - start, 0) for start, stop in spans) / 60)


def _counted(work: str, case: Case, found: Analysis) -> Trial:
    """A number is wrong if it is far from the rates at which the signal repeats, or it does not."""
    readings = _during_episodes(case.record, found)
    numbers = [(r.t, r.bpm) for r in readings if r.bpm is not None]
    wrong = sum(is_outside(bpm, repeating_rates(case.record, t), _TOLERANCE) for t, bpm in numbers)
    ratios = {"out_of_range": share([r.reason == "out of range" for r in readings])}
    return case.trial(work, Ticks(len(readings), len(numbers), wrong), ratios=ratios)


def repeating_rates(record: Record, end_s: float) -> list[float]:
    """By autocorrelation, in each window with a clear period. The peers miscount such rhythms."""
    from scipy import signal

    band = signal.butter(2, _BAND_HZ, "bandpass", fs=record.fs, output="sos")
    stop = round(end_s * record.fs)
    longest = record.millivolts[max(stop - round(max(WINDOWS_S) * record.fs), 0) : stop]
    filtered = signal.sosfiltfilt(band, longest)
    shortest_lag, longest_lag = (round(period * record.fs) for period in _PERIODS_S)
    rates = []
    for window_s in WINDOWS_S:
        piece = filtered[-round(window_s * record.fs) :]
        likeness = signal.correlate(piece, piece)[len(piece) - 1 :][:longest_lag]
        least = max(
            _LEAST_CORRELATION * likeness[0], _NEARLY_THE_BEST * likeness[shortest_lag:].max()
        )
        lags, _ = signal.find_peaks(likeness[shortest_lag:], least)
        if len(lags):
            rates.append(float(60 * record.fs / (shortest_lag + lags[0])))
    return rates
