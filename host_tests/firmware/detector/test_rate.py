"""Each step from intervals to a number, with the trees replaced by points that the test chooses."""

from types import SimpleNamespace

import pytest

from wristrate.detector import features, models
from wristrate.detector.forest import blank_features
from wristrate.detector.intervals import UNMEASURED, Intervals, Stretch
from wristrate.detector.rate import TRUSTED_POINTS, Rate
from wristrate.sampling import SAMPLES_PER_MINUTE

SURE = 100
STEADY = [(200, SURE)] * 12


def filled(into, intervals):
    """Adds each (samples, evidence), and returns the sample of the last beat."""
    at = 100
    into.add(at, UNMEASURED)
    for length, evidence in intervals:
        at += length
        into.add(at, evidence)
    return at


def gathered(intervals, least_evidence=10):
    kept, stretch = Intervals(), Stretch(least_evidence)
    kept.gather(stretch, filled(kept, intervals) + 50, SAMPLES_PER_MINUTE)
    return stretch


@pytest.fixture
def trust(monkeypatch):
    """`asked` has the features of each number that was proposed, and `judge` gives its points."""

    def points(known):
        fake.asked.append(list(known))
        return fake.judge(known)

    fake = SimpleNamespace(asked=[], judge=lambda known: SURE, score=points)
    monkeypatch.setattr(models, "READING", fake)
    return fake


def new_rate(**means):
    """After beats of one shape, unless the running means of their features say otherwise."""
    typical = blank_features(features.COUNT)
    for name, value in ({"LIKE_LAST_PCT": 100} | means).items():
        typical[getattr(features, name)] = value
    return Rate(typical)


def read(intervals, later=50, **means):
    rate = new_rate(**means)
    return rate.read(filled(rate, intervals) + later, SAMPLES_PER_MINUTE)


def test_a_stretch_fills_seven_seconds():
    stretch = gathered(STEADY)
    assert (stretch.count, stretch.bpm, stretch.age, stretch.spread) == (9, 75, 50, 0)


def test_a_stretch_leaves_out_what_has_too_little_evidence():
    stretch = gathered([(90, -50), (200, SURE), (400, 0), (250, 10), (300, UNMEASURED)])
    assert (stretch.span, stretch.left_out, stretch.age) == (450, 400, 350)
    assert (stretch.doubt, stretch.spread) == (25, 20)


def test_a_stretch_stops_at_a_long_pause():
    assert gathered([*STEADY, (1100, SURE), (300, SURE)]).count == 1


def test_a_number_needs_two_intervals_and_enough_points(trust):
    assert [read(STEADY[:1]), read(STEADY[:2])] == [0, 75]
    uneven = [(180, SURE), (220, SURE)] * 8
    trust.judge = lambda known: TRUSTED_POINTS
    assert read(uneven)
    trust.judge = lambda known: TRUSTED_POINTS - 1
    assert read(uneven) == 0


@pytest.mark.parametrize("means", [{}, {"LIKE_LAST_PCT": 0}, {"STEP_PCT": 80}])
def test_no_rule_overrules_the_score(trust, means):
    for score, bpm in ((TRUSTED_POINTS, 75), (TRUSTED_POINTS - 1, 0)):
        trust.judge = lambda known, score=score: score
        assert read(STEADY * 2, **means) == bpm


def test_choices_of_one_span_but_different_counts_are_both_scored(trust):
    read([(250, SURE)] * 8 + [(125, 0)] * 2)
    used = [(known[features.USED_MS], known[features.USED_INTERVALS]) for known in trust.asked]
    assert used == [(7000, 7), (7000, 8)]


def test_a_heart_that_has_stopped_has_no_rate(trust):
    assert [read(STEADY, later) for later in (650, 651)] == [75, 0]


def test_a_steady_new_rhythm_alone_is_the_rate(trust):
    assert read(STEADY + [(125, SURE)] * 6) == 120
    assert 75 < read(STEADY + [(125, SURE)] * 4) < 100


@pytest.mark.parametrize(("sign", "bpm"), [(1, 75), (-1, 66)])
def test_the_most_trusted_choice_of_intervals_is_shown(trust, sign, bpm):
    trust.judge = lambda known: 1000 + sign * known[features.LEFT_OUT_MS]
    assert read([*STEADY, (410, 0), *STEADY[:3]]) == bpm
    assert [
        (known[features.FROM_SURE_PCT], known[features.FROM_ALL_PCT]) for known in trust.asked
    ] == [
        (0, 12),
        (13, 0),
    ]


def test_a_supposed_beat_counts_in_one_reading_only(trust):
    rate = Rate()
    at = filled(rate, STEADY[:3])
    rate.suppose(at + 100, SURE)
    assert [rate.read(at + 160, SAMPLES_PER_MINUTE) for _ in range(2)] == [86, 75]
    rate.add(at + 200, SURE)
    assert rate.read(at + 300, SAMPLES_PER_MINUTE) == 75


def test_a_sure_rate_is_remembered_for_twenty_seconds(trust):
    rate = Rate()
    at = filled(rate, STEADY)
    for start in (at, at + 2000, at + 9000):
        for beat in range(3):
            rate.add(start + 200 * (beat + 1), SURE if beat or start == at else UNMEASURED)
        rate.read(start + 650, SAMPLES_PER_MINUTE)
    assert [known[features.FROM_EARLIER_PCT] for known in trust.asked] == [100, 0, 100]


def test_a_subclass_s_add_is_called():
    added = []

    class Counting(Rate):
        def add(self, at, evidence):
            added.append(at)
            super().add(at, evidence)

    assert filled(Counting(), STEADY) == added[-1]
    assert len(added) == len(STEADY) + 1
