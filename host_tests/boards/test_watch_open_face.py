"""With no finger, the lead-off line stays low. hardware/test_any_skin.py plays ngspice too."""

import json
from pathlib import Path

import numpy as np
import pytest

from fake_nrf import Xiao
from wristrate.sampling import SAMPLE_HZ
from wristrate_tools.install.boards import board_facts
from wristrate_tools.install.build import firmware_sources

SOURCES = firmware_sources(board_facts("watch"))


@pytest.mark.parametrize(("hz", "overload"), [(49.9, 2), (50.15, 1.5)])
def test_clipped_hum_is_no_heart_even_with_settings_that_trust_the_line(
    hz, overload, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    hum = overload * np.sin(2 * np.pi * hz * np.arange(25 * SAMPLE_HZ) / SAMPLE_HZ)
    chip = Xiao((32768 + 30782 * hum.clip(-1, 1)).astype(int) & 0xFFF0).tap(SOURCES)
    settings = {"guided": True, "record": True, "contact_by_signal": False}
    Path("settings.json").write_text(json.dumps(settings))
    assert chip.run(SOURCES, seconds=20) == "off"
    assert {text for _, text, _ in chip.shown} == {"HoLd", "    "}
    assert not list(tmp_path.rglob("*.wrr"))
