"""The model of the AD8232, against its data sheet and the breakout's calculated response."""

import numpy as np
import pytest

from wristrate.sampling import LEAD_OFF
from wristrate_tools.signals.front_end import Digitiser, describe
from wristrate_tools.signals.synthetic import sine

FS = 2000


def codes_of(millivolts, fs=FS, pieces=1, model="ad8232"):
    digitiser = Digitiser(model, fs)
    pushed = [digitiser.push(piece) for piece in np.array_split(millivolts, pieces)]
    return np.concatenate([*pushed, digitiser.finish()])


def volts_of(millivolts):
    return codes_of(millivolts) / 0x10000 * 3.3


def step(size_mv):
    """It comes at 2 s, which is sample 500 of the ADC."""
    return size_mv * (np.arange(6 * FS) >= 2 * FS)


def test_the_breakout_is_described_as_the_boards_describe_it():
    circuit = describe("ad8232")
    assert (circuit.span_uv, circuit.highpass_mhz) == (3000, 426)


@pytest.mark.parametrize(("hz", "gain"), [(1, 1085), (10, 1109), (50, 670), (60, 500)])
def test_the_gain(hz, gain):
    volts = volts_of(sine(hz, 1, 10, FS))[1500:]
    assert volts.std() * np.sqrt(8) * 1000 == pytest.approx(gain, rel=0.015)


def test_an_insulated_electrode_adds_its_own_high_pass():
    corner_hz = describe("watch-insulated").highpass_mhz / 1000
    dry, insulated = (
        np.ptp(codes_of(sine(corner_hz, 1, 20, FS), model=model)[2500:])
        / 0x10000
        * describe(model).span_uv
        for model in ("watch", "watch-insulated")
    )
    assert insulated / dry == pytest.approx(np.sqrt(0.5), rel=0.01)


def test_the_output_stops_short_of_each_rail():
    volts = volts_of(sine(5, 8, 4, FS))[125:]
    assert (volts.min(), volts.max()) == pytest.approx((0.1, 3.2), abs=0.001)


def test_a_step_that_the_first_stage_can_follow_clips_for_long():
    assert volts_of(step(12))[505:575] == pytest.approx(3.2, abs=0.001)


@pytest.mark.parametrize("size_mv", [17, -100, 300])
def test_fast_restore_cancels_a_step_that_saturates_the_first_stage(size_mv):
    assert volts_of(step(size_mv))[515:] == pytest.approx(1.65, abs=0.005)


def test_the_signal_is_lost_for_as_long_as_fast_restore_lasts():
    volts = volts_of(step(100) + sine(20, 1, 6, FS))
    assert np.ptp(volts[515:527]) < 0.02
    assert np.ptp(volts[535:560]) > 1


def test_half_a_second_is_blanked_after_power_on_and_after_a_lead_off():
    signal = sine(5, 1, 6, FS)
    signal[2 * FS : 3 * FS] = np.nan
    blanked = np.flatnonzero(codes_of(signal) == LEAD_OFF)
    assert list(blanked) == [*range(125), *range(500, 875)]
    assert list(np.flatnonzero(codes_of(signal, model="ideal") == LEAD_OFF)) == [*range(500, 750)]


def test_a_missing_sample_is_no_lead_off():
    signal = sine(5, 1, 4, 250)
    signal[500] = np.nan
    assert list(np.flatnonzero(codes_of(signal, 250) == LEAD_OFF)) == [*range(125), 500]


def test_contact_at_another_level_is_over_when_the_blanking_ends():
    signal = step(10.0)
    signal[FS : 2 * FS] = np.nan
    assert volts_of(signal)[625:] == pytest.approx(1.65, abs=0.005)


@pytest.mark.parametrize("fs", [360, FS])
def test_the_size_of_the_pieces_changes_nothing(fs):
    signal = np.cumsum(np.random.default_rng(0).normal(0, 30 / np.sqrt(fs), 20 * fs))
    signal[7 * fs : 8 * fs] = np.nan
    assert np.array_equal(codes_of(signal, fs), codes_of(signal, fs, pieces=701))
