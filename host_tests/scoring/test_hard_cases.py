"""Floors a little under the figures of docs/accuracy.md, on the hardest hearts and fingers."""

import pytest

from floors import assert_floors

# For each work of `wristrate score`, and each of its rows: the least or the most of each figure.
FLOORS = {
    "touch": {
        "touch": {"at_6_s": 84, "by_10_s": 99, "shown": 96, "wrong": 0.3, "ventricular": 3},
    },
    "hum": {
        "hum": {"shown": 92, "wrong": 0.2, "wrong_at_8_s": 0.7},
        "hum and touch": {"shown": 87, "wrong": 0.5, "wrong_at_8_s": 0.7},
    },
    "blink": {
        "blink, ecgiddb": {"median_s": 0.25, "p95_s": 0.3, "one_blink": 99.7},
        "blink, mitdb": {"median_s": 0.25, "p95_s": 0.3, "one_blink": 99.5},
        "blink, no heart, recorded": {"blinks_a_minute": 2},
        "blink, no heart, made up": {"blinks_a_minute": 1},
    },
    "cudb": {"cudb": {"se": 98.4, "ppv": 97.5, "shown": 85, "wrong": 1}},
    "strips": {"strips": {"shown": 65, "wrong": 2}},
    "vfdb": {
        "vfdb": {"under_100": 0.2, "normal_a_minute": 5},
        "vfdb 611": {"shown": 95, "wrong": 1},
        "vfdb 611, cold": {"shown": 95, "wrong": 1},
        # A quarter of its ticks are over 240 bpm, and read Hi.
        "vfdb 421": {"shown": 60, "wrong": 1.5},
        "vfdb 421, cold": {"shown": 60, "wrong": 1.5},
    },
    "running": {
        "160 bpm at 6 dB": {"se": 99.6, "ppv": 99.9, "shown": 98.8, "wrong": 0.1},
        "160 bpm at 0 dB": {"se": 96, "ppv": 99.6, "shown": 96, "wrong": 0.2, "poor_minutes": 4},
    },
    "cinc2017-more": {"cinc2017-more": {"shown": 96}},
}


# The same for the people whom the fit never saw.
TEST_FLOORS = {
    "touch": {"touch": {"at_6_s": 84, "by_10_s": 99, "shown": 96, "wrong": 0.2}},
    "cudb": {"cudb": {"se": 98.6, "ppv": 94.5, "shown": 77, "wrong": 1.2}},
    "strips": {"strips": {"shown": 68, "wrong": 2.25}},
    "unseen-noise": {"unseen noise": {"shown": 58, "wrong": 3.3}},
    "interpolated": {"interpolated": {"found": 97, "shown": 90, "wrong": 2.5}},
    "chapman": {
        "chapman, Lead I": {"shown": 98, "wrong": 0.25},
        "chapman, Lead III": {"shown": 92, "wrong": 0.65},
    },
    "cinc2011": {
        "cinc2011, Lead I": {"shown": 91, "wrong": 0.7},
        "cinc2011, Lead III": {"shown": 83, "wrong": 1.1},
    },
    "running": {"160 bpm at 0 dB": {"se": 96.5, "ppv": 99.6, "shown": 98, "wrong": 0.2}},
    "cinc2017-more": {"cinc2017-more": {"shown": 96.5}},
}


@pytest.mark.parametrize("work", FLOORS | TEST_FLOORS)
def test_the_hard_cases(data_folder, work):
    assert_floors(work, FLOORS.get(work, {}), TEST_FLOORS.get(work, {}))
