"""Floors a little under the figures of docs/accuracy.md, on the hardest hearts and fingers."""

import pytest

from floors import assert_floors

# For each work of `wristrate score`, and each of its rows: the least or the most of each figure.
FLOORS = {
    "touch": {
        "touch": {"at_6_s": 76, "by_10_s": 98, "shown": 92, "wrong": 1.7, "ventricular": 13},
    },
    "hum": {
        "hum": {"shown": 87, "wrong": 0.2, "wrong_at_8_s": 0.7},
        "hum and touch": {"shown": 74, "wrong": 0.5, "wrong_at_8_s": 0.7},
    },
    "blink": {
        "blink, ecgiddb": {"median_s": 0.39, "p95_s": 0.44, "one_blink": 99.4},
        "blink, mitdb": {"median_s": 0.39, "p95_s": 0.44, "one_blink": 98.4},
        "blink, no heart, recorded": {"blinks_a_minute": 33},
        "blink, no heart, made up": {"blinks_a_minute": 6},
    },
    "cudb": {"cudb": {"se": 91, "ppv": 97.5, "shown": 76, "wrong": 1.3}},
    "strips": {"strips": {"shown": 72, "wrong": 3}},
    "vfdb": {
        "vfdb": {"under_100": 0.2, "normal_a_minute": 12.5},
        "vfdb 611": {"shown": 0, "wrong": 1},
        "vfdb 611, cold": {"shown": 0, "wrong": 1},
        "vfdb 421": {"shown": 66, "wrong": 5.5},
        "vfdb 421, cold": {"shown": 68, "wrong": 6},
    },
    "running": {
        "160 bpm at 6 dB": {"se": 99.2, "ppv": 99.85, "shown": 98.8, "wrong": 0.1},
        "160 bpm at 0 dB": {"se": 91, "ppv": 98.7, "shown": 74, "wrong": 0.2, "poor_minutes": 27},
    },
    "cinc2017-more": {"cinc2017-more": {"shown": 96}},
}


@pytest.mark.parametrize("work", FLOORS)
def test_the_hard_cases(data_folder, work):
    assert_floors(work, FLOORS[work])
