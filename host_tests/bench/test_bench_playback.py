import sys
from pathlib import Path

import pytest

from wristrate_tools.bench import playback


@pytest.mark.skipif(not Path("/proc/self/status").exists(), reason="memory is read from /proc")
def test_memory_counts_the_children(tmp_path):
    child = "import time; held = b'x' * 100_000_000; time.sleep(0.5)"
    parent = f"import subprocess, sys; subprocess.run([sys.executable, '-c', {child!r}])"
    cost = playback.measure([sys.executable, "-c", parent], tmp_path / "output")
    assert 100 < cost.megabytes < 160


def test_a_failed_run_is_no_result(tmp_path):
    with pytest.raises(RuntimeError, match="broken"):
        playback.measure([sys.executable, "-c", "raise SystemExit('broken')"], tmp_path / "output")


def test_both_programs_really_find_the_beats():
    lines = playback.section(hours=[0.1]).splitlines()
    assert lines[0] == "## Playback"
    beats = [int(line.split("|")[3]) for line in lines if "| 6 min |" in line]
    assert beats == pytest.approx([610] * 3, rel=0.05)
