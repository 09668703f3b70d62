"""The recorder's files, on CPython and on MicroPython's littlefs."""

import errno
import sys
from collections import Counter
from itertools import count

import numpy as np
import pytest

from on_micropython import run_trial
from recorded_watch import real_codes, run, watch_fed
from wristrate.recorder import files as recorder_files
from wristrate.sampling import LEAD_OFF
from wristrate_tools.formats import wrr


@pytest.fixture(autouse=True)
def flash(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def trial(name):
    return run_trial("littlefs_rig.py", name)


def contents(hexadecimal, size=None):
    return wrr.Contents(bytes.fromhex(hexadecimal)[:size], "trial")


def test_a_reading_is_saved_whole(flash):
    witness = run(watch_fed(real_codes(), record=True), 5000)
    saved = wrr.Contents((flash / "recordings/00001.wrr").read_bytes(), "saved")
    assert saved.codes(0, saved.length).tolist() == witness.codes
    assert (saved.beats, saved.ended, saved.damaged_bytes) == (witness.beats, True, 0)


def test_each_reading_takes_the_next_number(flash):
    (flash / "recordings").mkdir()
    for name in ("00041.wrr", "00007.wrr", "notes.txt", "x"):
        (flash / "recordings" / name).write_text("kept")
    run(watch_fed(real_codes(), record=True), 25)
    files = {path.name: path.read_bytes() for path in (flash / "recordings").iterdir()}
    assert files.pop("00042.wrr").startswith(wrr.MAGIC)
    assert list(files.values()) == [b"kept"] * 4


@pytest.mark.parametrize(("code", "notice"), [(errno.ENOSPC, "FULL"), (errno.EIO, "FErr")])
def test_a_failing_flash_says_so_and_the_rate_goes_on(code, notice, monkeypatch):
    def refuse(*arguments):
        raise OSError(code, "refused")

    plain = run(watch_fed(real_codes()), 2000)
    monkeypatch.setattr(recorder_files, "open", refuse, raising=False)
    failing = run(watch_fed(real_codes(), record=True), 2000)
    assert set(failing.shown[10:59]) == {notice}
    assert failing.shown[59:] == plain.shown[59:]


def is_interrupted_at(line):
    """Whether making a watch takes so many lines of Python, once its recorder has begun."""
    lines, has_begun = count(), False

    def trace(frame, event, argument):
        nonlocal has_begun
        has_begun |= frame.f_code is recorder_files.Recorder.__init__.__code__
        if has_begun and event == "line" and next(lines) == line:
            raise KeyboardInterrupt
        return trace if "wristrate" in frame.f_globals["__name__"].split(".") else None

    codes, earlier_trace = real_codes(), sys.gettrace()
    sys.settrace(trace)
    try:
        watch = watch_fed(codes, record=True, computer=True)
    except KeyboardInterrupt:
        return True
    finally:
        sys.settrace(earlier_trace)
    watch.stop()
    return False


def test_ctrl_c_at_any_line_of_the_start_leaves_a_whole_file_or_none(flash):
    line = files = 0
    while is_interrupted_at(line):
        for path in flash.glob("recordings/*"):
            saved = wrr.Contents(path.read_bytes(), f"line {line}")
            assert (saved.ended, saved.damaged_bytes, saved.trailing_bytes) == (True, 0, 0), line
            path.unlink()
            files += 1
        line += 1
    assert 20 < files < line


def test_a_power_cut_at_any_byte_loses_only_the_flash_block_being_written():
    found = trial("power_cuts")
    steps = found["steps"]
    erased = [step for step in steps if step["erase"]]
    # Three blocks of the file, and one rewriting of the folder.
    assert len(erased) == 4
    assert [step["least"] for step in erased[:3]] == [0, 4096, 8188]
    least = [step["least"] for step in steps]
    assert least == sorted(least)
    assert found["kept"] == len(found["whole"]) // 2
    for blocks, size in enumerate((4096, 8188), 1):
        survivor = contents(found["whole"], size)
        assert 6 * 250 * blocks <= survivor.length <= 7.5 * 250 * blocks
        assert (survivor.gaps, survivor.damaged_bytes, survivor.ended) == ([], 0, False)


def test_each_flash_block_is_erased_once():
    found = trial("wear")
    blocks = found["size"] // 4088 + 1
    assert blocks > 32
    # Each flush adds a line to the folder's block, which is rewritten when it fills.
    assert blocks <= len(found["erased"]) <= blocks + blocks // 12 + 1
    assert Counter(Counter(found["erased"]).values())[1] >= blocks


def test_a_full_flash_says_so_keeps_measuring_and_deletes_nothing():
    found = trial("full")
    assert found["filling"][-10:].count("FULL") == 2
    assert found["filling"][-10:].count("  75") == 8
    assert found["already_full"] == ["FULL"] * 5 + ["  75"] * 3
    first, second = (contents(found["files"][name]) for name in sorted(found["files"]))
    assert (first.length, first.ended) == (250, True)
    assert second.length >= 1500
    assert (second.gaps, second.damaged_bytes, second.ended) == ([], 0, False)


def test_running_out_of_blocks_early_keeps_what_was_saved():
    found = trial("crowded_out")
    assert {"FULL", "  75"} <= set(found["shown"])
    assert contents(found["file"]).length >= 1500


def test_recording_allocates_nothing():
    saved = contents(trial("no_allocation"))
    assert (saved.length, saved.ended) == (5000, True)
    assert len(saved.beats) > 20


@pytest.mark.parametrize("setting", ["guided", "clock"])
def test_a_look_at_the_time_leaves_no_file_but_a_heartbeat_does(setting, flash):
    no_finger = np.full(2000, LEAD_OFF)
    run(watch_fed(no_finger, record=True, **{setting: True}), 2000)
    assert not list(flash.glob("recordings/*"))
    run(watch_fed(real_codes(), record=True, **{setting: True}), 1000)
    run(watch_fed(no_finger, record=True), 2000)
    assert len(list(flash.glob("recordings/*"))) == 2


def test_a_conclusion_closes_the_file_and_nothing_is_drawn_over_the_result(flash):
    watch = watch_fed(real_codes(), record=True, computer=True)
    watch.start()
    for _ in range(82):
        watch.step()
    watch.listeners[-1].on_conclusion(1)
    closed = (flash / "recordings/00001.wrr").read_bytes()
    shown = set()
    for _ in range(120):
        watch.step()
        shown.add(watch.board.lcd.text())
    watch.stop()
    assert (flash / "recordings/00001.wrr").read_bytes() == closed
    saved = wrr.Contents(closed, "saved")
    assert (saved.length, saved.ended, saved.trailing_bytes) == (2050, True, 0)
    assert all(text.strip().isdigit() for text in shown)
