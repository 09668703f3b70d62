"""What each release offered and wrote still works.

The names-* and files-* came from the commit in their names, by public_names.py and write_files.py.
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

from wristrate.legacy.importer import OldName
from wristrate.settings_file import load_settings
from wristrate_tools.cli import main
from wristrate_tools.legacy.importer import OldToolName
from wristrate_tools.readers.watch_file import load

HERE = Path(__file__).parent
SETTINGS_BY_RELEASE = {"3e630c7": 13, "22fc9e5": 16, "ac692dd": 18}


@pytest.fixture(params=SETTINGS_BY_RELEASE)
def release(request):
    return request.param


@pytest.fixture
def written(release):
    return json.loads((HERE / f"files-{release}.json").read_text())


def faults(listing):
    command = [sys.executable, HERE / "public_names.py", listing]
    done = subprocess.run(command, capture_output=True, text=True)
    assert bool(done.returncode) == bool(done.stderr)
    return done.stderr.splitlines()


def test_every_public_name_is_at_its_old_path_and_takes_its_old_arguments(release):
    assert faults(HERE / f"names-{release}.txt") == []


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


@pytest.mark.parametrize("importer", [OldName, OldToolName])
def test_an_old_path_and_its_new_one_give_the_same_module(importer):
    # A chip's own modules need its MicroPython.
    for old, new in importer.moved.items():
        if old not in importer.renamed and ".board." not in new:
            assert importlib.import_module(old) is importlib.import_module(new)


def test_the_firmware_alone_is_enough_for_its_old_paths():
    program = "import sys, wristrate.sense; assert 'wristrate_tools' not in sys.modules"
    subprocess.run([sys.executable, "-c", program], check=True)


def test_python_m_runs_a_module_by_its_old_path(tmp_path):
    command = [sys.executable, "-m", "wristrate_tools.stages_plot", tmp_path / "stages.svg"]
    subprocess.run(command, check=True)
    assert "<svg" in (tmp_path / "stages.svg").read_text("utf-8")


def test_each_module_that_had_an_underscore_is_found_at_that_path():
    paths = (HERE / "underscored-ac692dd.txt").read_text().split()
    assert len(paths) > 80
    assert [path for path in paths if not find_spec(path)] == []
    assert importlib.import_module("wristrate.computer._timing").__name__.endswith(".timing")
    assert find_spec("wristrate._nothing") is None


@pytest.mark.parametrize(
    "name",
    [
        "bench.__main__",
        "emulator.nrf.__main__",
        "fit.__main__",
        "fit._result",
        "fit.computer",
        "manual._sheet_picture",
        "scoring._likeness",
        "scoring.resolution",
        "sim.screenshot",
    ],
)
def test_the_other_programs_are_still_programs(name):
    spec = find_spec(f"wristrate_tools.{name}")
    source = Path(spec.origin).read_text("utf-8")
    assert '\nif __name__ == "__main__":' in source
    assert "__name__" in spec.loader.get_code(spec.name).co_names


def test_link_returns_its_sources_with_a_warning():
    from wristrate_tools.linker import link

    sources = {"main": "import a\n", "a": "X = 1\n"}
    with pytest.deprecated_call():
        assert link(sources, entries=["a"], public={"X"}) == sources


def test_its_settings_file_loads_whole(release, written, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("settings.json").write_text(written["settings.json"])
    given = json.loads(written["settings.json"])
    assert len(given) == SETTINGS_BY_RELEASE[release]
    assert vars(load_settings()).items() >= given.items()


@pytest.fixture
def recording(written, tmp_path):
    path = tmp_path / "00001.wrr"
    path.write_bytes(zlib.decompress(base64.b64decode(written["00001.wrr, deflated"])))
    return path


def test_its_recording_opens_whole(written, recording):
    contents = load(recording)
    assert contents.ended and not (contents.gaps or contents.damaged_bytes)
    assert contents.settings == json.loads(written["settings.json"])
    assert (contents.front_end.span_uv, contents.front_end.highpass_mhz) == (3000, 426)
    assert contents.length == written["length"]
    assert zlib.crc32(contents.codes(0, contents.length)) == written["codes_crc32"]
    assert contents.beats == written["beats"]
    assert [list(reading) for reading in contents.readings] == written["readings"]
    assert [list(results) for results in contents.results] == written["results"]


def test_its_recording_is_analysed(recording, capsys):
    assert main(["analyze", "--json", str(recording)]) == 0
    analysis = json.loads(capsys.readouterr().out)
    assert (analysis["duration_s"], analysis["readings"][-1]["bpm"]) == (8.3, 75)
