"""Tables that are too long, and what a stopped program leaves behind."""

import gzip
import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from sample_files import counts, lines, open_bytes
from wristrate_tools import scratch
from wristrate_tools.errors import UserError
from wristrate_tools.readers import limits, open_recording, oversize

NOISY = counts(100, 600) + np.random.default_rng(0).integers(-3, 4, 60_000)
TEN_MINUTES = lines(NOISY).encode()


@pytest.fixture
def small_limit(monkeypatch):
    """Three hours, so that the files can be small."""
    monkeypatch.setattr(limits, "MOST_DAYS", 0.125)
    monkeypatch.setattr(oversize, "_HEAD_BYTES", 1 << 16)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_long_table_is_refused_by_its_size(tmp_path, small_limit, pack):
    with pytest.raises(UserError, match=r"by its size it lasts about .* split it"):
        open_bytes(tmp_path, pack(TEN_MINUTES) * 400, fs=100)


def test_a_flat_start_that_packs_well_does_not_mislead(tmp_path, small_limit):
    content = gzip.compress(b"340\n" * 400_000) + gzip.compress(TEN_MINUTES) * 11
    assert open_bytes(tmp_path, content, fs=100).length == 1_060_000


def test_a_large_table_at_a_high_rate_is_read(tmp_path, small_limit):
    assert open_bytes(tmp_path, TEN_MINUTES * 20, fs=1000).duration_s == 1200


def test_a_scratch_file_may_go_by_a_name(tmp_path):
    with scratch.scratch_file(tmp_path / "a.txt") as path:
        path.write_bytes(TEN_MINUTES)
        assert open_recording(str(tmp_path / "a.txt"), fs=100).duration_s == 600


def test_where_scratch_files_need_names_they_are_removed(tmp_path, monkeypatch):
    monkeypatch.setattr(scratch, "_OPEN_FILES", tmp_path / "none")
    with scratch.scratch_file() as path:
        assert path.read_bytes() == b""
    assert not path.parent.exists()
    assert open_bytes(tmp_path, gzip.compress(TEN_MINUTES), fs=100).duration_s == 600


@pytest.mark.skipif(not Path("/proc/self/fd").is_dir(), reason="only Linux survives SIGKILL")
@pytest.mark.parametrize(("stop", "status"), [("SIGTERM", 143), ("SIGKILL", -9)])
def test_a_stopped_program_leaves_nothing(tmp_path, stop, status):
    program = "import sys; from wristrate_tools.cli import main; sys.exit(main())"
    command = [sys.executable, "-c", program, "analyze", "-", "--fs", "100"]
    environment = os.environ | {"TMPDIR": str(tmp_path)}
    with subprocess.Popen(command, stdin=subprocess.PIPE, env=environment) as process:
        # More than a pipe holds, so it has begun to save them.
        process.stdin.write(TEN_MINUTES * 10)
        process.stdin.flush()
        process.send_signal(getattr(signal, stop))
    assert process.returncode == status
    assert list(tmp_path.iterdir()) == []
