import numpy as np

from watch_checks import host_beats, real_codes
from wristrate_tools.bench.on_board.pan_tompkins import PanTompkins


def test_the_baseline_is_a_working_detector():
    detector = PanTompkins()
    for code in real_codes():
        detector.add(int(code))
    # The baseline learns at the start, and the meter is still weighing the last beat.
    found, true = (
        np.array([at for at in beats if 1000 < at < 7350])
        for beats in (detector.beats, host_beats(real_codes()))
    )
    assert len(found) == len(true) > 35
    assert np.abs(found - true).max() < 50
