"""The nRF52840's modules, imported from their one file by unix MicroPython."""

import subprocess
from pathlib import Path

import pytest

from wristrate_tools.install.boards import board_facts
from wristrate_tools.install.build import build
from wristrate_tools.playback.engine import has_micropython, micropython_command

pytestmark = pytest.mark.skipif(not has_micropython(), reason="needs MicroPython's unix port")

PROGRAM = """
import os, sys
import wristrate.settings
os.chdir("/")
from wristrate import sampling
from wristrate.history import *
print(sampling.SAMPLE_HZ, hasattr(wristrate, "ring"), sampling.__file__)
try:
    import wristrate.absent
except ImportError as error:
    print(error)
print("from", type(wristrate._pack).__name__)
wristrate.settings.Settings(colour=1)
"""
# Gives the port a ROM partition, after ports/nrf/modules/nrf/flashbdev.c, which is kept in a file.
# The power fails half way through one write.
WITH_PARTITION = """
import sys, vfs
class Partition(bytearray):
    writes = 0
    def writeblocks(self, block, data, offset=None):
        start = 4096 * block + (offset or 0)
        if offset is None:
            self[start : start + 4096] = b"\\xff" * 4096
        self.writes += 1
        cut = self.writes == {cut_at}
        for i in range(len(data) // 2 if cut else len(data)):
            self[start + i] &= data[i] & {sound_bits}
        with open("partition", "wb") as file:
            file.write(self)
        print("wrote")
        if cut:
            sys.exit()
class Vfs:
    mount, VfsRom = vfs.mount, vfs.VfsRom
    partition = Partition(open("partition", "rb").read())
    def rom_ioctl(request, segment):
        return Vfs.partition
sys.modules["vfs"] = Vfs
"""
LEFT_BY_OTHER_FIRMWARE = b"\x5a" * 256 * 1024


@pytest.fixture(autouse=True)
def board(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("wristrate").mkdir()
    Path("partition").write_bytes(LEFT_BY_OTHER_FIRMWARE)
    install()


def install(**replacing):
    for name, data in build(board_facts("xiao_nrf52840"), replacing=replacing).items():
        Path(name).write_bytes(data)


def start(partition=True, cut_at=0, sound_bits=0xFF):
    before = WITH_PARTITION.format(cut_at=cut_at, sound_bits=sound_bits) if partition else ""
    command, environment = micropython_command("-c", before + PROGRAM)
    environment["MICROPYPATH"] = ""
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    return done.stdout + done.stderr


def assert_loaded(said, source):
    assert "250 False /wristrate/sampling.mpy\nno module named 'wristrate.absent'" in said
    assert f"from {source}\n" in said
    assert 'File "wristrate/settings.py", line' in said
    assert "colour is not a setting" in said


def test_with_no_partition_modules_load_one_by_one_and_tracebacks_name_their_lines():
    assert_loaded(start(partition=False), "PackAsFile")


def test_with_no_partition_an_old_path_within_a_folder_is_found():
    program = "import wristrate; print(wristrate._pack.stat('/radio/link.mpy')[0])"
    command, environment = micropython_command("-c", program)
    environment["MICROPYPATH"] = ""
    assert subprocess.check_output(command, env=environment, text=True) == f"{0x8000}\n"


def test_each_firmware_is_copied_to_the_partition_once_and_runs_from_there():
    first, second = start(), start()
    assert_loaded(first, "VfsRom")
    assert_loaded(second, "VfsRom")
    assert "wrote" in first and "wrote" not in second
    install(**{"wristrate.settings": "print('newer')"})
    assert "newer" in start()


@pytest.mark.parametrize("writes_before_the_last", [0, 1, 20, None])
def test_a_copy_that_the_power_cuts_short_is_made_again(writes_before_the_last):
    writes = start().count("wrote")
    whole = Path("partition").read_bytes()
    Path("partition").write_bytes(whole[:12] + LEFT_BY_OTHER_FIRMWARE[12:])
    cut_at = 1 if writes_before_the_last is None else writes - writes_before_the_last
    assert start(cut_at=cut_at).count("wrote") == cut_at
    assert_loaded(start(), "VfsRom")
    assert Path("partition").read_bytes() == whole


def test_the_header_alone_finds_a_pack_that_is_in_the_partition_and_is_never_copied():
    pack = Path("wristrate/modules.pack")
    whole = pack.read_bytes()
    pack.write_bytes(whole[:32])
    assert "wrote" not in start()
    Path("partition").write_bytes(whole.ljust(len(LEFT_BY_OTHER_FIRMWARE), b"\xff"))
    assert_loaded(start(), "VfsRom")


def test_a_partition_that_does_not_keep_what_is_written_is_not_used():
    assert_loaded(start(sound_bits=0xEF), "PackAsFile")


def test_a_users_own_rom_file_system_is_left_alone():
    users = b"\xd2\xcd\x31" + LEFT_BY_OTHER_FIRMWARE[3:]
    Path("partition").write_bytes(users)
    assert_loaded(start(), "PackAsFile")
    assert Path("partition").read_bytes() == users
