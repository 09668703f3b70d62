"""The steps that lead to a beat's features: its outline, its family and its timing."""

from array import array

import numpy as np
import pytest

from made_up_beats import SHAPES
from wristrate.computer import ectopic_features as slot
from wristrate.computer import outline
from wristrate.computer.contrasts import discord, longer_end, steeper_onset
from wristrate.computer.examiner import Examiner
from wristrate.computer.families import BEATS, Families, difference
from wristrate.detector.history import SIZE
from wristrate.sampling import words

AT = SIZE // 2


def signal(shape, gain=1):
    """A history with one beat in its middle."""
    t = (np.arange(SIZE) - AT) / 250
    wave = sum(h * np.exp(-0.5 * ((t - centre) / width) ** 2) for centre, width, h in SHAPES[shape])
    return array("H", np.rint(10_000 + 1000 * gain * wave).astype(int).tolist())


def traced(shape, gain=1, off_mark=0, model=None):
    result = words(outline.LENGTH)
    tracer = outline.Tracer(signal(shape, gain))
    tracer.trace(result, AT + off_mark, model or words(outline.LENGTH))
    return result


@pytest.mark.parametrize("gain", [0.2, 0.5, 4])
def test_an_outline_leaves_out_the_size(gain):
    one, other = traced("narrow"), traced("narrow", gain)
    assert outline.mismatch(one, other) <= 2
    assert (other[outline.SIZE] - one[outline.SIZE]) / 256 == pytest.approx(np.log2(gain), abs=0.2)
    assert difference(one, other) == pytest.approx(24 * abs(np.log2(gain)), abs=5)


@pytest.mark.parametrize("off_mark", [-12, -5, 7, 12])
@pytest.mark.parametrize("shape", ["deep S", "broad"])
def test_an_outline_is_the_same_wherever_the_mark_lies(shape, off_mark):
    model = traced(shape)
    assert outline.mismatch(traced(shape, off_mark=off_mark, model=model), model) <= 3


def test_an_inverted_beat_is_a_full_mismatch_with_the_same_measures():
    upright, inverted = traced("wide"), traced("wide", -1)
    assert outline.mismatch(upright, inverted) == pytest.approx(100, abs=2)
    assert list(inverted[outline.SIZE :]) == pytest.approx(list(upright[outline.SIZE :]), abs=16)


def test_a_wide_beat_is_broader_and_blunter_and_has_no_p_wave():
    narrow, wide = traced("narrow"), traced("wide")
    assert wide[outline.BREADTH] > 1.5 * narrow[outline.BREADTH]
    assert wide[outline.SHARPNESS] < 0.6 * narrow[outline.SHARPNESS]
    p_waves = [outline.p_wave_mismatch(each, outline.BLANK) for each in (wide, narrow)]
    assert p_waves[0] < p_waves[1] / 2


def test_a_slope_under_the_beat_leaves_its_bends_alone():
    level, sloping = traced("narrow"), traced("narrow")
    for point in range(outline.SIZE):
        sloping[point] += 100 * point
    assert outline.sharp_mismatch(level, sloping) == 0 < outline.mismatch(level, sloping)


@pytest.mark.parametrize("polarity", [1, -1])
def test_a_wide_beat_starts_slowly_ends_late_and_throws_its_t_wave_the_other_way(polarity):
    wide, narrow = traced("wide", polarity), traced("narrow", polarity)
    assert steeper_onset(wide, narrow) < 0 < min(longer_end(wide, narrow), discord(wide, narrow))
    assert (
        steeper_onset(narrow, narrow) == longer_end(narrow, narrow) == discord(narrow, narrow) == 0
    )


def join(families, beat, on_time=True):
    family = families.closest(beat, 25)
    families.add(family, beat, on_time)
    return family


def test_each_shape_has_one_family_and_its_share():
    families = Families()
    joined = [join(families, traced(shape)) for shape in ["narrow", "narrow", "inverted"] * 5]
    assert len({id(family) for family in joined}) == 2
    assert [joined[0][BEATS], joined[2][BEATS]] == [10, 5]
    assert families.share(joined[0]) == 100 * 10 // 17


def test_the_usual_family_is_the_one_that_comes_on_time_however_rare():
    families = Families()
    for _ in range(40):
        early = [join(families, traced("narrow"), on_time=False) for _ in range(2)]
        timely = join(families, traced("deep S"))
    assert families.usual is timely is not early[0]


def test_of_two_that_come_on_time_it_is_the_narrower():
    families = Families()
    for _ in range(10):
        join(families, traced("wide"))
        narrow = join(families, traced("narrow"))
    assert families.usual is narrow


def test_strangers_never_push_out_the_usual_family():
    families = Families()
    usual = [join(families, traced("narrow")) for _ in range(5)][-1]
    for shape in SHAPES:
        for gain in (-1, -0.2, -5):
            join(families, traced(shape, gain), on_time=False)
    assert (families.usual, usual[BEATS]) == (usual, 5)


def examined(beats):
    """Of (shape, gain, ms since the last), whether each but the last is odd, and its features."""
    history = words(SIZE)
    examiner = Examiner(history)
    results, before = [], None
    for shape, gain, ms in beats:
        history[:] = signal(shape, gain)
        examiner.look(AT)
        if before is not None:
            results.append((examiner.examine(before, ms // 4), list(examiner.features)))
        examiner.advance(60, 60)
        before = ms // 4
    return results


STEADY = [("narrow", 1, 800)] * 10


def test_the_timing_of_an_early_beat_with_a_pause():
    odd, features = examined([*STEADY, ("wide", 1, 480), ("narrow", 1, 1120)])[-1]
    assert odd
    slots = (slot.USUAL_MS, slot.FAMILY_EARLY_PCT, slot.AFTER_PCT, slot.FAMILY_PAUSE_PCT)
    assert [features[slot] for slot in slots] == [800, 60, 140, 100]


@pytest.mark.parametrize("after_ms", [400, 1200])
def test_an_odd_beat_does_not_move_the_usual_interval(after_ms):
    _, features = examined(
        [*STEADY, *[("wide", 1, 400), ("narrow", 1, after_ms)] * 6, *STEADY[:1]]
    )[-1]
    assert features[slot.USUAL_MS] == 800


def test_the_first_of_a_pair_is_not_held_to_a_pause():
    first, second = examined([*STEADY, *[("wide", 1, 400)] * 2, ("narrow", 1, 1200)])[-2:]
    assert first[1][slot.REBOUND_PCT] == 200
    assert first[1][slot.NEXT_BREADTH_PCT] == second[1][slot.LAST_BREADTH_PCT] > 0
    assert first[1][slot.LAST_BREADTH_PCT] == second[1][slot.NEXT_BREADTH_PCT] == 0


@pytest.mark.parametrize(("ms", "odd"), [(800, False), (500, True)])
def test_a_beat_of_another_size_is_odd_only_if_it_is_early(ms, odd):
    assert examined([*STEADY, ("narrow", 2, ms), *STEADY[:1]])[-1][0] is odd


def test_the_pace_outlasts_a_run_of_early_beats_and_its_pause():
    run = [*[("narrow", 1, 480)] * 4, ("narrow", 1, 1100)]
    results = examined([*STEADY, *run, *STEADY[:2]])
    last_early, resumed = results[-3][1], results[-1][1]
    assert (last_early[slot.HURRIED_BEATS], resumed[slot.HURRIED_BEATS]) == (4, 0)
    assert last_early[slot.OF_PACE_PCT] == pytest.approx(60, abs=3)
    assert resumed[slot.OF_PACE_PCT] == pytest.approx(100, abs=6)


def test_each_feature_has_a_slot_of_its_own():
    slots = [value for name, value in vars(slot).items() if name.isupper() and name != "COUNT"]
    assert sorted(slots) == list(range(slot.COUNT))
