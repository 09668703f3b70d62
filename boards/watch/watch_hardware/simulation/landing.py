"""A finger that lands on a watch which is already on the wrist and measuring."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from watch_hardware.simulation import trial
from watch_hardware.simulation.deck import Wearer
from wristrate.sampling import SAMPLE_HZ
from wristrate_tools.scoring.databases import Record
from wristrate_tools.scoring.readings import is_wrong
from wristrate_tools.signals.circuits import CIRCUITS

LANDS_AT_S = 1
# On the insulated face. A steel one drains it at once.
STATIC_VOLTS = 1
SETTLED_MV = 0.2


@dataclass(frozen=True)
class Landing:
    """Times are from the touch. `noticed_s` is None if lead-off was not high up to then."""

    noticed_s: float | None
    settled_s: float
    shown_s: float | None
    off_the_mean: bool
    wrong: bool


def arriving(wearer: Wearer) -> Wearer:
    return replace(wearer, lands_at_s=LANDS_AT_S, static_volts=STATIC_VOLTS * wearer.insulated)


def land(wearer: Wearer, record: Record) -> Landing:
    pins = trial.pins(arriving(wearer), record)
    error_volts = abs(pins.ecg_volts - trial.pins(wearer, record).ecg_volts)
    lifted = slice(SAMPLE_HZ // 10, LANDS_AT_S * SAMPLE_HZ)
    outcome = trial.through_circuit(arriving(wearer), record)
    return Landing(
        noticed_s=_ends_s(pins.lead_off) if pins.lead_off[lifted].all() else None,
        settled_s=_ends_s(error_volts > SETTLED_MV / 1000 * CIRCUITS["watch"].gain),
        shown_s=outcome.shown_at_s and outcome.shown_at_s - LANDS_AT_S,
        off_the_mean=outcome.wrong,
        wrong=bool(outcome.shown_at_s and is_wrong(outcome.bpm, record.beats, outcome.shown_at_s)),
    )


def _ends_s(flags: NDArray[np.bool_]) -> float:
    """When it is false for good."""
    return float(np.flatnonzero(flags).max(initial=0) + 1) / SAMPLE_HZ - LANDS_AT_S
