"""How far each thing can be pushed before the circuit fails, found by bisection."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import sqrt

from watch_hardware.simulation import ngspice
from watch_hardware.simulation.deck import DRY, SUPPLY_VOLTS, Wearer, skin
from wristrate_tools.signals.circuits import CIRCUITS

LARGE_QRS_MV = 2
# What the XIAO's regulator loses once the cell is too low for it. A guess, and a high one.
DROPOUT_VOLTS = 0.1
# The AD8232's, as in chips.cir.
_MOST_OFFSET_VOLTS = 0.3
_HEADROOM_VOLTS = 0.1
_PRECISION = 1.01
# In MΩ.
_WET = 0.05


@dataclass(frozen=True)
class Sweep:
    """`vary` puts a value into a wearer. The search is from `easy` to `hard`, both in `unit`."""

    vary: Callable[[Wearer, float], Wearer]
    easy: float
    hard: float
    unit: str


@dataclass(frozen=True)
class Limit:
    """The last value that passes, and what fails beyond it: nothing, if the sweep ran out."""

    value: float
    fault: str


def _with_skin(wearer: Wearer, finger: float, wrist: float) -> Wearer:
    """In MΩ. A finger's skin counts for nothing beside the insulated face's mask."""
    on_face = wearer.finger if wearer.insulated else skin(1e6 * finger)
    return replace(wearer, finger=on_face, wrist=skin(1e6 * wrist), drive=skin(1e6 * wrist))


def _hum_sweep(wrist: float) -> Sweep:
    return Sweep(lambda w, x: replace(_with_skin(w, _WET, wrist), hum=x), 1, 100_000, "times")


def _with_cell(wearer: Wearer, volts: float) -> Wearer:
    return replace(wearer, supply_volts=min(SUPPLY_VOLTS, volts - DROPOUT_VOLTS))


USUAL = Wearer(DRY, DRY, DRY)
SWEEPS = {
    "Wrist, with a 50 kΩ finger": Sweep(lambda w, x: _with_skin(w, _WET, x), _WET, 1000, "MΩ"),
    "Finger, with a 50 kΩ wrist": Sweep(lambda w, x: _with_skin(w, x, _WET), _WET, 1000, "MΩ"),
    "Finger and wrist alike": Sweep(lambda w, x: _with_skin(w, x, x), _WET, 1000, "MΩ"),
    "Offset": Sweep(lambda w, x: replace(w, offset_volts=x / 1000), 10, 3000, "mV"),
    "Hum, 50 kΩ finger, 1 MΩ wrist": _hum_sweep(1),
    "Hum, 50 kΩ finger, 20 MΩ wrist": _hum_sweep(20),
    "Cell": Sweep(_with_cell, 4.2, 1, "V"),
}


def fault(wearer: Wearer) -> str:
    """What is wrong with the circuit on this wearer, whichever way the offset lies, or nothing."""
    swing = wearer.supply_volts / 2 - _HEADROOM_VOLTS
    drive_hum = ngspice.hum_volts(wearer, "RLD")
    for sign in (1, -1):
        signed = replace(wearer, offset_volts=sign * wearer.offset_volts)
        ref, cancelled, drive, lead = ngspice.resting_volts(signed, "REF", "HPDRIVE", "RLD", "LEAD")
        if lead:
            return "lead-off"
        if abs(cancelled - ref) > _MOST_OFFSET_VOLTS:
            return "railed"
        if abs(drive - ref) + drive_hum > swing:
            return "no drive"
    gain = abs(ngspice.gain(wearer, 10))
    if gain < CIRCUITS["watch"].gain / 2:
        return "faint"
    return "clipped" if LARGE_QRS_MV / 1000 * gain + ngspice.hum_volts(wearer) > swing else ""


def limit(sweep: Sweep, wearer: Wearer = USUAL) -> Limit:
    """Its value is 0 if even the easy end fails."""
    good, bad = sweep.easy, sweep.hard
    if found := fault(sweep.vary(wearer, good)):
        return Limit(0, found)
    if not (found := fault(sweep.vary(wearer, bad))):
        return Limit(bad, "")
    while max(good / bad, bad / good) > _PRECISION:
        middle = sqrt(good * bad)
        if fails := fault(sweep.vary(wearer, middle)):
            bad, found = middle, fails
        else:
            good = middle
    return Limit(good, found)
