"""The nRF52840's link, down to its supervisor calls, against the fake of that port."""

from pathlib import Path

import pytest

from fake_nrf import Xiao
from watch_checks import real_codes
from wristrate.board.link import NOTIFY, READ, WRITE
from wristrate_tools.emulator.nrf.bluetooth import INVALID_LENGTH, WRITE_NOT_PERMITTED
from wristrate_tools.emulator.nrf.client import MEASUREMENT, Client
from wristrate_tools.install.boards import board_facts
from wristrate_tools.install.build import firmware_sources

SOURCES = firmware_sources(board_facts("xiao_nrf52840"))
# Prints the length and the first bytes of each write.
RECEIVER = f"""
from time import sleep_ms
from wristrate_board import Hardware
link = Hardware().open_radio("test", [(0x180D, [(0x2A39, {WRITE})])])
into = bytearray(4)
while True:
    sleep_ms(100)
    link.poll()
    if size := link.receive(0, into):
        print(size, into[:size].decode())
"""
UBLUEPY_ALONE = f"""
import time
from ubluepy import UUID, Characteristic, Peripheral, Service
service = Service(UUID(0x180F))
service.addCharacteristic(Characteristic(UUID(0x2A19), props={READ}))
Peripheral().advertise(device_name="test", services=[service])
time.sleep_ms(5000)
"""


@pytest.fixture(autouse=True)
def radio_on(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("settings.json").write_text('{"radio": true}')


def pressed(usb=False):
    chip = Xiao(real_codes(), usb=usb)
    chip.button_down = True
    return chip


def what_a_client_may_do(sources):
    """Whether it may rename the device, and each characteristic's flags with those it finds."""
    chip, found = pressed(), []

    def try_everything():
        stack = chip.bluetooth
        stack.connect()
        found.append(stack.rename(b"other") != WRITE_NOT_PERMITTED)
        for handle, each in stack.characteristics.items():
            reads = READ * (stack.read(handle) is not None)
            writes = WRITE * (stack.write(handle, b"x") != WRITE_NOT_PERMITTED)
            found.append((each.properties, reads | writes | NOTIFY * each.subscribable))

    chip.at(0.5, try_everything)
    chip.run(sources, seconds=1)
    return found[0], found[1:]


def test_a_client_may_do_only_what_each_characteristic_declares():
    renames, flags = what_a_client_may_do(SOURCES)
    assert not renames and len(flags) >= 7
    assert all(declared == allowed for declared, allowed in flags)


def test_ubluepy_alone_would_let_it_change_anything():
    assert what_a_client_may_do({"main": UBLUEPY_ALONE}) == (True, [(READ, READ | WRITE)])


def test_it_looks_like_a_heart_rate_sensor_and_keeps_to_apples_rules():
    chip = pressed()
    chip.run(SOURCES, seconds=0.5)
    assert (chip.bluetooth.appearance, chip.bluetooth.name) == (0x0340, b"wristrate A1B2")
    least, most, latency, timeout = chip.bluetooth.preferred
    least_ms, most_ms = 1.25 * least, 1.25 * most
    assert least_ms % 15 == 0 and 15 <= least_ms <= most_ms - 15
    assert 2000 <= 10 * timeout <= 6000 and 3 * most_ms * (latency + 1) < 10 * timeout


@pytest.mark.parametrize("usb", [False, True])
def test_after_a_soft_reset_it_advertises_and_starts_the_crystal_only_for_usb(usb):
    chip = pressed(usb)
    chip.run(SOURCES, seconds=0.5)
    chip.soft_reset(SOURCES, seconds=1)
    assert chip.bluetooth.advertising
    assert chip.softdevice.crystal_requested == usb


def test_no_interval_is_lost_while_flash_is_erased_every_second():
    def heard(stall_s):
        chip, clients = pressed(), []
        chip.at(0.5, lambda: clients.append(Client(chip, MEASUREMENT)))
        for second in range(1, 10):
            chip.at(second, lambda: chip.stall(stall_s))
        chip.run(SOURCES, seconds=10.5)
        return b"".join(packet[2:] for _, packet in clients[0].packets)

    assert len(intervals := heard(0)) >= 2 * 8
    assert heard(0.085) == intervals


def test_each_write_is_received_once_and_never_by_way_of_a_later_client(capsys):
    chip, errors = Xiao(usb=True), []
    stack = chip.bluetooth

    def write(value):
        errors.append(stack.write(*stack.characteristics, value))

    chip.at(0.25, stack.connect)
    for step, value in enumerate((b"ab", b"ab", bytes(21), b"longer", b"late")):
        chip.at(0.45 + 0.3 * step, lambda value=value: write(value))
    chip.at(1.66, stack.drop)
    chip.at(1.85, stack.connect)
    chip.run({**SOURCES, "main": RECEIVER}, seconds=2.5)
    assert errors == [0, 0, INVALID_LENGTH, 0, 0]
    assert capsys.readouterr().out.splitlines() == ["2 ab", "2 ab", "6 long"]
