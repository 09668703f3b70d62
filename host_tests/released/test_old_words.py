"""The fits' old paths take and give "clues" and "lessons"."""

import pickle
from dataclasses import replace
from types import SimpleNamespace

import numpy as np

from watch_checks import real_codes
from wristrate.sampling import FrontEnd
from wristrate_tools.fit import beat_examples, marking, trees
from wristrate_tools.fit.detection.models import RULE_OF_THUMB


def test_a_class_takes_and_has_both_words():
    shape = replace(trees.Shape(1, 2, clues=[0], clue_share=0.5), clues=[1])
    assert (shape.clues, shape.features, shape.clue_share) == ([1], [1], 0.5)


def test_a_function_takes_its_old_keywords_and_can_go_to_another_process():
    points = pickle.loads(pickle.dumps(trees.points))
    assert points(trees=[[0, 5, -1, 1]], clues=np.array([[4], [5]])).tolist() == [-1, 1]


def test_the_examples_have_their_old_column():
    codes = np.array(real_codes()[:2500], np.uint16)
    signal = SimpleNamespace(
        circuit=FrontEnd(3000), codes=codes, episodes=[], beats=[], topic="", person=""
    )
    examples = beat_examples.examine(lessons=[signal, signal])
    assert set(examples.beats["lesson"]) == {0, 1}
    assert examples.clues is examples.features


def test_the_notes_have_their_old_field():
    codes = np.array(real_codes()[:2500], np.uint16)
    signal = marking.TrainingSignal("no_heart", 1, FrontEnd(3000), codes, np.zeros(0))
    with marking.on_trial(RULE_OF_THUMB) as path:
        notes = marking.play(trees=path, lesson=signal)["FIRST_LOOK"].notes
    assert notes["clues"].any() and np.array_equal(notes["clues"], notes["features"])
