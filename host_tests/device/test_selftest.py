import re

import numpy as np
import pytest

from watch_checks import real_codes
from wristrate.sampling import LOST
from wristrate_tools.device.selftest import Observed, judge, judge_hands_off
from wristrate_tools.paths import BOARDS

TIME = np.arange(1500) / 250
CODES_PER_MV = 65536 / 3


def findings(codes, lead_off=False, battery_mv=3900):
    codes = np.clip(codes, 2, 65535).astype(int).tolist() if codes is not None else [LOST] * 1500
    flags = np.broadcast_to(lead_off, 60).tolist()
    return {found.part: found for found in judge(Observed(codes, flags, True, battery_mv, 3000))}


def to_check(*arguments, **options):
    return {part for part, found in findings(*arguments, **options).items() if found.remedy}


def heart():
    return 32768 + (real_codes()[:1500] - 32768.0) / 2


@pytest.mark.parametrize("mains_hz", [49.8, 50, 60, 60.2])
def test_signal_and_hum_are_measured_apart(mains_hz):
    signal = 0.25 * np.sin(2 * np.pi * 5 * TIME) + 0.15 * np.sin(2 * np.pi * mains_hz * TIME)
    found = findings(32768 + CODES_PER_MV * signal)
    assert float(found["Signal"].result.split()[0]) == pytest.approx(0.5, abs=0.05)
    assert found["Hum"].result == f"0.30 mV peak to peak at {round(mains_hz)} Hz"


def test_each_fault_is_pointed_out_and_no_other():
    hum = 0.6 * CODES_PER_MV * np.sin(2 * np.pi * 50 * TIME)
    assert to_check(heart()) == set()
    assert to_check(heart(), battery_mv=3400) == {"Battery"}
    assert to_check(heart(), battery_mv=0) == {"Battery"}
    assert to_check(heart(), lead_off=True) == {"Contact"}
    assert to_check(heart(), lead_off=np.arange(60) > 40) == {"Contact"}
    assert to_check(heart() + hum) == {"Hum"}
    assert to_check(np.full(1500, 32768)) == {"Signal"}
    assert "rail" in findings(np.full(1500, 65535))["Signal"].remedy
    assert "Sampling" in to_check(None)


@pytest.mark.parametrize("short_volts", [0, 0.05, 0.1])
@pytest.mark.parametrize("offset_mv", [-1.45, 1.45, 5])
def test_clipping_is_seen_wherever_the_output_stops(short_volts, offset_mv):
    stop = short_volts / 3.3 * 65536
    noise = 32 * np.random.default_rng(0).standard_normal(1500)
    codes = np.clip(heart() + offset_mv * CODES_PER_MV, stop, 65535 - stop) + noise
    assert "at a rail" in findings(codes)["Signal"].remedy


def test_a_stuck_lead_off_line_is_told_from_an_open_electrode():
    assert "contact_by_signal" in findings(heart(), lead_off=True)["Contact"].remedy
    assert "touch both" in findings(np.full(1500, 63600), lead_off=True)["Contact"].remedy
    assert to_check(heart(), lead_off=None) == set()


def test_the_bench_wiring_of_a_pico_reads_as_a_good_cell():
    manual = (BOARDS / "xiao_rp2040" / "README.md").read_text("utf-8")
    wiring = re.search(r"(\d+) kΩ to 3V3 and (\d+) kΩ to ground", " ".join(manual.split()))
    upper, lower = map(int, wiring.groups())
    assert to_check(heart(), battery_mv=6600 * lower // (upper + lower)) == set()
    assert "divider" in findings(heart(), battery_mv=6600)["Battery"].remedy


def hands_off(code=2000, lead_off=True, clock="running", flash="ready", battery_mv=3900):
    flags = np.broadcast_to(lead_off, 60).tolist()
    seen = Observed([code] * 1500, flags, False, battery_mv, 7132)
    return {found.part for found in judge_hands_off(seen, clock, flash) if found.remedy}


@pytest.mark.parametrize("code", [2, 32768, 65535])
@pytest.mark.parametrize("lead_off", [True, False, None, np.arange(60) % 3 == 0])
def test_a_watch_that_is_left_alone_passes_whatever_its_open_inputs_do(code, lead_off):
    assert hands_off(code, lead_off) == set()


def test_each_fault_of_a_watch_is_pointed_out_and_no_other():
    assert hands_off(clock="absent", flash="blank") == hands_off(clock="unset") == set()
    assert hands_off(clock="stopped") == hands_off(clock="silent") == {"Clock"}
    for flash in ("silent", "protected", "foreign"):
        assert hands_off(flash=flash) == {"Flash"}
    assert hands_off(battery_mv=0) == {"Battery"}
    assert hands_off(LOST) == {"Sampling"}
