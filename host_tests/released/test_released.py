"""What release 0.1.0 (commit 3e630c7) offered and wrote still works.

names.txt and files.json came from that commit, by public_names.py and write_files.py.
"""

import base64
import importlib
import json
import subprocess
import sys
import zlib
from importlib.util import find_spec
from pathlib import Path

import pytest

from wristrate.settings_file import load_settings
from wristrate_tools.cli import main
from wristrate_tools.old_names import MOVED
from wristrate_tools.readers.watch_file import load

HERE = Path(__file__).parent
WRITTEN = json.loads((HERE / "files.json").read_text())


def faults(listing):
    command = [sys.executable, HERE / "public_names.py", listing]
    done = subprocess.run(command, capture_output=True, text=True)
    assert bool(done.returncode) == bool(done.stderr)
    return done.stderr.splitlines()


def test_every_public_name_is_at_its_old_path_and_takes_its_old_arguments():
    assert faults(HERE / "names.txt") == []


def test_that_check_can_fail(tmp_path):
    old = """wristrate.nothing
 Inner()
wristrate.sampling
 NOTHING
 words(count)
 words(length)
 words(count=)
 words(count, more=)
 FrontEnd(highpass_mhz, span_uv)
  nothing(self)"""
    (tmp_path / "names.txt").write_text(old)
    found = [fault.split()[0].rpartition(".")[2] for fault in faults(tmp_path / "names.txt")]
    assert found == ["nothing", "NOTHING", "words", "words", "words", "FrontEnd", "nothing"]


def test_an_old_path_and_its_new_one_give_the_same_module():
    for old, new in MOVED.items():
        moved = importlib.import_module(f"wristrate_tools.{new}")
        assert importlib.import_module(f"wristrate_tools.{old}") is moved


def test_python_m_runs_a_module_by_its_old_path(tmp_path):
    command = [sys.executable, "-m", "wristrate_tools.stages_plot", tmp_path / "stages.svg"]
    subprocess.run(command, check=True)
    assert "<svg" in (tmp_path / "stages.svg").read_text("utf-8")


@pytest.mark.parametrize("name", ["bench.__main__", "scoring.resolution", "sim.screenshot"])
def test_the_other_programs_are_still_programs(name):
    source = Path(find_spec(f"wristrate_tools.{name}").origin).read_text("utf-8")
    assert '\nif __name__ == "__main__":' in source


def test_link_returns_its_sources_with_a_warning():
    from wristrate_tools.linker import link

    sources = {"main": "import a\n", "a": "X = 1\n"}
    with pytest.deprecated_call():
        assert link(sources, entries=["a"], public={"X"}) == sources


def test_its_settings_file_loads_whole(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("settings.json").write_text(WRITTEN["settings.json"])
    given = json.loads(WRITTEN["settings.json"])
    assert len(given) == 13
    assert vars(load_settings()).items() >= given.items()


@pytest.fixture
def recording(tmp_path):
    path = tmp_path / "00001.wrr"
    path.write_bytes(zlib.decompress(base64.b64decode(WRITTEN["00001.wrr, deflated"])))
    return path


def test_its_recording_opens_whole(recording):
    contents = load(recording)
    assert contents.ended and not (contents.gaps or contents.damaged_bytes)
    assert contents.settings == json.loads(WRITTEN["settings.json"])
    assert (contents.front_end.span_uv, contents.front_end.highpass_mhz) == (3000, 426)
    assert contents.length == WRITTEN["length"]
    assert zlib.crc32(contents.codes(0, contents.length)) == WRITTEN["codes_crc32"]
    assert contents.beats == WRITTEN["beats"]
    assert [list(reading) for reading in contents.readings] == WRITTEN["readings"]
    assert [list(results) for results in contents.results] == WRITTEN["results"]


def test_its_recording_is_analysed(recording, capsys):
    assert main(["analyze", "--json", str(recording)]) == 0
    analysis = json.loads(capsys.readouterr().out)
    assert (analysis["duration_s"], analysis["readings"][-1]["bpm"]) == (8.3, 75)
