"""Marks for the tests that run on the emulated nRF52840."""

import os

import pytest

from wristrate_tools.emulator.nrf.flash import VARIABLE

ON_EMULATED_NRF = [
    pytest.mark.emulator,
    pytest.mark.skipif(
        not os.environ.get(VARIABLE),
        reason=f"{VARIABLE} is not set; point it at a SEEED_XIAO_NRF52 .uf2 of MicroPython",
    ),
]
