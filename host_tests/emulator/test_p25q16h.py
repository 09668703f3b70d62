"""The flash chip's model must be as unforgiving as the chip, or the tests on it prove nothing."""

import pytest

from wristrate_tools.emulator.nrf.p25q16h import P25Q16H


class Bus:
    us = 0
    protect = hold = 1

    def __init__(self):
        self.chip = P25Q16H(lambda: self.us, lambda: self.protect, lambda: self.hold)

    def send(self, hexadecimal, then_us=20_000):
        self.chip.select(0)
        answer = self.chip.exchange(bytes.fromhex(hexadecimal))
        self.chip.select(1)
        self.us += then_us
        return answer.hex()

    def write(self, hexadecimal, then_us=20_000):
        self.send("06")
        self.send(hexadecimal, then_us)


@pytest.fixture
def bus():
    return Bus()


def test_a_program_wraps_in_its_page_and_only_clears_bits(bus):
    bus.write("02 0001fe 0f1122")
    bus.write("02 0001fe f1")
    assert bus.send("03 0001fe 000000")[8:] == "0111ff"
    assert bus.chip.memory[0x100] == 0x22


def test_each_write_needs_its_own_enable(bus):
    bus.write("02 000000 00")
    bus.send("02 000001 00")
    bus.send("81 000000")
    assert bus.chip.memory[:2] == b"\x00\xff"


@pytest.mark.parametrize(("command", "size"), [("81", 256), ("20", 4096)])
def test_an_erase_takes_the_whole_page_or_sector_round_its_address(bus, command, size):
    bus.chip.memory[:] = bytes(len(bus.chip.memory))
    bus.write(command + "001010")
    assert (bus.chip.memory.index(0xFF), bus.chip.memory.count(0xFF)) == (0x1000, size)


def test_while_busy_it_gives_only_its_status(bus):
    bus.write("81 000000", then_us=10)
    assert [bus.send(command, 10) for command in ("0500", "9f00", "b9")] == ["0003", "0000", "00"]
    bus.us += 20_000
    assert (bus.send("0500"), bus.chip.asleep) == ("0000", False)


def test_asleep_it_hears_only_the_release_and_then_needs_a_moment(bus):
    bus.send("b9")
    assert bus.send("9f000000") == "00000000"
    bus.send("ab", then_us=1)
    assert [bus.send("9f000000") for _ in range(2)] == ["00000000", "00856015"]


def test_a_power_cut_tears_a_program(bus):
    bus.write("02 000000 0000", then_us=10)
    bus.chip.power_cut(lambda: 0x0F)
    assert bus.chip.memory[:3] == b"\x0f\x0f\xff"


@pytest.mark.parametrize("level", [0, None])
def test_it_hears_nothing_while_hold_is_low_or_floats(bus, level):
    bus.hold = level
    assert bus.send("9f 000000") == "00000000"
    bus.chip.select(0)
    for bit in f"{0xB9:b}":
        bus.chip.clock_in(int(bit))
    bus.chip.select(1)
    assert not bus.chip.asleep
    bus.hold = 1
    assert bus.send("9f 000000") == "00856015"


@pytest.mark.parametrize(("level", "status"), [(1, 0x00), (0, 0x80), (None, 0x80)])
def test_wp_locks_the_status_register_once_that_is_asked_for_but_never_the_data(bus, level, status):
    bus.protect = level
    bus.write("01 8000")
    bus.write("01 0000")
    bus.write("02 000000 5a")
    assert (bus.chip.status, bus.chip.memory[0]) == (status, 0x5A)
