"""Has a release write a recording and a settings.json, and say what it reads in the recording.

PYTHONPATH=OLD/firmware:OLD/tools:OLD/boards/simulator python write_files.py > FILES
"""

import base64
import json
import subprocess
import tempfile
import zlib
from contextlib import chdir
from pathlib import Path
from types import SimpleNamespace

from wristrate_tools.engine import micropython_command

from wristrate.settings import Settings
from wristrate_tools import wrr
from wristrate_tools.install.board_settings import write_settings

# Every setting of the first release, and none at its default.
SETTINGS = {
    "blank_ms": 5000,
    "update_ms": 1500,
    "idle_off_ms": 7000,
    "untrusted_off_ms": 40_000,
    "refractory_ms": 280,
    "blink_ms": 150,
    "battery_low_mv": 3450,
    "battery_hysteresis_mv": 50,
    "absolute_refractory": True,
    "continuous": True,
    "computer": True,
    "record": True,
    "bench_lcd": True,
}
# And those of the later ones.
LATER = ("radio", "contact_by_signal", "insulated", "guided", "clock")
SETTINGS |= {name: True for name in LATER if hasattr(Settings(), name)}

# Triangles at 75 bpm after a lead-off, for long enough to pad the end of a flash block.
READING = """
from wristrate.sampling import FrontEnd
from wristrate.settings_file import load_settings
from wristrate.watch import Watch
from wristrate_simulator.board import SimulatedBoard

def fill_block(block):
    for i in range(25):
        n = board.elapsed_ms // 4 + i
        block[i] = 0 if n < 25 else 30000 + 2000 * max(0, 10 - abs(n % 200 - 100))

board = SimulatedBoard(FrontEnd(3000, 426), fill_block)
watch = Watch(board, load_settings())
watch.start()
for _ in range(83):
    watch.step()
watch.stop()
"""


def main():
    board = SimpleNamespace(
        fs_writefile=lambda name, data: Path(name).write_bytes(data),
        fs_readfile=lambda name: Path(name).read_bytes(),
        exec=exec,
    )
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        write_settings(board, SETTINGS)
        command, environment = micropython_command("-c", READING)
        subprocess.run(command, env=environment, check=True)
        settings = Path("settings.json").read_text()
        data = Path("recordings/00001.wrr").read_bytes()
    contents = wrr.Contents(data, "00001.wrr")
    files = {
        "settings.json": settings,
        "00001.wrr, deflated": base64.b64encode(zlib.compress(data, 9)).decode(),
        "length": contents.length,
        "codes_crc32": zlib.crc32(contents.codes(0, contents.length)),
        "beats": contents.beats,
        "readings": contents.readings,
        "results": contents.results,
    }
    print("{\n" + ",\n".join(f'  "{name}": {json.dumps(v)}' for name, v in files.items()) + "\n}")


if __name__ == "__main__":
    main()
