import json

import numpy as np
import pytest

from made_up_beats import FS, at_times, recording, rhythm
from wristrate_tools.cli import main
from wristrate_tools.playback.analysis import analyze
from wristrate_tools.signals import other_signals


@pytest.fixture
def told(capsys, tmp_path):
    def run(millivolts, *options, fs=FS):
        np.savetxt(tmp_path / "a.txt", millivolts, "%.4f")
        arguments = ["analyze", str(tmp_path / "a.txt"), "--fs", str(fs), "--units", "mV"]
        assert main([*arguments, *options]) == 0
        return capsys.readouterr().out

    return run


def test_just_under_half_a_minute_is_judged(told):
    found = json.loads(told(rhythm("N" * 40)[: 30 * FS - 1], "--json"))
    expected = {"result": "regular", "irregular": False, "rmssd_ms": 0, "findings": []}
    expected |= {"inverted": False, "recorded": None, "early_beats": 0, "epochs": []}
    assert {name: found[name] for name in expected} == expected


def test_early_and_ventricular_beats_are_told_apart(told):
    millivolts = rhythm("N" * 12 + "A" + "N" * 10 + "V" + "N" * 10)
    found = json.loads(told(millivolts, "--json"))
    assert [n for n, beat in enumerate(found["beats"]) if beat["early"]] == [12]
    assert found["early_beats"] == 1
    [finding] = found["findings"]
    assert (finding["kind"], finding["t"]) == ("ventricular", found["beats"][23]["t"])
    assert "33 normal with 1 early, 1 ventricular" in told(millivolts)


def test_a_beat_still_unpacks_into_four():
    beats = analyze(recording(rhythm("N" * 12 + "ANNN"))).beats
    assert beats[12].early
    assert len(beats[12]) == 4


@pytest.mark.parametrize(("noise_mv", "kinds"), [(0, ["pause"]), (0.25, [])])
def test_a_pause_is_listed_only_if_no_beat_can_hide_in_it(told, noise_mv, kinds):
    times = np.delete(0.6 + 0.8 * np.arange(40), [20, 21, 22])
    millivolts = at_times("N" * len(times), times)
    # A dead-flat stretch would be taken for a drop-out.
    millivolts += np.random.default_rng(1).normal(0, 0.02, len(millivolts))
    t = np.arange(len(millivolts)) / FS
    millivolts += (
        noise_mv * np.sin(2 * np.pi * 14 * t) * np.interp(t, (16.3, 17, 18, 18.7), (0, 1, 1, 0))
    )
    assert [each["kind"] for each in json.loads(told(millivolts, "--json"))["findings"]] == kinds


def test_a_heart_that_stands_still_is_neither_regular_nor_a_poor_recording(told):
    times = np.delete(0.6 + 0.8 * np.arange(37), range(12, 26))
    millivolts = at_times("N" * len(times), times)
    millivolts += np.random.default_rng(1).normal(0, 0.02, len(millivolts))
    found = json.loads(told(millivolts, "--json"))
    assert found["result"] == "irregular"
    assert found["findings"][0]["title"] == "R-R interval of 12.0 s"


def test_a_poor_recording_makes_no_other_claim(told):
    noise = np.random.default_rng(1).normal(0, 0.4, 20 * FS)
    millivolts = np.concatenate([rhythm("NNNNVVVNNNNNN"), noise])
    found = json.loads(told(millivolts, "--json"))
    claims = [found[name] for name in ("result", "findings", "irregular", "rmssd_ms")]
    assert claims == ["poor recording", [], None, None]
    _, result = told(millivolts).splitlines()
    assert "try again" in result


@pytest.mark.parametrize(
    "make", [lambda *given: other_signals.pulse(*given, 120, 0.3), other_signals.trigger]
)
def test_what_is_no_ecg_gets_no_heart_finding(told, make):
    signal = make(125, np.random.default_rng(1))
    found = json.loads(told(signal, "--json", fs=125))
    assert found["result"] == "no ECG"
    assert found["findings"] == found["fast_wide"] == found["beats"] == []
    assert {reading["bpm"] for reading in found["readings"]} == {None}
    assert "--signal" in told(signal, fs=125).splitlines()[-1]
