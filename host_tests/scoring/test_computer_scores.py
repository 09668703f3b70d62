"""The computer's scores, and floors a little under the figures of docs/accuracy.md."""

import numpy as np
import pytest

from wristrate_tools.playback.analysis import Beat, EarlyBeat, Epoch, analyze
from wristrate_tools.report import findings
from wristrate_tools.scoring import ectopics, fingers, wide_stretches
from wristrate_tools.scoring.beats import Tally
from wristrate_tools.scoring.databases import Record, cinc_classes, is_tuning, load, record_names
from wristrate_tools.scoring.early import score_rmssd
from wristrate_tools.scoring.ectopics import count_kinds, score_ectopics, score_record, score_runs


def test_the_score_follows_the_labels():
    record = Record("r", np.zeros(1), 250, np.arange(1.0, 8), np.array(list("VEVFQNV")))
    called = [(1, "ventricular"), (2, "ventricular"), (3, "unknown"), (4, "ventricular")]
    called += [(5, "ventricular"), (6, "ventricular"), (6.5, "ventricular")]
    beats = [Beat(t, kind, None) for t, kind in called]
    assert score_ectopics(record, beats, from_s=0) == Tally(found=2, missed=2, false=2)
    assert score_ectopics(record, beats, from_s=6.2) == Tally(found=0, missed=1, false=1)
    assert score_ectopics(record, [], from_s=0) == Tally(missed=4)


def test_a_run_is_found_by_a_run_and_false_without_a_labelled_pair():
    labels = "NVVVVNNVVVNNVFNNNVNVN"
    called = "NNVVVNNVVNNNVVVNNVVVN"
    times = np.arange(len(labels), dtype=float)
    record = Record("r", np.zeros(1), 250, times, np.array(list(labels)))
    kinds = {"N": "normal", "V": "ventricular"}
    beats = [Beat(t, kinds[letter], None, 1000) for t, letter in zip(times, called, strict=True)]
    assert score_runs(record, beats) == Tally(found=1, missed=1, false=1)


def test_early_beats_are_scored_against_the_labels_of_beats_from_the_atria():
    record = Record("r", np.zeros(1), 250, np.arange(1.0, 8), np.array(list("SAJaNVQ")))
    beats = [(Beat if t == 2 else EarlyBeat)(t, "normal", None) for t in range(1, 8)]
    assert ectopics._score_early(record, beats, from_s=0) == Tally(found=3, missed=1, false=2)


def test_rmssd_is_scored_on_the_intervals_between_normal_beats():
    labels = np.array(["N"] * 150)
    intervals = np.tile([0.76, 0.84], 75)
    labels[5], intervals[5] = "S", 0.4
    record = Record("r", np.zeros(1), 250, np.cumsum(intervals), labels)
    epochs = [Epoch(30 * (n + 1), 75, False, ms) for n, ms in enumerate((61, 101, None, 80, 80))]
    assert score_rmssd(record, epochs) == (4, 3, 1)


def names_for_testing(database):
    return [name for name in record_names(database) if not is_tuning(database, name)]


def test_floors_on_people_whom_the_fit_never_saw(data_folder):
    scores = ectopics._score_all("svdb-more", names_for_testing("svdb-more"))
    ventricular, runs, early = (
        sum(ectopics._pick(scores, field).values(), Tally())
        for field in ("ventricular", "runs", "early")
    )
    assert min(ventricular.sensitivity, ventricular.predictivity) >= 94
    assert runs.sensitivity >= 65 and runs.false <= 1
    assert min(early.sensitivity, early.predictivity) >= 76
    epochs, given, wrong = np.sum([score.rmssd for score in scores.values()], axis=0)
    assert given >= 0.84 * epochs and wrong <= 0.18 * given


def test_finger_floors_on_people_whom_the_fit_never_saw(data_folder):
    def shares(database, group):
        names = [n for n in names_for_testing(database) if cinc_classes(database)[n] == group]
        return fingers.shares(fingers.outcomes(database, names), group)

    normal = shares("cinc2017-more", "N")
    assert normal.with_ventricular <= 3.5
    assert normal.irregular <= 3
    assert shares("cinc2017-hard", "A").irregular >= 87


@pytest.mark.parametrize(
    ("database", "names", "sensitivity", "predictivity", "runs"),
    [
        ("mitdb", ("106", "109", "119", "208", "223"), 92, 98, 40),
        ("svdb", ("859", "865"), 85, 95, 30),
    ],
)
def test_database_floors(data_folder, database, names, sensitivity, predictivity, runs):
    beat_tally = run_tally = Tally()
    for name in names:
        record = load(database, name)
        beats = analyze(record.recording()).beats
        beat_tally += score_ectopics(record, beats)
        run_tally += score_runs(record, beats)
    assert beat_tally.sensitivity >= sensitivity
    assert beat_tally.predictivity >= predictivity
    assert run_tally.sensitivity >= runs
    assert run_tally.false <= 3


def test_the_narrow_beats_that_shrink_in_record_208_are_no_run(data_folder):
    chosen, _ = findings.choose(analyze(load("mitdb", "208").part(0, 240).recording()))
    near = [finding.title for finding in chosen if finding.start < 213 and finding.end > 207]
    assert not [title for title in near if "in a row" in title and int(title.split()[0]) > 2]


def test_motion_makes_few_false_ventricular_beats(data_folder):
    assert score_record("nstdb", "118e06").false <= 10


def test_wrist_recordings_are_mostly_normal(data_folder):
    found = count_kinds("ecgiddb", record_names("ecgiddb")[::8])
    assert found["ventricular"] <= 0.005 * found.total()
    assert found["normal"] >= 0.95 * found.total()


def test_finger_floors(data_folder):
    outcomes = fingers.outcomes("cinc2017")
    normal, class_a, other = (fingers.shares(outcomes, group) for group in "NAO")
    assert normal.with_ventricular <= 4.5
    assert other.with_ventricular >= 17
    assert normal.unknown <= 5
    assert min(normal.judged_if_long, class_a.judged_if_long) >= 90
    assert normal.irregular <= 2.5
    assert class_a.irregular >= 85


def test_fast_wide_rhythms_are_listed_and_noise_seldom_is(data_folder):
    records = (load("vfdb", name) for name in record_names("vfdb"))
    assert sum(map(wide_stretches.score_seconds, records), Tally()).sensitivity >= 70
    assert wide_stretches.share_of_noise() <= 2
