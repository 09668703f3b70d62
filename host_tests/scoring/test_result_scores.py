"""Floors for the result and the findings, on the test part."""

import pytest

from wristrate_tools.report import findings
from wristrate_tools.scoring import verdicts
from wristrate_tools.scoring.databases import load


def test_noisy_recordings_are_called_poor(data_folder):
    noisy = verdicts.outcomes("~", tuning=False)
    assert verdicts.share_with_result(noisy, "poor recording") >= 65


def test_normal_recordings_are_seldom_called_poor_or_given_an_alarm(data_folder):
    normal = verdicts.outcomes("N", tuning=False)
    assert verdicts.share_with_result(normal, "poor recording") <= 3
    assert verdicts.share_with_alarm(normal) <= 3


@pytest.mark.parametrize(("name", "kind", "least"), [("232", "pause", 8), ("233", "run", 3)])
def test_real_pauses_and_runs_are_listed(data_folder, name, kind, least):
    chosen, _ = findings.choose(verdicts.told(load("mitdb", name)))
    assert sum(finding.kind == kind for finding in chosen) >= least


def test_st_episodes_are_listed(data_folder):
    assert verdicts.kept_st_peaks(tuning=False).kept >= 2


def test_a_fast_wide_rhythm_is_never_called_regular(data_folder):
    assert "regular" not in verdicts.cold_fast_wide(tuning=False)
    assert verdicts.told(load("vfdb", "611")).result == "fast wide"
