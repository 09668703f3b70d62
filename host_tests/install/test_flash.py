"""wristrate flash, without an emulator: what it leaves on a board, and what it says."""

import contextlib
import errno
import itertools
import json
import os
import re
import socket
from pathlib import Path
from types import SimpleNamespace

import pytest
import serial
from mpremote.transport import TransportError

from folder_board import FolderBoard
from wristrate_tools.cli import main
from wristrate_tools.device import usb
from wristrate_tools.install.boards import board_facts, board_names
from wristrate_tools.install.build import build
from wristrate_tools.install.copy import replace_firmware

USERS = {"settings.json": b'{"blink_ms": 150}', "recordings/00001.wrr": b"ecg", "lib/x.py": b"x"}
OLD = {"main.py": b"old", "wristrate/gone.mpy": b"old", "wristrate_board.py": b"old"}
NEW = {"main.py": b"new", "wristrate/__init__.mpy": b"new", "wristrate_board.mpy": b"new"}


def put(files):
    for name, data in files.items():
        Path(name).parent.mkdir(exist_ok=True)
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


@pytest.mark.parametrize("name", board_names())
@pytest.mark.parametrize("debug", [False, True])
def test_each_board_builds_for_its_own_processor(name, debug):
    files = build(board_facts(name), debug)
    compile(files.pop("main.py"), "main.py", "exec")
    if pack := files.pop("wristrate/modules.pack", None):
        index, _, joined = pack.partition(b"\n")
        files |= {name: joined[start:] for name, start in json.loads(index).items()}
    assert {data[:2] for data in files.values()} == {b"M\x06"}
    architectures = {data[2] >> 2 for data in files.values()} - {0}
    assert architectures == {{"armv6m": 4, "armv7emsp": 7}[board_facts(name).architecture]}


def test_it_replaces_ours_and_keeps_the_users(flash):
    put(USERS | OLD)
    assert flash(board=FolderBoard()) is None
    assert on_board() == USERS | build(board_facts("xiao_rp2040"))


def test_an_interruption_at_any_step_leaves_one_whole_firmware(tmp_path):
    for calls in itertools.count():
        (tmp_path / str(calls)).mkdir()
        os.chdir(tmp_path / str(calls))
        put(USERS | OLD)
        board = FolderBoard()
        board.calls_left = calls
        with contextlib.suppress(TransportError):
            replace_firmware(board, NEW)
            break
        assert on_board().items() >= (USERS | OLD).items() or on_board().items() >= NEW.items()
        replace_firmware(FolderBoard(), NEW)
        assert on_board() == USERS | NEW
    assert calls > 10
    assert not replace_firmware(FolderBoard(), NEW)


def test_a_bad_copy_is_caught_before_the_old_firmware_goes(flash):
    put(OLD)
    board = FolderBoard()
    board.garbles = True
    assert "damaged on its way" in flash(board=board)
    assert on_board().items() >= OLD.items()


def test_a_nearly_full_flash_gives_up_the_old_firmware_first(flash):
    board = FolderBoard()
    flash("--debug", board=board)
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
