"""wristrate analyze with many files."""

import io
import json
import multiprocessing
import os
import re
import signal
import sys
import time

import numpy as np
import pytest

from wristrate_tools.cli import main
from wristrate_tools.commands import workers
from wristrate_tools.errors import UserError
from wristrate_tools.signals.synthetic import beat_times, triangle_beats

pytestmark = pytest.mark.skipif(
    multiprocessing.get_all_start_methods()[0] != "fork", reason="workers cannot import a test"
)


def save(path, bpm, seconds=10):
    np.savetxt(path, triangle_beats(beat_times(bpm, seconds), seconds, 250), "%.4f")
    return str(path)


def test_any_number_of_jobs_says_the_same_in_the_same_order(tmp_path, capsys, monkeypatch):
    files = [save(tmp_path / f"{n}.txt", 60 + 6 * n, 90 if n == 0 else 10) for n in range(10)]
    files[2], files[4] = str(tmp_path / "missing.txt"), "-"
    said = []
    for jobs in ("1", "2"):
        piped = io.BytesIO((tmp_path / "4.txt").read_bytes())
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(piped))
        assert main(["analyze", "--json", "--fs", "250", "--jobs", jobs, *files]) == 1
        said.append(capsys.readouterr())
    assert said[0] == said[1]
    results = [json.loads(line) for line in said[1].out.splitlines()]
    rates = [result["readings"][-1]["bpm"] for result in results]
    assert rates == [60 + 6 * n for n in range(10) if n != 2]
    assert set(results[0]["epochs"][0]) == {"t", "normal_bpm", "irregular", "rmssd_ms"}


def test_the_links_of_a_report_survive_a_bad_file(tmp_path):
    files = [str(tmp_path / "missing.txt"), *(save(tmp_path / f"{n}.txt", 60) for n in range(2))]
    report = tmp_path / "r.html"
    assert main(["analyze", "--fs", "250", "--jobs", "2", "--report", str(report), *files]) == 1
    links, anchors = (re.findall(f'{key}(r\\d+)"', report.read_text()) for key in ('"#', 'id="'))
    assert len(anchors) == 2
    assert set(links) == set(anchors)


def test_work_runs_only_a_little_ahead_of_its_reader():
    items = iter(range(1000))
    results = workers.in_order(abs, items, 2)
    assert next(results) == 0
    assert next(items) == 8
    results.close()


def wait_for_the_other(folder):
    (folder / str(os.getpid())).touch()
    deadline = time.monotonic() + 30
    while len(list(folder.iterdir())) < 2 and time.monotonic() < deadline:
        time.sleep(0.01)
    return os.getpid()


def test_work_is_done_side_by_side(tmp_path):
    assert len(set(workers.in_order(wait_for_the_other, [tmp_path] * 2, 2))) == 2


def test_stopping_does_not_wait_for_the_work_under_way():
    results = workers.in_order(time.sleep, [0, 3600, 3600, 3600], 2)
    next(results)
    results.close()
    assert not multiprocessing.active_children()


def test_a_killed_worker_is_a_one_line_error():
    with pytest.raises(UserError, match="lower --jobs"):
        list(workers.in_order(signal.raise_signal, [signal.SIGKILL], 2))
