"""The detector's fit, on a few made-up signals."""

from dataclasses import replace

import numpy as np
import pytest

from bench_signals import FS, PEAK_S, SETTLED_S, steady
from wristrate_tools.fit.detection.labelling import on_trial, play
from wristrate_tools.fit.detection.models import RULE_OF_THUMB
from wristrate_tools.fit.detection.rounds import fit_rounds
from wristrate_tools.fit.detection.training_set import TrainingSignal
from wristrate_tools.fit.synthesis import rhythms
from wristrate_tools.scoring.databases import Record
from wristrate_tools.signals.front_end import digitise
from wristrate_tools.signals.synthetic import beat_times


def record(bpm=60, seconds=20, **shape):
    beats = beat_times(bpm, seconds, SETTLED_S) + PEAK_S
    return Record("made up", steady(bpm, seconds, **shape), FS, beats, np.full(len(beats), "N"))


def signal(made, beats=None):
    front_end, pieces = digitise(made.recording(), "ideal")
    codes = np.concatenate(list(pieces))
    return TrainingSignal("test", 1, front_end, codes, made.beats if beats is None else beats)


def played(trees, signal):
    with on_trial(trees) as path:
        return play(path, signal)


def test_every_question_is_marked_by_the_true_beats():
    right = played(RULE_OF_THUMB, signal(record()))
    assert right["FIRST_LOOK"].answers.sum() == 20
    assert list(right["INTERVAL"].answers) == [-1] + [1] * 19
    assert set(right["READING"].answers) == {1}
    halved = played(RULE_OF_THUMB, signal(record(), record().beats[::2]))
    assert halved["FIRST_LOOK"].answers.sum() == 10
    assert set(halved["INTERVAL"].answers[1:]) == set(halved["READING"].answers) == {0}


def test_a_round_teaches_what_the_rule_of_thumb_gets_wrong():
    def with_echoes(bpm, seconds):
        made = record(bpm, seconds)
        return signal(
            replace(made, millivolts=made.millivolts - 0.7 * np.roll(made.millivolts, 460))
        )

    signals = [with_echoes(bpm, 200) for bpm in (50, 55, 60)]
    fitted = fit_rounds(signals, RULE_OF_THUMB, [(1, ("FIRST_LOOK", "SECOND_LOOK"))])
    unseen = with_echoes(57, 20)
    before, after = (
        len(played(trees, unseen)["INTERVAL"].notes) for trees in (RULE_OF_THUMB, fitted)
    )
    assert before > after == len(unseen.beats)


@pytest.mark.parametrize("seed", range(3))
def test_a_retimed_record_keeps_its_labels_on_its_beats(seed):
    intervals = rhythms.irregular_intervals(np.random.default_rng(seed), 100, 15)
    made = rhythms.looped(rhythms.retimed(record(), intervals), 2)
    assert np.diff(made.beats)[:14] == pytest.approx(intervals[1:])
    inside = made.beats[made.beats < made.duration_s]
    assert made.millivolts[np.rint(inside * FS).astype(int)] == pytest.approx(0.875, abs=0.05)
