"""The firmware's and the host's idea of the front end, against the netlist in ngspice."""

from dataclasses import replace

import numpy as np
import pytest

from watch_hardware.simulation import ngspice, trial
from watch_hardware.simulation.deck import LIFTED, SUPPLY_VOLTS, Wearer, through_mask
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
    simulated = ngspice.sampled_volts(MODELS[model], millivolts, source.fs)
    codes = np.concatenate(list(digitise(Recording.from_array(millivolts, source.fs), model)[1]))
    # By then the model has forgotten its power-on, which ngspice leaves out.
    settled = slice(4 * SAMPLE_HZ, 9 * SAMPLE_HZ)
    error = codes[settled] / 65536 * SUPPLY_VOLTS - simulated[settled]
    assert error.std() < 0.04 * simulated[settled].std()


@pytest.mark.parametrize("name", WEARERS)
def test_the_driven_contact_cuts_the_hum(name):
    wearer = WEARERS[name]
    assert ngspice.hum_volts(replace(wearer, drive=LIFTED)) > 28 * ngspice.hum_volts(wearer)


def test_a_large_qrs_does_not_clip_even_with_the_hum_of_a_lifted_contact():
    hum = max(ngspice.hum_volts(replace(wearer, drive=LIFTED)) for wearer in WEARERS.values())
    assert 2e-3 * abs(ngspice.gain(Wearer(), 10)) + hum < trial.SWING_VOLTS


@pytest.mark.parametrize("name", WEARERS)
def test_wrist_recordings_are_read_through_the_circuit(name, data_folder):
    wearer = WEARERS[name]
    people = [person for person in trial.people() if databases.is_tuning(trial.DATABASE, person)]
    records = [databases.load(trial.DATABASE, person) for person in people[:3]]
    outcomes = [trial.through_circuit(wearer, record) for record in records]
    assert all(outcome.shown_at_s and not outcome.wrong for outcome in outcomes)
    errors = trial.st_errors_uv(outcomes, [trial.without_circuit(record) for record in records])
    if wearer.insulated:
        assert errors == []
    else:
        assert np.median(errors) < 25
