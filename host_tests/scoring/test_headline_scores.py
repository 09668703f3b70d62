"""The headline's scores, and floors on PTB-XL's test fold at the edges of their intervals."""

import numpy as np
import pytest

from wristrate_tools.scoring import databases, download, headline_cases, ptbxl, statements, widths
from wristrate_tools.scoring.chance import estimate
from wristrate_tools.scoring.databases import Record
from wristrate_tools.scoring.headline_scores import FIGURES, measure


def test_an_interval_is_wider_when_the_same_count_comes_from_fewer_people():
    hits = np.arange(200) < 50
    many = estimate(map(str, range(200)), hits, [1] * 200)
    few = estimate((str(n // 25) for n in range(200)), hits, [1] * 200)
    assert (many.value, many.total, few.people) == (25, 200, 8)
    assert few.low < many.low == pytest.approx(19, abs=1)
    assert few.high > many.high == pytest.approx(31, abs=1)


def test_a_half_minute_repeats_whole_beats_with_no_step():
    seconds, beats = np.arange(1000) / 100, np.array([0.1, 1, 2.5, 3.2, 9])
    spikes = np.isin(np.arange(1000), np.rint(100 * beats))
    made = ptbxl.half_minute(Record("r", spikes + seconds, 100, beats, np.full(5, "Q")))
    assert made.duration_s == 30
    assert np.diff(made.beats)[:4] == pytest.approx([1.5, 0.7, 5.8, 1.5])
    assert np.flatnonzero(np.diff(made.millivolts) > 0.05) + 1 == pytest.approx(100 * made.beats)


def test_data_chooses_the_ecgs_that_were_scored(data_folder):
    table = statements.read_table(data_folder / "ptbxl" / statements.TABLE)
    assert sorted(download._chosen_of_ptbxl(table)) == databases.record_names("ptbxl")


def test_nobody_of_ptbxl_is_in_both_parts(data_folder):
    names = databases.record_names("ptbxl")
    tuning = set(map(databases.person_of, databases.tuning_names("ptbxl")))
    testing = [name for name in names if not databases.is_tuning("ptbxl", name)]
    assert tuning.isdisjoint(map(databases.person_of, testing))


def test_floors_of_the_headline(data_folder):
    sources = [each for each in headline_cases.all_sources(tuning=False) if each[0] == "ptbxl"]
    told = headline_cases.play(sources, processes=1)

    def share(title):
        return measure(told, FIGURES[title]).value

    assert share("Worrying rhythms called regular") <= 4
    assert share("Normal ECGs called regular") >= 96
    assert share("Fibrillation called irregular") >= 88
    assert share("Extra beats or breathing called irregular") <= 18
    assert share("Left bundle-branch block called regular") <= 15
    assert share("Blocked beats called dropped") >= 90
    assert share("Standstills called a pause") >= 90


def test_the_width_is_near_the_cardiologists(data_folder):
    measured = widths.measure()
    testing = [measured[name] for name in measured if not databases.is_tuning("ludb", name)]
    errors = widths.errors_ms(testing)
    assert len(errors) >= 0.9 * len(testing)
    assert np.abs(errors).mean() <= 14
