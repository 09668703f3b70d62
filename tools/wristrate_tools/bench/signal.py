"""What an emulated or fake chip is fed."""

import numpy as np

from wristrate.sampling import LEAD_OFF
from wristrate_tools.signals.builtin import builtin_recording
from wristrate_tools.signals.front_end import digitise
from wristrate_tools.signals.recording import Codes


def unblanked_codes(adc_bits: int = 12) -> Codes:
    """The built-in recording at the ADC, with no gap at the start: a board makes its own."""
    codes = np.concatenate(list(digitise(builtin_recording(), "ad8232", adc_bits)[1]))
    settled = np.argmax(codes != LEAD_OFF)
    codes[:settled] = codes[settled]
    return codes
