"""package.json, and the example of using the detector alone."""

import json
import subprocess
from importlib.metadata import version
from pathlib import Path
from types import SimpleNamespace

import pytest
from mpremote import mip

from watch_checks import host_beats, real_codes
from wristrate_tools.playback.engine import has_micropython, micropython_command

pytestmark = pytest.mark.skipif(not has_micropython(), reason="MicroPython is not installed here")

ROOT = Path(__file__).parents[2]
PACKAGE = json.loads((ROOT / "package.json").read_text())

RP2040_STAND_IN = """
import sys, time as real_time
from array import array
codes = iter(array("H", open("codes", "rb").read()))
class machine:
    class ADC:
        def __init__(self, pin): pass
        def read_u16(self):
            for code in codes: return code
            sys.exit()
class time:
    ticks_ms, ticks_add, ticks_diff = real_time.ticks_ms, real_time.ticks_add, real_time.ticks_diff
    sleep_ms = id
sys.modules.update(machine=machine, time=time)
exec(open(sys.argv[1]).read())
"""


def test_it_lists_exactly_what_the_meter_imports():
    # Only a host loads `legacy`, and what it puts in sys.modules are no modules.
    listing = """import sys, wristrate.meter
for name, m in list(sys.modules.items()):
    if type(m) is type(sys) and "legacy" not in name: print(m.__file__)"""
    command, environment = micropython_command("-c", listing)
    loaded = subprocess.check_output(command, env=environment, text=True).splitlines()
    names = sorted(path[path.rindex("/wristrate/") + 1 :] for path in loaded)
    expected = [[name, f"firmware/{name}"] for name in names]
    assert {"version": version("wristrate"), "urls": expected} == PACKAGE


@pytest.fixture
def install(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    board = SimpleNamespace(
        fs_exists=lambda path: Path(path).exists(),
        fs_mkdir=lambda path: Path(path).mkdir(),
        fs_writefile=lambda path, data, **_: Path(path).write_bytes(data),
    )
    return lambda name: mip._install_json(board, str(ROOT / name), None, "lib", None, False)


def test_a_second_package_installs_the_old_paths(install):
    install("package.json")
    install("package-old-paths.json")
    names = [path.stem for path in Path("lib/wristrate").glob("[a-z]*.py")]
    program = "".join(f"import wristrate.{name}\n" for name in names)
    program += "print(wristrate.quality.NOISE, wristrate.points.grade(252))"
    command, environment = micropython_command("-c", program)
    printed = subprocess.check_output(command, env=environment | {"MICROPYPATH": "lib"}, text=True)
    assert (len(names), printed) == (19, "2 128\n")


def test_the_example_runs_on_what_mip_installs(install):
    install("package.json")
    codes = real_codes()[:2500]
    Path("codes").write_bytes(codes.tobytes())
    command, environment = micropython_command(
        "-c", RP2040_STAND_IN, str(ROOT / "examples" / "detector.py")
    )
    printed = subprocess.check_output(command, env=environment | {"MICROPYPATH": "lib"}, text=True)
    lines = printed.splitlines()
    beats = host_beats(codes)
    assert [line for line in lines if "beat" in line] == [f"beat at {4 * at} ms" for at in beats]
    true_bpm = 15_000 * 10 / (beats[-1] - beats[-11])
    assert int(lines[-1].removesuffix(" bpm")) == pytest.approx(true_bpm, abs=5)
