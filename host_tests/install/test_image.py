"""wristrate image, with made-up stock images and models of the bootloaders."""

import json
import random
import struct
import threading
from functools import cache, partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

from uf2_bootloaders import drag_onto_nrf52840, drag_onto_rp2040
from wristrate_tools.cli import main
from wristrate_tools.commands import image as command
from wristrate_tools.install import file_system, pack, stock_image
from wristrate_tools.install.boards import board_facts, board_names
from wristrate_tools.install.build import build
from wristrate_tools.install.ram_stage import with_header_only

RP2040, NRF52840 = 0xE48BFF56, 0xADA52840
built = cache(lambda name: build(board_facts(name)))


def as_uf2(program, start, family):
    pages = [program[at : at + 256] for at in range(0, len(program), 256)]
    head = partial(struct.pack, "<8I", 0x0A324655, 0x9E5D5157, 0x2000)
    return b"".join(
        head(start + 256 * n, 256, n, len(pages), family)
        + page.ljust(476, b"\0")
        + struct.pack("<I", 0x0AB16F30)
        for n, page in enumerate(pages)
    )


def program(facts, version="1.28.0"):
    """It ends within a sector, as the real ones do."""
    return (f"MicroPython v{version} on".encode() + facts).rjust(9 * 256 + 4096, b"\x55")


def pico(start=0xA0000, blocks=352, **options):
    device = struct.pack("<H2s3I", 7, b"MP", 0x10000100, 0x10000000 + start, blocks * 4096)
    return program(device, **options)


def xiao(*words, shift=0):
    return program(b"XIAO nRF52840 Sense" + struct.pack(f"<{len(words)}I{shift}x", *words))


XIAO_NRF = xiao(0xB4FFF, 0xF4000)
STOCK = {
    "RP2040": as_uf2(pico(), 0x10000000, RP2040),
    "nRF52840": as_uf2(XIAO_NRF, 0x27000, NRF52840),
}


@pytest.fixture
def image(tmp_path, capsys, monkeypatch):
    """Runs the command in an empty folder. Without a stock image, it must download one."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(command, "build", lambda board: built(board.name))

    def run(*options, board="xiao_rp2040", stock=STOCK["RP2040"], out="out.uf2"):
        if stock is not None:
            (tmp_path / "stock.uf2").write_bytes(stock)
            options += ("--micropython", "stock.uf2")
        status = main(["image", "--board", board, *options, out])
        return status, capsys.readouterr().err

    return run


def random_flash(size):
    return bytearray(random.Random(1).randbytes(size))


@pytest.mark.parametrize(("start", "blocks"), [(0xA0000, 352), (0x12C000, 212)])
def test_the_boot_rom_writes_micropython_and_every_file(image, tmp_path, start, blocks):
    stock = as_uf2(pico(start, blocks), 0x10000000, RP2040)
    status, said = image("--set", "record=true", stock=stock)
    assert status == 0
    assert "erases the board's settings and recordings" in said
    flash = random_flash(2 << 20)
    flash[start:] = file_system.pack({"recordings/1.wrr": b"private" * 999}, blocks, 256)
    assert drag_onto_rp2040((tmp_path / "out.uf2").read_bytes(), flash)
    assert flash.startswith(pico(start, blocks))
    files = file_system.unpack(flash[start:], 256)
    assert json.loads(files.pop("settings.json")) == {"record": True}
    assert files == built("xiao_rp2040")
    assert b"private" not in flash


def test_the_model_spoils_an_image_that_is_not_padded():
    first, second = b"\x55" * 9 * 256, b"\x55" * 4096
    blocks = bytearray(as_uf2(first + second, 0x10000000, RP2040))
    for n in range(9, 25):
        struct.pack_into("<I", blocks, 512 * n + 12, 0x100A0000 + 256 * (n - 9))
    flash = random_flash(2 << 20)
    assert drag_onto_rp2040(bytes(blocks), flash)
    assert flash[0xA0000:0xA1000] != second


@pytest.mark.parametrize("board", [n for n in board_names() if board_facts(n).chip == "nRF52840"])
def test_the_nrf_bootloader_writes_every_file(image, tmp_path, board):
    assert image("--set", "radio=true", board=board, stock=STOCK["nRF52840"])[0] == 0
    flash = random_flash(1 << 20)
    before = bytes(flash)
    assert drag_onto_nrf52840((tmp_path / "out.uf2").read_bytes(), flash)
    assert flash[0x27000:].startswith(XIAO_NRF)
    assert (flash[:0x27000], flash[0xEA000:]) == (before[:0x27000], before[0xEA000:])
    files = file_system.unpack(flash[0xB4000:0xF4000], 32)
    assert files == built(board) | {"settings.json": b'{"radio": true}'}


def test_a_rom_partition_takes_the_pack_and_leaves_the_files_to_recordings(image, tmp_path):
    with_partition = program(
        b"VfsRom XIAO nRF52840 Sense" + struct.pack("<3I", 0x74000, 0xB4FFF, 0xF4000)
    )
    assert image(board="xiao_nrf52840", stock=as_uf2(with_partition, 0x27000, NRF52840))[0] == 0
    flash = random_flash(1 << 20)
    assert drag_onto_nrf52840((tmp_path / "out.uf2").read_bytes(), flash)
    files = built("xiao_nrf52840")
    assert file_system.unpack(flash[0xB4000:0xF4000], 32) == with_header_only(files)
    assert flash[0x74000:].startswith(files[pack.PATH])


@pytest.mark.parametrize("version", ["1.26.0", "1.27.0"])
def test_a_micropython_with_no_rom_partition_gets_a_guided_watch(image, version):
    older = as_uf2(XIAO_NRF.replace(b"1.28.0", version.encode()), 0x27000, NRF52840)
    numbers = ["blank_ms=5000", "update_ms=1000", "idle_off_ms=9000", "untrusted_off_ms=60000"]
    settings = ["guided=true", "contact_by_signal=true", "battery_low_mv=3600", *numbers]
    assert image(*(f"--set={each}" for each in settings), board="watch", stock=older)[0] == 0


def test_with_no_setting_given_the_watchs_image_is_a_new_watch(image, tmp_path):
    assert image(board="watch", stock=STOCK["nRF52840"])[0] == 0
    flash = random_flash(1 << 20)
    assert drag_onto_nrf52840((tmp_path / "out.uf2").read_bytes(), flash)
    files = file_system.unpack(flash[0xB4000:0xF4000], 32)
    assert json.loads(files["settings.json"]) == board_facts("watch").settings != {}


REFUSALS = {
    "not a UF2 file": {"stock": b"<html>"},
    "truncated": {"stock": STOCK["RP2040"][:-700]},
    "several files joined": {"stock": STOCK["RP2040"] * 2},
    "damaged": {"stock": STOCK["RP2040"][:-1] + b"?"},
    "not for the RP2040": {"stock": STOCK["nRF52840"]},
    "not for the nRF52840": {"board": "xiao_nrf52840"},
    "not MicroPython": {"stock": as_uf2(b"CircuitPython", 0x10000000, RP2040)},
    "1.22.2 cannot run": {"stock": as_uf2(pico(version="1.22.2"), 0x10000000, RP2040)},
    "2.0.0 cannot run": {"stock": as_uf2(pico(version="2.0.0"), 0x10000000, RP2040)},
    "another board": {"board": "xiao_nrf52840", "stock": as_uf2(program(b""), 0x26000, NRF52840)},
    "already holds a file system": {"stock": as_uf2(pico(start=0x1000), 0x10000000, RP2040)},
    "does not fit": {"stock": as_uf2(pico(blocks=8), 0x10000000, RP2040)},
    "not a known board": {"board": "esp32"},
    "no folder": {"out": "absent/out.uf2"},
    "not a file": {"out": "."},
    "not an earlier image": {"out": "stock.uf2"},
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_refusals_are_one_line_and_write_nothing(image, tmp_path, cause):
    status, said = image(**REFUSALS[cause])
    assert (status, said.count("\n")) == (1, 1)
    assert cause in said
    assert [path.name for path in tmp_path.iterdir()] == ["stock.uf2"]


@pytest.mark.parametrize(
    ("stock", "accepted"),
    [
        (xiao(0xB4000, 0xF4000), True),
        (xiao(0xB4000), False),
        (xiao(0xA4FFF, 0xF4000), False),
        # RTC0's address is followed by its interrupt's number, which together hold those bytes.
        (xiao(0xA4FFF, 0xF4000, 0x4000B000, 0x0B), False),
        (xiao(0xB4FFF, 0xF4000, shift=2), False),
    ],
    ids=range(5),
)
def test_the_nrf52840s_file_system_is_known_by_both_its_ends(image, stock, accepted):
    status, said = image(board="xiao_nrf52840", stock=as_uf2(stock, 0x27000, NRF52840))
    assert (status, "unknown place" in said) == ((0, False) if accepted else (1, True))


@pytest.mark.parametrize("setting", ["radio=true", "blank_ms=soon", "colour=red"])
def test_a_setting_that_the_board_cannot_use_is_refused(image, setting):
    status, said = image("--set", setting)
    assert status == 1
    assert setting.partition("=")[0] in said


def test_only_an_earlier_image_is_replaced_unasked(image, tmp_path):
    (tmp_path / "out.uf2").write_text("notes")
    assert image()[0] == 1
    assert (tmp_path / "out.uf2").read_text() == "notes"
    assert image("--force")[0] == 0
    assert image()[0] == 0
    assert "also the stock image" in image("--force", out="stock.uf2")[1]


@pytest.fixture
def releases(tmp_path, monkeypatch):
    """The file that a local server offers as the board's release."""
    folder = tmp_path / "served"
    folder.mkdir()
    server = HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=folder))
    threading.Thread(target=server.serve_forever, args=[0.01]).start()
    monkeypatch.setattr(stock_image, "RELEASES", f"http://127.0.0.1:{server.server_port}")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.delenv("MICROPYTHON_UF2", raising=False)
    yield folder / "SEEED_XIAO_RP2040-20260406-v1.28.0.uf2"
    server.shutdown()
    server.server_close()


def test_the_stock_image_is_downloaded_once_and_only_if_it_is_one(image, releases):
    for served in (None, b"<html>Log in to use this network</html>"):
        if served:
            releases.write_bytes(served)
        status, said = image(stock=None)
        assert status == 1
        assert said.endswith("give it with --micropython\n")
    releases.write_bytes(STOCK["RP2040"])
    assert image(stock=None)[0] == 0
    releases.unlink()
    assert image(stock=None)[0] == 0
