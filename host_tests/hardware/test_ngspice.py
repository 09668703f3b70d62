"""The firmware's and the host's idea of the front end, against the netlist in ngspice."""

from dataclasses import replace

import numpy as np
import pytest

from watch_hardware.simulation import landing, ngspice, trial
from watch_hardware.simulation.deck import (
    DAMP,
    DRY,
    LIFTED,
    LOOSE,
    SUPPLY_VOLTS,
    VERY_DRY,
    Wearer,
    through_mask,
)
from watch_hardware.simulation.trial import WEARERS
from wristrate.sampling import SAMPLE_HZ
from wristrate_tools.scoring import databases
from wristrate_tools.signals.builtin import builtin_recording
from wristrate_tools.signals.circuits import CIRCUITS
from wristrate_tools.signals.front_end import describe, digitise
from wristrate_tools.signals.recording import Recording

pytestmark = pytest.mark.hardware

MODELS = {"watch": Wearer(), "watch-insulated": through_mask(100e-12)}
HZ = np.geomspace(0.1, 100, 1000)


@pytest.fixture
def records(data_folder):
    people = [person for person in trial.people() if databases.is_tuning(trial.DATABASE, person)]
    return [databases.load(trial.DATABASE, person) for person in people[:3]]


def test_the_span_and_the_corner_are_what_ngspice_gives():
    """test_board_watch.py holds the board's FrontEnd equal to this one."""
    front_end = describe("watch")
    gains = abs(ngspice.gain(Wearer(), HZ))
    assert front_end.span_uv == pytest.approx(1e6 * SUPPLY_VOLTS / gains.max(), rel=0.002)
    corner_hz = HZ[gains > gains.max() / 2**0.5][0]
    assert front_end.highpass_mhz == pytest.approx(1000 * corner_hz, rel=0.02)


@pytest.mark.parametrize("model", MODELS)
def test_the_hosts_model_has_the_circuits_gain(model):
    circuit, s = CIRCUITS[model], 2j * np.pi * HZ
    stages = circuit.coupling(), circuit.highpass(), circuit.lowpass()
    gains = circuit.gain * np.prod([np.polyval(b, s) / np.polyval(a, s) for b, a in stages], axis=0)
    assert abs(gains) == pytest.approx(abs(ngspice.gain(MODELS[model], HZ)), rel=0.01)


@pytest.mark.parametrize("model", MODELS)
def test_the_hosts_model_gives_the_circuits_samples(model):
    source = builtin_recording()
    millivolts = source.read(0, round(10 * source.fs))
    simulated = ngspice.sampled(MODELS[model], millivolts, source.fs).ecg_volts
    codes = np.concatenate(list(digitise(Recording.from_array(millivolts, source.fs), model)[1]))
    # By then the model has forgotten its power-on, which ngspice leaves out.
    settled = slice(4 * SAMPLE_HZ, 9 * SAMPLE_HZ)
    error = codes[settled] / 65536 * SUPPLY_VOLTS - simulated[settled]
    assert error.std() < 0.04 * simulated[settled].std()


@pytest.mark.parametrize("name", WEARERS)
def test_the_driven_contact_cuts_the_hum(name):
    wearer = WEARERS[name]
    assert ngspice.hum_volts(replace(wearer, drive=LIFTED)) > 28 * ngspice.hum_volts(wearer)


def test_a_large_qrs_does_not_clip_even_with_the_hum_of_a_loose_contact():
    hum = max(ngspice.hum_volts(replace(wearer, drive=LOOSE)) for wearer in WEARERS.values())
    assert 2e-3 * abs(ngspice.gain(Wearer(), 10)) + hum < trial.SWING_VOLTS


@pytest.mark.parametrize(("drive", "off"), [(LOOSE, False), (LIFTED, True)])
def test_lead_off_needs_the_driven_contact(drive, off):
    wearer = Wearer(DRY, DRY, drive, dc_lead_off=True)
    lead_off = ngspice.sampled(wearer, np.zeros(500), SAMPLE_HZ).lead_off
    assert set(lead_off[SAMPLE_HZ:]) == {off}


@pytest.mark.parametrize("name", WEARERS)
def test_wrist_recordings_are_read_through_the_circuit(name, records):
    wearer = WEARERS[name]
    outcomes = [trial.through_circuit(wearer, record) for record in records]
    assert all(outcome.shown_at_s and not outcome.wrong for outcome in outcomes)
    errors = trial.st_errors_uv(outcomes, [trial.without_circuit(record) for record in records])
    if wearer.insulated:
        assert errors == []
    else:
        assert np.median(errors) < 25


@pytest.mark.parametrize("name", WEARERS)
def test_a_finger_that_lands_is_read(name, records):
    wearer = replace(WEARERS[name], dc_lead_off=True)
    landed = landing.land(wearer, records[0])
    assert landed.shown_s < 10 and not landed.wrong and not landed.off_the_mean
    if wearer.insulated:
        assert landed.noticed_s is None
    else:
        assert landed.noticed_s < 0.02
        # The firmware waits that long.
        assert landed.settled_s < 0.5


@pytest.mark.parametrize("offset_volts", [-0.1, 0.1])
@pytest.mark.parametrize("contacts", [(DAMP, VERY_DRY), (VERY_DRY, DAMP)])
def test_the_pull_ups_leave_the_most_unequal_contacts_in_range(contacts, offset_volts):
    wearer = Wearer(*contacts, VERY_DRY, offset_volts=offset_volts, dc_lead_off=True)
    ecg_volts, lead_off = ngspice.sampled(landing.arriving(wearer), np.zeros(500), SAMPLE_HZ)
    settled = slice(round((landing.LANDS_AT_S + 0.5) * SAMPLE_HZ), None)
    assert not lead_off[settled].any()
    assert ecg_volts[settled] == pytest.approx(SUPPLY_VOLTS / 2, abs=0.1)


@pytest.mark.parametrize("name", WEARERS)
def test_a_millivolt_of_ripple_on_the_supply_is_no_heartbeat(name):
    band = np.geomspace(5, 40, 20)
    at_skin_uv = 1000 * abs(ngspice.ripple_gain(WEARERS[name], band)) / CIRCUITS["watch"].gain
    assert at_skin_uv.max() < 10
