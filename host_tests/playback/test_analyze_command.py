import json
import sys

import numpy as np
import pytest

from wristrate_tools.cli import main
from wristrate_tools.report.summary import length_in_words
from wristrate_tools.signals.synthetic import beat_times, triangle_beats

FS = 250


def heart(bpm=75, seconds=20):
    return triangle_beats(beat_times(bpm, seconds), seconds, FS, t_wave_mv=0.2)


def save(path, millivolts):
    np.savetxt(path, millivolts, "%.6g")
    return str(path)


@pytest.fixture
def analyze(capsys):
    def run(*arguments):
        status = main(["analyze", "--fs", str(FS), "--units", "mV", *map(str, arguments)])
        return status, *capsys.readouterr()

    return run


def test_json_has_the_documented_fields(analyze, tmp_path):
    path = save(tmp_path / "a.txt", heart(seconds=31))
    status, out, err = analyze(path, "--json")
    result = json.loads(out)
    assert (status, result["file"], result["duration_s"]) == (0, path, 31)
    assert result["calibrated"] is True
    assert result["readings"] == [{"t": t, "bpm": 75} for t in range(6, 31, 2)]
    assert set(result["beats"][5]) == {"t", "kind", "st_uv", "rr_ms", "early"}
    assert result["beats"][5]["rr_ms"] == 800
    assert result["epochs"] == [{"t": 30, "normal_bpm": 75, "irregular": False, "rmssd_ms": 0}]
    assert result["fast_wide"] == []
    assert list(result["counts"]) == ["normal", "ventricular", "unknown"]
    assert sum(result["counts"].values()) == len(result["beats"])
    assert "warning" not in err
    assert "%|" not in err


def test_a_bad_file_loses_no_other_result(analyze, tmp_path):
    slow, fast = (save(tmp_path / f"{bpm}.txt", heart(bpm)) for bpm in (60, 120))
    status, out, err = analyze(fast, tmp_path / "missing.csv", tmp_path, slow, "--json")
    assert status == 1
    assert [json.loads(line)["readings"][-1]["bpm"] for line in out.splitlines()] == [120, 60]
    errors = [line for line in err.splitlines() if line.startswith("wristrate: ")]
    assert len(errors) == 2
    assert "missing.csv" in errors[0]


def test_dashes_come_with_their_reason(analyze, tmp_path):
    signal = heart(seconds=40)
    signal[15 * FS : 25 * FS] = np.nan
    path = save(tmp_path / "a.txt", signal)
    assert {"t": 24, "bpm": None, "reason": "no contact"} in json.loads(analyze(path, "--json")[1])[
        "readings"
    ]
    lines = analyze(path)[1].splitlines()
    assert len(lines) == 8
    assert lines[1].split()[:2] == ["Result", "regular"]
    assert "75 bpm" in lines[2]
    assert lines[3].split()[0] == "Dashes"
    assert "no contact" in lines[3]


@pytest.mark.parametrize(
    ("signal", "cause"),
    [
        (heart() / 1000, "--units"),
        (np.arange(20 * FS) % 16 / 1000, "counter"),
        (np.zeros(20 * FS), "flat"),
        (heart(seconds=3), "too short"),
        (np.repeat(heart(60), 2), "--fs"),
        (np.random.default_rng(1).normal(0, 0.3, 20 * FS), "--signal"),
        (np.concatenate([heart(seconds=3), np.full(30 * FS, np.nan), [0]]), "no contact"),
    ],
)
def test_a_doubtful_result_is_valid_and_names_its_likely_cause(analyze, tmp_path, signal, cause):
    status, out, err = analyze(save(tmp_path / "a.txt", signal), "--json")
    assert status == 0
    assert "readings" in json.loads(out)
    assert "a.txt: warning: " in err.splitlines()[-1]
    assert cause in err.splitlines()[-1]


def test_progress_is_drawn_on_a_terminal(analyze, tmp_path, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    _, out, err = analyze(save(tmp_path / "a.txt", heart()), "--json")
    assert "%|" in err
    assert json.loads(out)["beats"]


def test_control_codes_in_a_name_do_not_reach_the_summary(analyze, tmp_path):
    assert "a?[2J.txt" in analyze(save(tmp_path / "a\x1b[2J.txt", heart()))[1]


def test_one_report_holds_every_good_file(analyze, tmp_path):
    files = [save(tmp_path / name, heart()) for name in ("a.txt", "b.txt")]
    report = tmp_path / "r.html"
    report.write_text("an older report")
    assert analyze(*files, tmp_path / "missing.csv", "--report", report)[0] == 1
    assert report.read_text().count("<article") == 2
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.txt", "b.txt", "r.html"]


@pytest.mark.parametrize("name", ["a.html", "link.html", "other.dat", ".", "absent/r.html"])
def test_a_report_never_costs_a_recording(analyze, tmp_path, name):
    path = save(tmp_path / "a.html", heart())
    save(tmp_path / "other.dat", heart())
    (tmp_path / "link.html").symlink_to(path)
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    status, out, err = analyze(path, "--report", tmp_path / name)
    assert (status, out, err.count("\n")) == (1, "", 1)
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


@pytest.mark.parametrize(
    ("seconds", "words"),
    [
        (9.96, "9.96 s"),
        (119.7, "120 s"),
        (1805.6, "30 min 6 s"),
        (3599.8, "1 h"),
        (5400, "1 h 30 min"),
    ],
)
def test_lengths_in_words(seconds, words):
    assert length_in_words(seconds) == words


def test_the_raw_trace_is_an_option_of_the_report(analyze, tmp_path):
    path, report = save(tmp_path / "a.txt", heart(seconds=8)), tmp_path / "a.html"
    for options, words in (([], "Filtered for mains hum"), (["--raw-trace"], "Unfiltered")):
        analyze(path, "--report", report, *options)
        assert words in report.read_text("utf-8")
