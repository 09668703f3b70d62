"""wristrate flash sets a board's clock, and leaves settings that older releases can read."""

import contextlib
import json
from datetime import datetime
from pathlib import Path
from types import SimpleNamespace

import pytest

from folder_board import FolderBoard
from recorded_watch import CIRCUIT
from wristrate.board.clock import read_time
from wristrate_simulator.board import SimulatedBoard
from wristrate_tools.cli import main
from wristrate_tools.device import clock, usb


class BoardWithPins(FolderBoard):
    def __init__(self):
        super().__init__()
        self.hardware = SimulatedBoard(CIRCUIT, id)
        builtins = self._globals["__builtins__"]
        load, own = builtins["__import__"], SimpleNamespace(Hardware=self.hardware)
        builtins["__import__"] = lambda name, *rest: (
            own if name == "wristrate_board" else load(name, *rest)
        )


@pytest.fixture
def board(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    board = BoardWithPins()
    monkeypatch.setattr(usb, "connect", lambda port: contextlib.nullcontext(board))
    return board


def test_flash_sets_it_to_local_time_whatever_the_setting(board, capsys):
    board.hardware.fit_clock()
    before = datetime.now().replace(microsecond=0)
    assert main(["flash"]) == 0
    assert before <= datetime(*read_time(board.hardware)) <= datetime.now()
    assert "clock set to" in capsys.readouterr().out


def test_with_no_chip_flash_warns_only_one_who_asked_for_the_clock(board, capsys):
    for value, warned in (("true", True), ("false", False)):
        assert main(["flash", "--set", f"clock={value}", "--set", "record=false"]) == 0
        assert ("no clock chip" in capsys.readouterr().err) == warned
    assert json.loads(Path("settings.json").read_text()) == {"record": False}


def test_a_computer_that_has_lost_the_time_does_not_pass_it_on(board, monkeypatch):
    board.hardware.fit_clock()
    monkeypatch.setattr(clock, "datetime", SimpleNamespace(now=lambda: datetime(2000, 1, 1)))
    assert "2000" in clock.set_clock(board)
    assert read_time(board.hardware) is None


def test_firmware_that_knows_no_clock_is_left_alone():
    assert clock.set_clock(FolderBoard()) is None
