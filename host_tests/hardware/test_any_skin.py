"""The circuit as it is delivered: any skin, no direct current, and contact judged by the signal."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from watch_hardware.simulation import landing, limits, ngspice, trial, wearing
from watch_hardware.simulation.deck import DAMP, DRY, SHUT_DOWN_OHMS, Wearer, skin
from watch_hardware.simulation.limits import SWEEPS, USUAL
from watch_hardware.simulation.trial import EXTREMES, WEARERS
from wristrate.sampling import SAMPLE_HZ
from wristrate_tools.scoring import databases

pytestmark = pytest.mark.hardware

DC_LEAD_OFF = replace(USUAL, dc_lead_off=True)


@pytest.fixture
def record(data_folder):
    person = next(name for name in trial.people() if databases.is_tuning(trial.DATABASE, name))
    return databases.load(trial.DATABASE, person).part(0, 11)


def test_each_contact_may_have_any_skin_from_50_kilohms_to_20_megohms():
    for ohms in product((50e3, 1e6, 20e6), repeat=3):
        assert limits.fault(Wearer(*map(skin, ohms), offset_volts=0.1)) == "", ohms


@pytest.mark.parametrize("offset_volts", [-0.1, 0.1])
@pytest.mark.parametrize("name", [*EXTREMES, *WEARERS])
def test_a_finger_that_lands_is_read(name, offset_volts, record):
    wearer = replace((EXTREMES | WEARERS)[name], offset_volts=offset_volts)
    landed = landing.land(wearer, record)
    assert landed.shown_s < 10 and not landed.wrong
    assert landed.noticed_s is None
    assert wearer.insulated or landed.settled_s < 0.5


@pytest.mark.parametrize("pickup_farads", [3e-15, 3e-14])
def test_fast_restore_comes_back_for_a_finger_that_lands_on_a_humming_face(pickup_farads, record):
    assert landing.land(replace(USUAL, pickup_farads=pickup_farads), record).settled_s < 0.5


def test_the_circuit_drives_no_direct_current_through_the_wearer_on_or_off():
    wearer = replace(USUAL, offset_volts=0)
    assert ngspice.direct_amps(wearer) < 1e-9
    assert [ngspice.direct_amps(wearer, ohms) for ohms in SHUT_DOWN_OHMS] == [0, 0]
    assert ngspice.direct_amps(DC_LEAD_OFF) > 40e-9
    assert ngspice.direct_amps(DC_LEAD_OFF, min(SHUT_DOWN_OHMS)) > 40e-9


@pytest.mark.parametrize(
    ("name", "wearer"), [("Offset", USUAL), ("Wrist, with a 50 kΩ finger", DC_LEAD_OFF)]
)
def test_the_output_rails_just_where_the_search_says(name, wearer):
    found = limits.limit(SWEEPS[name], wearer)
    assert found.fault == "railed"
    for share, railed in ((0.95, False), (1.2, True)):
        swept = SWEEPS[name].vary(wearer, share * found.value)
        volts = [
            ngspice.sampled(
                replace(swept, offset_volts=sign * swept.offset_volts), np.zeros(250), SAMPLE_HZ
            ).ecg_volts[-1]
            for sign in (-1, 1)
        ]
        assert (np.ptp(volts) > 1) == railed


def test_a_sweep_says_when_it_never_fails_and_when_it_always_does():
    sweep = limits.Sweep(lambda wearer, ohms: replace(wearer, wrist=skin(ohms)), 10e6, 20e6, "Ω")
    assert limits.limit(sweep, USUAL) == limits.Limit(20e6, "")
    assert limits.limit(sweep, DC_LEAD_OFF) == limits.Limit(0, "railed")


@pytest.mark.parametrize("pickup_farads", [1e-15, 3e-15, 1e-14, 3.5e-14, 1e-13])
@pytest.mark.parametrize("name", ["49.9 Hz", "60.1 Hz, swaying"])
def test_an_open_humming_face_gives_no_number_no_file_and_no_long_time_on(name, pickup_farads):
    wearer = wearing.OPEN_FACES[name]
    codes = wearing.open_face(wearer, pickup_farads)
    assert np.ptp(codes) > 30_000
    worn, plain = (wearing.press(codes, chosen) for chosen in (wearing.new_board(wearer), {}))
    assert worn.numbers == plain.numbers == set()
    assert (worn.files, worn.last) == (0, "HoLd")
    assert worn.on_s < 20 and plain.on_s <= 30


def test_a_finger_that_lands_on_a_humming_face_after_10_s_gets_its_result(record):
    wearer = Wearer(DAMP, DRY, DRY, lands_at_s=10, pickup_farads=3e-15)
    beats = record.part(record.beats[0], record.beats[-1])
    heart = replace(beats, millivolts=np.resize(beats.millivolts, round(60 * record.fs)))
    codes = trial.converted(wearer, trial.pins(wearer, heart).ecg_volts)
    done = wearing.press(codes, wearing.new_board(wearer))
    assert done.numbers and done.files == 1
    assert done.last not in ("HoLd", "AGAn") and 40 < done.on_s < 60
