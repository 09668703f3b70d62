"""Samples as the 16-bit integers of WFDB and EDF."""

import numpy as np
from numpy.typing import NDArray

from wristrate_tools.signals.recording import Millivolts, Recording

LARGEST = 32767
MISSING = -32768

# Multiples of 200 keep the values of most PhysioNet records exactly.
_STEPS_PER_MV = (2000, 1000, 200, 20)


def units(recording: Recording) -> str:
    """Arbitrary units are what tells a reader that the signal is uncalibrated."""
    return "mV" if recording.calibrated else "au"


def steps_per_mv(recording: Recording) -> int:
    """The finest scale at which nothing is clipped."""
    peaks = (np.fmax.reduce(np.abs(recording.read(*span)), initial=0) for span in recording.spans())
    peak = max(peaks)
    return next((steps for steps in _STEPS_PER_MV if peak * steps <= LARGEST), _STEPS_PER_MV[-1])


def quantised(millivolts: Millivolts, steps: int) -> NDArray[np.int16]:
    levels = np.clip(np.rint(millivolts * steps), -LARGEST, LARGEST)
    return np.nan_to_num(levels, nan=MISSING).astype("<i2")
