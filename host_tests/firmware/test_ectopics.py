import numpy as np
import pytest

from made_up_beats import FS, recording, rhythm
from wristrate_tools.playback.analysis import Beat, analyze
from wristrate_tools.scoring.beats import Tally
from wristrate_tools.scoring.databases import Record, record_names
from wristrate_tools.scoring.ectopics import count_kinds, score_ectopics, score_record
from wristrate_tools.signals.builtin import toy_recording


def kinds(millivolts, **options):
    beats = analyze(recording(millivolts), engine="cpython", **options).beats
    return "".join(beat.kind[0].upper() for beat in beats)


@pytest.mark.parametrize("front_end", ["ideal", "ad8232"])
@pytest.mark.parametrize("polarity", [1, -1])
@pytest.mark.parametrize("ectopic", ["wide", "inverted"])
def test_wide_and_inverted_beats_are_ventricular_on_either_wrist(ectopic, polarity, front_end):
    pattern = "NNNNVNNNNNVNNVNNNN"
    assert kinds(polarity * rhythm(pattern, ectopic=ectopic), front_end=front_end) == pattern


@pytest.mark.parametrize("usual", ["broad", "deep S"])
def test_an_odd_usual_beat_is_normal_and_its_ectopics_are_still_found(usual):
    pattern = "NNNNNNNNVNNNNNN"
    ectopic = "inverted" if usual == "broad" else "wide"
    assert kinds(rhythm(pattern, usual, ectopic)) == pattern


def test_early_beats_of_the_usual_shape_are_normal():
    assert kinds(rhythm("NNNANNAANNNAN")) == "N" * 13


def test_bigeminy_is_sorted_from_the_start():
    assert kinds(rhythm("NV" * 12 + "N")) == "NV" * 12 + "N"


def test_a_ventricular_first_beat_does_not_become_the_usual_one():
    assert kinds(rhythm("VN" * 12)) == "UN" + "VN" * 11


def test_a_lasting_change_of_shape_becomes_the_usual_beat():
    found = kinds(np.concatenate([rhythm("N" * 30), -rhythm("N" * 60)]))
    assert found.count("V") <= 2
    assert found.endswith("N" * 20)


def test_beats_in_heavy_noise_are_not_called_ventricular():
    millivolts = rhythm("N" * 40)
    rumble = np.convolve(np.random.default_rng(1).normal(size=10 * FS), np.hanning(25), "same")
    millivolts[10 * FS : 20 * FS] += 0.3 * rumble / rumble.std()
    found = kinds(millivolts)
    assert "U" in found
    assert "V" not in found
    assert found.endswith("N" * 10)


def test_the_built_in_recording_has_its_ventricular_beats():
    # The cardiologists' labels for these five minutes hold 93 ventricular and 56 fusion beats.
    found = [beat.kind for beat in analyze(toy_recording()).beats]
    assert 80 <= found.count("ventricular") <= 93 + 56
    assert found.count("normal") >= 330


def test_the_score_follows_the_labels():
    record = Record("r", np.zeros(1), 250, np.arange(1.0, 8), np.array(list("VEVFQNV")))
    called = [(1, "ventricular"), (2, "ventricular"), (3, "unknown"), (4, "ventricular")]
    called += [(5, "ventricular"), (6, "ventricular"), (6.5, "ventricular")]
    beats = [Beat(t, kind, None) for t, kind in called]
    assert score_ectopics(record, beats, from_s=0) == Tally(found=2, missed=2, false=2)
    assert score_ectopics(record, beats, from_s=6.2) == Tally(found=0, missed=1, false=1)
    assert score_ectopics(record, [], from_s=0) == Tally(missed=4)


@pytest.mark.parametrize(
    ("database", "names", "sensitivity", "predictivity"),
    [("mitdb", ("106", "109", "119", "208", "223"), 92, 98), ("svdb", ("859", "865"), 83, 95)],
)
def test_database_floors(data_folder, database, names, sensitivity, predictivity):
    tally = sum((score_record(database, name) for name in names), Tally())
    assert tally.sensitivity >= sensitivity
    assert tally.predictivity >= predictivity


def test_motion_makes_few_false_ventricular_beats(data_folder):
    assert score_record("nstdb", "118e06").false <= 10


def test_wrist_recordings_are_mostly_normal(data_folder):
    found = count_kinds("ecgiddb", record_names("ecgiddb")[::8])
    assert found["ventricular"] <= 0.005 * found.total()
    assert found["normal"] >= 0.8 * found.total()
