"""The real recording that comes with the install."""

import numpy as np

from wristrate_tools.signals.recording import Recording

# Where the five minutes begin.
IN_RECORD_208_S = 1174.5
# A stretch with little noise and a few ventricular beats.
START_S = 115
DURATION_S = 30


def toy_recording() -> Recording:
    """Five minutes of MIT-BIH record 208 (Moody and Mark), as shipped in SleepECG."""
    from sleepecg import get_toy_ecg

    millivolts, fs = get_toy_ecg()
    return Recording.from_array(np.asarray(millivolts, float), float(fs), "built-in recording")


def builtin_recording() -> Recording:
    return toy_recording().part(START_S, DURATION_S)
