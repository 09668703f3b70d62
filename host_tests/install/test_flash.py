"""wristrate flash, without an emulator: what it leaves on a board, and what it says."""

import contextlib
import errno
import itertools
import json
import os
import re
import shutil
import socket
from pathlib import Path
from types import SimpleNamespace

import pytest
import serial
from mpremote.transport import TransportError

from folder_board import FolderBoard, Partition
from wristrate_tools.cli import main
from wristrate_tools.device import usb
from wristrate_tools.emulator.nrf import flash as nrf_flash
from wristrate_tools.errors import UserError
from wristrate_tools.install import boards, file_system
from wristrate_tools.install.boards import board_facts, board_names
from wristrate_tools.install.build import build, firmware_sources
from wristrate_tools.install.copy import replace_firmware

USERS = {"settings.json": b'{"blink_ms": 150}', "recordings/00001.wrr": b"ecg", "lib/x.py": b"x"}
OLD = {"main.py": b"old", "wristrate/gone.mpy": b"old", "wristrate_board.py": b"old"}
NEW = {"main.py": b"new", "wristrate/__init__.mpy": b"new", "wristrate_board.mpy": b"new"}
# What version 0.1 left on a board: its linker joined most modules into two.
LINKED_MODULES = "__init__ constructors selftest settings settings_file streamer watch computer"
LINKED = dict.fromkeys(
    ["main.py", "wristrate_board.mpy", *(f"wristrate/{m}.mpy" for m in LINKED_MODULES.split())],
    b"linked",
)
# And the next: a file for each module in one folder, or on the nRF52840 one pack.
FLAT = dict.fromkeys(
    [
        *LINKED.keys() - {"wristrate/constructors.mpy"},
        *(f"wristrate/{m}.mpy" for m in ["sense", "weights", "display", "recorder", "pin_board"]),
        "wristrate/modules.pack",
    ],
    b"flat",
)
RP2040, NRF = "xiao_rp2040", "xiao_nrf52840"
PACK = "wristrate/modules.pack"
NRF_CHIP = {"machine": "XIAO nRF52840 Sense with NRF52840", "version": (1, 26, 0)}


def put(files):
    for name, data in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(data)


def on_board():
    return {str(path): path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.fixture(autouse=True)
def board_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def flash(monkeypatch, capsys):
    """Runs the command, on a stand-in board if one is given. Returns its complaint, if it fails."""

    def run(*arguments, board=None):
        if board:
            monkeypatch.setattr(usb, "connect", lambda port: contextlib.nullcontext(board))
        status = main(["flash", *arguments])
        error = capsys.readouterr().err
        return error[error.index("wristrate: ") :] if status else None

    return run


def modules_in(pack, index_at):
    size = int.from_bytes(pack[index_at:][:4], "little")
    for name, start in json.loads(pack[index_at + 4 :][:size]).items():
        yield from [(name, pack[start:])] if name.endswith(".mpy") else modules_in(pack, start)


@pytest.mark.parametrize("name", board_names())
def test_each_board_builds_for_its_own_processor(name):
    files = build(board_facts(name))
    compile(files.pop("main.py"), "main.py", "exec")
    if pack := files.pop("wristrate/modules.pack", None):
        files |= dict(modules_in(pack, int.from_bytes(pack[28:32], "little")))
    assert {data[:2] for data in files.values()} == {b"M\x06"}
    architectures = {data[2] >> 2 for data in files.values()} - {0}
    assert architectures == {{"armv6m": 4, "armv7emsp": 7}[board_facts(name).architecture]}


def test_it_replaces_ours_and_keeps_the_users(flash):
    put(USERS | OLD)
    assert flash(board=FolderBoard()) is None
    assert on_board() == USERS | build(board_facts("xiao_rp2040"))


def test_a_build_holds_only_what_its_board_can_use():
    on_rp2040, on_nrf = (set(firmware_sources(board_facts(name))) for name in (RP2040, NRF))
    assert {
        "wristrate.board.nrf.board",
        "wristrate.board.nrf.radio",
        "wristrate.radio.ecg",
    } <= on_nrf
    assert not [name for name in on_rp2040 if "nrf" in name or "radio" in name]
    assert not [name for name in on_nrf if "rp2" in name]


@pytest.mark.parametrize(("name", "chip"), [(RP2040, {}), (NRF, NRF_CHIP)])
@pytest.mark.parametrize("release", [LINKED, FLAT])
def test_a_release_leaves_nothing_behind_and_debug_is_accepted(flash, name, chip, release):
    put(USERS | release)
    assert flash("--debug", board=FolderBoard(**chip)) is None
    assert on_board() == USERS | build(board_facts(name))


def test_the_nrf52840_has_room_to_stage_an_upgrade():
    """In its heap of 183 KB, since its flash holds only one firmware."""
    files = build(board_facts(NRF))
    put(files | {"main.py": b"older"})
    board = FolderBoard(**NRF_CHIP)
    board.free_blocks, board.free_ram, board.calls_left = 8, 175 * 1024, 30
    with pytest.raises(TransportError):
        replace_firmware(board, files)
    assert on_board() == files | {"main.py": b"older"}
    everything = files | USERS
    system = file_system.pack(everything, nrf_flash.BLOCKS, nrf_flash.PROGRAM_BYTES)
    assert file_system.unpack(system, nrf_flash.PROGRAM_BYTES) == everything


@pytest.mark.parametrize("mark", [b"old", b"\xd2\xcd\x31"], ids=["unused", "the user's"])
def test_a_watch_full_of_recordings_takes_the_pack_in_its_rom_partition_if_that_is_free(
    flash, mark
):
    put(before := USERS | {"main.py": b"old", PACK: bytes(88_000)})
    board = FolderBoard(**NRF_CHIP)
    board.free_blocks, board.partition = 2, Partition(mark + bytes(256 * 1024 - 3))
    complaint, files = flash(board=board), build(board_facts(NRF))
    if mark == b"old":
        assert complaint is None and board.partition.startswith(files[PACK])
        assert on_board() == USERS | files | {PACK: files[PACK][:32]}
    else:
        assert "make room with wristrate pull" in complaint
        assert on_board() == before and board.partition.startswith(mark)


def test_a_free_rom_partition_takes_the_pack_once_and_leaves_the_files_to_recordings():
    board, files = FolderBoard(**NRF_CHIP), build(board_facts(NRF))
    board.partition = Partition(bytes(256 * 1024))
    assert replace_firmware(board, files) and not replace_firmware(board, files)
    everything = on_board() | {"recordings/00002.wrr": bytes(150_000)}
    system = file_system.pack(everything, nrf_flash.BLOCKS, nrf_flash.PROGRAM_BYTES)
    assert file_system.unpack(system, nrf_flash.PROGRAM_BYTES) == everything
    board.partition[1000] ^= 1
    assert replace_firmware(board, files) and board.partition.startswith(files[PACK])


def test_a_board_stays_what_it_was_flashed_as(flash, tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("boards")
    for name in (NRF, "another"):
        shutil.copytree(boards.BOARDS / NRF, folder / name)
    with (folder / "another" / "board.toml").open("a") as facts:
        facts.write("only_by_name = true\n")
    monkeypatch.setattr(boards, "BOARDS", folder)

    def flashed_as(*arguments, **state):
        board = FolderBoard(**NRF_CHIP)
        vars(board).update(state)
        with contextlib.suppress(TransportError):
            assert flash(*arguments, board=board) is None
        return re.search(rb"boards/(\w+)/", on_board()["wristrate_board.mpy"])[1].decode()

    assert flashed_as() == NRF
    assert flashed_as("--board", "another") == "another"
    # The cable is pulled after the old firmware has had to make room.
    put({"main.py": b"older"})
    flashed_as(free_blocks=8, free_ram=0, calls_left=16)
    assert "main.py" not in on_board()
    assert flashed_as() == "another"


def test_the_radio_is_refused_by_name_where_there_is_none(flash):
    complaint = flash("--set", "radio=true", board=FolderBoard())
    assert re.search("setting radio needs .* xiao_rp2040 has none.*xiao_nrf52840", complaint)
    assert not on_board()
    assert flash("--set", "radio=true", board=FolderBoard(**NRF_CHIP)) is None
    assert json.loads(on_board()["settings.json"]) == {"radio": True}


def test_parts_that_an_older_micropython_cannot_hold_are_refused_before_any_change(flash):
    put(before := OLD | {"settings.json": b'{"computer": true, "record": true}'})
    complaint = flash(board=FolderBoard(**NRF_CHIP))
    assert "1.26 has too little memory for computer with record; install 1.28" in complaint
    assert on_board() == before
    assert flash(board=FolderBoard(**NRF_CHIP | {"version": (1, 28, 0)})) is None


# The flash has room for both, or the new one must wait in RAM.
EITHER_STAGE = pytest.mark.parametrize("free_blocks", [300, 5])


@EITHER_STAGE
def test_an_interruption_at_any_step_leaves_one_whole_firmware(tmp_path, free_blocks):
    for calls in itertools.count():
        (tmp_path / str(calls)).mkdir()
        os.chdir(tmp_path / str(calls))
        put(USERS | OLD)
        board = FolderBoard()
        board.calls_left, board.free_blocks = calls, free_blocks
        with contextlib.suppress(TransportError):
            replace_firmware(board, NEW)
            break
        assert on_board().items() >= (USERS | OLD).items() or on_board().items() >= NEW.items()
        replace_firmware(FolderBoard(), NEW)
        assert on_board() == USERS | NEW
    assert calls > 10
    assert not replace_firmware(FolderBoard(), NEW)


@EITHER_STAGE
def test_a_bad_copy_is_caught_before_the_old_firmware_goes(free_blocks):
    put(OLD)
    board = FolderBoard()
    board.garbles, board.free_blocks = True, free_blocks
    with pytest.raises(UserError, match="damaged on its way"):
        replace_firmware(board, NEW)
    assert on_board().items() >= OLD.items()


@pytest.mark.parametrize("free_ram", [0, 180_000])
def test_a_nearly_full_flash_takes_the_new_firmware_in_the_old_ones_place(flash, free_ram):
    board = FolderBoard()
    board.free_ram = free_ram
    flash(board=board)
    put({"main.py": b"older"})
    board.free_blocks = 8
    assert flash(board=board) is None
    assert on_board() == build(board_facts("xiao_rp2040"))


def test_a_full_flash_is_left_as_it_is(flash):
    put(USERS | OLD)
    board = FolderBoard()
    board.free_blocks = 2
    assert "8 KB free" in flash(board=board)
    assert on_board() == USERS | OLD


def test_settings_are_merged_or_reset(flash):
    put(USERS)
    flash("--set", "record=true", board=FolderBoard())
    assert json.loads(on_board()["settings.json"]) == {"blink_ms": 150, "record": True}
    flash("--default-settings", "--set", "computer=true", board=FolderBoard())
    assert json.loads(on_board()["settings.json"]) == {"computer": True}


@pytest.mark.parametrize("text", [b"{", b"[]", b"\xff", b'{"blank_ms": 40000}', b'{"self": 1}'])
def test_bad_settings_on_the_board_are_never_overwritten_unasked(flash, text):
    put({"settings.json": text})
    assert "--default-settings" in flash("--set", "record=true", board=FolderBoard())
    assert flash(board=FolderBoard()) is None
    assert on_board()["settings.json"] == text


def test_a_change_is_judged_alone_and_with_the_boards_other_settings(flash):
    put({"settings.json": b'{"untrusted_off_ms": 8000}'})
    assert "must be longer than blank_ms" in flash("--set", "blank_ms=9000", board=FolderBoard())
    assert "--set: blink_ms must be" in flash("--set", "blink_ms=1", board=FolderBoard())


@pytest.mark.parametrize(
    ("arguments", "board", "expected"),
    [
        (["--board", "xiao_nrf52840"], {}, "wrong board.*--board xiao_rp2040"),
        ([], {"machine": "Raspberry Pi Pico2 with RP2350"}, "wrong board.*adding-a-board"),
        ([], {"version": (1, 23, 0)}, "1.23.0 is too old; install 1.25 or later from https"),
        ([], {"machine": "XIAO nRF52840 Sense with NRF52840"}, "too old; install 1.26"),
        ([], {"version": (2, 0, 0), "mpy": 7}, "cannot load"),
        (["--board", "../uno"], {}, "choose from .*xiao_nrf52840, xiao_rp2040"),
    ],
)
def test_an_unfit_board_is_left_untouched(flash, arguments, board, expected):
    assert re.search(expected, flash(*arguments, board=FolderBoard(**board)))
    assert not on_board()


def plug_in(monkeypatch, **vendors):
    ports = [SimpleNamespace(device=name, vid=vendor) for name, vendor in vendors.items()]
    monkeypatch.setattr(serial.tools.list_ports, "comports", lambda: ports)


def test_finding_the_port(flash, monkeypatch):
    plug_in(monkeypatch, built_in=None)
    assert "no board found: plug it in" in flash()
    plug_in(monkeypatch, one=0x2E8A, two=0x2886)
    assert "(one, two): choose one with --port" in flash()
    plug_in(monkeypatch, built_in=None, modem=0x1234, pico=0x2E8A)
    assert usb.find_port() == "pico"


def test_a_missing_port(flash, tmp_path):
    assert "no board found at this port" in flash("--port", str(tmp_path / "ttyACM9"))


def test_a_busy_port(flash):
    ends = os.openpty()
    with serial.Serial(os.ttyname(ends[1]), exclusive=True) as other_program:
        assert "the port is busy; close" in flash("--port", other_program.port)
    for end in ends:
        os.close(end)


def test_no_permission(flash, monkeypatch):
    def refuse(*_, **__):
        raise serial.SerialException(errno.EACCES, "could not open port")

    monkeypatch.setattr(serial.Serial, "open", refuse)
    assert "usermod -aG dialout" in flash("--port", "ttyACM0")


def test_a_port_with_no_micropython(flash, monkeypatch):
    monkeypatch.setattr(usb, "_GREETING_S", 0.05)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        complaint = flash("--port", f"socket://127.0.0.1:{silent.getsockname()[1]}")
    assert "no answer from MicroPython" in complaint


WORN = {"guided": True, "clock": True, "record": True, "phone": True}


def settings_after(flash, *arguments, version=(1, 28, 0)):
    board = FolderBoard(**NRF_CHIP | {"version": version})
    assert flash("--board", "watch", *arguments, board=board) is None
    return json.loads(on_board().get("settings.json", b"{}"))


def test_a_new_watch_is_the_one_to_wear_and_sends_no_live_ecg(flash):
    assert settings_after(flash) == WORN
    assert settings_after(flash, "--set", "record=false") == WORN | {"record": False}
    assert settings_after(flash, "--default-settings") == WORN


def test_set_changes_what_a_new_watch_starts_with(flash):
    assert settings_after(flash, "--set", "clock=false").keys() == WORN.keys() - {"clock"}


@pytest.mark.parametrize(
    ("before", "kept"),
    [(FLAT, {}), (OLD, {}), ({"settings.json": b'{"radio": true}'}, {"radio": True})],
)
def test_a_watch_that_was_flashed_before_keeps_its_behaviour(flash, before, kept):
    put(before)
    assert settings_after(flash) == kept


def test_a_new_watch_on_a_micropython_with_too_little_room_starts_plain(flash):
    assert settings_after(flash, version=(1, 26, 0)) == {}


@pytest.mark.parametrize("part", ["computer", "guided"])
def test_the_computer_alone_suits_a_micropython_with_no_rom_partition(flash, part):
    assert settings_after(flash, "--set", f"{part}=true", version=(1, 26, 0)) == {part: True}
    complaint = flash("--set", "phone=true", board=FolderBoard(**NRF_CHIP))
    assert f"too little memory for {part} with phone; install 1.28" in complaint


def test_the_phone_needs_a_radio(flash):
    assert "phone needs a Bluetooth radio" in flash("--set", "phone=true", board=FolderBoard())
