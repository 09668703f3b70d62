"""Plays a training signal to the firmware, and labels each set of features that it scored."""

import json
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wristrate.detector import features
from wristrate.sampling import SAMPLE_HZ
from wristrate_tools.fit.detection.training_set import TrainingSignal
from wristrate_tools.fit.forests.trees import Tree
from wristrate_tools.playback.engine import run_job
from wristrate_tools.portable.fit_job import FORESTS
from wristrate_tools.scoring.beats import WINDOW_S, match
from wristrate_tools.scoring.databases import Seconds
from wristrate_tools.scoring.readings import is_wrong
from wristrate_tools.scratch import scratch_file

_HEAD = [(name, "<i4") for name in ("forest", "sample", "interval", "points")]
_NOTE = np.dtype([*_HEAD, ("features", "<i2", features.COUNT)])
# Another peak this near to a true beat is part of its complex: neither right nor wrong.
_SAME_COMPLEX_S = 0.09
# Where the beats are too many to count, a slower number is wrong and a faster one may be right.
_FAST_BPM = {"chaos": 230, "paced_over_chaos": 140, "too_fast": 280, "rate_meter": 280}
# No number is right so long after the last beat.
_STOPPED_S = 3.2
_LOOKS_BACK_S = {"FIRST_LOOK": 0, "SECOND_LOOK": 0, "INTERVAL": 1, "READING": 3.5}

Notes = NDArray[Any]
# 1 for yes, 0 for no, and -1 where it is not known.
Answers = NDArray[np.int8]


class Labelled(NamedTuple):
    notes: Notes
    answers: Answers


@contextmanager
def on_trial(trees: dict[str, list[Tree]]) -> Iterator[Path]:
    """The trees as a file, for play()."""
    with tempfile.TemporaryDirectory(prefix="wristrate-") as folder:
        path = Path(folder) / "trees.json"
        path.write_text(json.dumps(trees))
        yield path


def play(trees: Path, signal: TrainingSignal) -> dict[str, Labelled]:
    """What each forest was asked."""
    with scratch_file() as path:
        options = {"trees": str(trees), "notes": str(path), "first_s": signal.first_reading_s}
        options["settings"] = {"absolute_refractory": signal.absolute_refractory}
        list(run_job("fit_job", signal.front_end, [signal.codes], options))
        notes = np.fromfile(path, _NOTE)
    if signal.kind == "real_tachycardia":
        signal = _in_step(signal, notes["sample"][notes["forest"] == FORESTS.index("INTERVAL")])
    markers = (_mark_peaks, _mark_peaks, _mark_intervals, _mark_readings)
    marked = {}
    for index, (name, mark) in enumerate(zip(FORESTS, markers, strict=True)):
        asked = notes[notes["forest"] == index]
        answers = np.array(mark(signal, asked), np.int8)
        if signal.known_from_s:
            answers[asked["sample"] / SAMPLE_HZ < signal.known_from_s + _LOOKS_BACK_S[name]] = -1
        marked[name] = Labelled(asked, answers)
    # A peak that has a second look keeps the answer that it had among all the first ones.
    first, second = marked["FIRST_LOOK"], marked["SECOND_LOOK"]
    if len(second.notes):
        order = np.argsort(first.notes["sample"], kind="stable")
        nearest = _nearest(first.notes["sample"][order], second.notes["sample"])
        marked["SECOND_LOOK"] = Labelled(second.notes, first.answers[order][nearest])
    return marked


def _in_step(signal: TrainingSignal, found: NDArray[Any]) -> TrainingSignal:
    """A tachycardia's cycles have no R wave, so their labels move to the slope that was chosen."""
    if signal.beats is None or len(found) < len(signal.beats) // 2:
        return signal
    times = found / SAMPLE_HZ
    lags = times - signal.beats[np.maximum(np.searchsorted(signal.beats, times + WINDOW_S) - 1, 0)]
    return replace(signal, beats=signal.beats + np.quantile(lags, 0.5, method="lower"))


def _nearest(ordered: Seconds, times: Seconds) -> NDArray[np.int64]:
    return np.searchsorted((ordered[1:] + ordered[:-1]) / 2, times)


def _mark_peaks(signal: TrainingSignal, notes: Notes) -> Answers:
    """Is it a beat?"""
    if signal.beats is None:
        return np.full(len(notes), -1, np.int8)
    answers = np.zeros(len(notes), np.int8)
    if len(signal.beats) and len(notes):
        times = notes["sample"] / SAMPLE_HZ
        off_s = np.abs(times - signal.beats[_nearest(signal.beats, times)])
        answers[off_s <= _SAME_COMPLEX_S] = -1
        order = np.argsort(times, kind="stable")
        partners = match(signal.beats, times[order])
        answers[order[partners[partners >= 0]]] = 1
    return answers


def _mark_intervals(signal: TrainingSignal, notes: Notes) -> Answers:
    """Does it run from one true beat to the next?"""
    if signal.beats is None:
        answers = np.where(
            _is_slow(signal, 60 * SAMPLE_HZ / np.maximum(notes["interval"], 1)), 0, -1
        )
    elif len(signal.beats) < 2:
        answers = np.zeros(len(notes), np.int64)
    else:
        ends = np.array([notes["sample"] - notes["interval"], notes["sample"]]) / SAMPLE_HZ
        nearest = _nearest(signal.beats, ends)
        on_beats = (np.abs(ends - signal.beats[nearest]) <= WINDOW_S).all(axis=0)
        answers = (on_beats & (nearest[1] - nearest[0] == 1)).astype(np.int64)
    return np.where(notes["interval"] > 0, answers, -1)


def _mark_readings(signal: TrainingSignal, notes: Notes) -> Answers:
    """Would the number be right?"""
    rates = notes["features"][:, features.RATE_BPM]
    if signal.beats is None:
        return np.where(_is_slow(signal, rates), 0, -1)
    times = notes["sample"] / SAMPLE_HZ
    right = [not is_wrong(bpm, signal.beats, t) for bpm, t in zip(rates, times, strict=True)]
    stopped = times > signal.beats.max(initial=0) + _STOPPED_S
    return (np.array(right, bool) & ~stopped).astype(np.int8)


def _is_slow(signal: TrainingSignal, bpm: NDArray[Any]) -> NDArray[np.bool_]:
    return bpm < _FAST_BPM[signal.kind]
