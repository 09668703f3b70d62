"""What the RP2040 spends, counted as `make bench` does."""

import pytest

from wristrate_tools.bench.board import measure_reading
from wristrate_tools.bench.signal import unblanked_codes

pytestmark = pytest.mark.emulator


@pytest.mark.parametrize(
    ("settings", "cycles", "awake"), [({}, 3200, 0.014), ({"computer": True}, 5900, 0.02)]
)
def test_no_change_spends_more_unseen(settings, cycles, awake):
    reading = measure_reading(unblanked_codes(), **settings)
    assert reading.cycles_per_sample <= cycles
    assert reading.awake <= awake
    assert reading.wrong == 0
