import numpy as np

from watch_checks import host_beats, real_codes
from wristrate_tools.bench.on_board.pan_tompkins import PanTompkins


def test_the_baseline_is_a_working_detector():
    detector = PanTompkins()
    for code in real_codes():
        detector.add(int(code))
    found, true = (
        np.array(b)[np.array(b) > 1000] for b in (detector.beats, host_beats(real_codes()))
    )
    assert len(found) == len(true) > 35
    assert np.abs(found - true).max() < 50
