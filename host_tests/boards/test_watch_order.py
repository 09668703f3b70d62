"""boards/watch/order: what a maker sends off must be of the present design."""

import csv
import re
import shutil
from zipfile import ZipFile

import numpy as np
import pytest

from watch_hardware import manifest
from watch_hardware.paths import ORDER, WATCH
from watch_hardware.pcb.layout import BOARDS, layout
from watch_hardware.pcb.order import parts_list, placements

PAGE = (WATCH / "README.md").read_text("utf-8")


@pytest.fixture
def copy(tmp_path):
    return shutil.copytree(WATCH, tmp_path / "watch", ignore=shutil.ignore_patterns("pictures"))


def test_the_order_was_made_from_the_present_sources():
    assert manifest.stale() == [], "run make hardware, and commit boards/watch/order"


@pytest.mark.parametrize(
    "name",
    [
        "kicad/watch.kicad_pcb",
        "kicad/face.kicad_sch",
        "watch_hardware/case/sizes.py",
        "watch_hardware/case/added.py",
        "order/case/back.stl",
    ],
)
def test_a_change_is_named(copy, name):
    with (copy / name).open("ab") as file:
        file.write(b" ")
    assert manifest.stale(copy) == [name]


def test_a_missing_file_is_named_but_not_a_change_of_line_ends(copy):
    board = copy / "kicad/watch.kicad_pcb"
    board.write_text(board.read_text("utf-8"), "utf-8", newline="\r\n")
    (copy / "order/case/lens.dxf").unlink()
    assert manifest.stale(copy) == ["order/case/lens.dxf"]


def test_it_is_under_3_mb():
    assert sum(path.stat().st_size for path in ORDER.rglob("*.*")) < 3e6


def test_the_build_page_links_every_file_of_the_main_board_and_the_case():
    files = {path.relative_to(WATCH).as_posix() for path in ORDER.glob("*/*")}
    linked = set(re.findall(r"\((order/\w+/[^)]+)\)", PAGE))
    assert {name for name in files if "/face/" not in name} <= linked <= files


@pytest.mark.parametrize("board", BOARDS)
def test_the_tables_and_the_archive_are_whole(board):
    for name, rows in (("parts", parts_list), ("placements", placements)):
        text = (ORDER / board / f"{board}-{name}.csv").read_text("utf-8")
        expected = [list(map(str, row)) for row in rows(layout(board))]
        assert list(csv.reader(text.splitlines())) == expected
    with ZipFile(ORDER / board / f"{board}-gerbers.zip") as archive:
        kinds = {name.rpartition(".")[2] for name in archive.namelist()}
    assert kinds >= {"gtl", "gbl", "gts", "gbs", "gto", "gbo", "gtp", "gm1", "drl"}


def test_the_build_page_warns_of_each_part_whose_middle_is_not_its_origin():
    """An assembler may go by either."""
    placed = {name: at for name, at in layout("watch").placements.items() if at.by_machine}
    shifts = {name: np.hypot(*np.mean(at.body, axis=0)) for name, at in placed.items()}
    warned = {name: float(mm) for name, mm in re.findall(r"(\w+) may show ([\d.]+) mm out", PAGE)}
    assert warned == pytest.approx({name: mm for name, mm in shifts.items() if mm > 0.05}, abs=0.01)


@pytest.mark.parametrize("board", BOARDS)
def test_the_build_page_names_each_part_that_can_be_placed_the_wrong_way_round(board):
    (named,) = re.findall(rf"[Tt]urn (.*) until .*\(order/{board}/", PAGE)
    placed = {name for name, at in layout(board).placements.items() if at.by_machine}
    assert set(re.findall(r"[A-Z]+\d+", named)) == {n for n in placed if n[0] not in "RCY"}
