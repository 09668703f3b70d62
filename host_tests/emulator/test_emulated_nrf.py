"""The compiled firmware on a real MicroPython image for the nRF52840. The SoftDevice is a stub."""

import json

import numpy as np
import pytest
from bumble.profiles.heart_rate_service import HeartRateService

from nrf_image import ON_EMULATED_NRF
from watch_checks import assert_blinks, assert_reading, real_codes
from wristrate.radio import EVENTS_UUID, SAMPLES_UUID
from wristrate.sampling import LOWEST_CODE, SAMPLE_HZ
from wristrate_tools.cli import main
from wristrate_tools.device.transcript import Transcript
from wristrate_tools.emulator.nrf.client import MEASUREMENT, Client
from wristrate_tools.emulator.nrf.watch import CONSOLE, NrfWatch, flashed
from wristrate_tools.emulator.port import serve
from wristrate_tools.formats.wrr import Contents
from wristrate_tools.install.ram_stage import with_header_only

pytestmark = ON_EMULATED_NRF

# From its linker script.
PORTS_RAM = 0x2000E000


def pulse(seconds=10):
    return real_codes()[: seconds * SAMPLE_HZ]


def tapped(files, **options):
    """Just after its sampling has begun, and any radio is up."""
    watch = NrfWatch(files, pulse(), **options)
    watch.tap()
    watch.run(3, until=lambda: watch.started)
    watch.run(1, until=lambda: watch.bluetooth.advertising)
    return watch


def transcribed(client):
    pieces = []
    transcript = Transcript(lambda data, _: pieces.append(data))
    takers = {SAMPLES_UUID: transcript.take_samples, EVENTS_UUID: transcript.take_events}
    for uuid, packet in client.packets:
        if uuid in takers:
            takers[uuid](packet)
    return Contents(b"".join(pieces), "radio")


def heard(client):
    decode = HeartRateService.HeartRateMeasurement.from_bytes
    return [decode(packet) for uuid, packet in client.packets if uuid == MEASUREMENT]


def intervals_heard(client):
    return [round(rr * SAMPLE_HZ) for each in heard(client) for rr in each.rr_intervals or ()]


def assert_a_whole_reading(watch, parting_s=0.0):
    assert (watch.off, watch.watchdog_resets) == (True, 0)
    *shown, (cleared, *blank) = watch.shown
    shown.append((cleared - parting_s, *blank))
    assert_reading(shown, watch.started / 1e6, watch.now - parting_s, watch.codes)
    assert np.diff(watch.sampled_at) == pytest.approx(131e6 / 32768)


def test_from_a_tap_to_a_reading_and_system_off():
    watch = tapped(flashed())
    watch.run(20, until=lambda: watch.off)
    assert_a_whole_reading(watch)
    assert_blinks(watch.shown, watch.codes)
    assert watch.gpio.driven(watch.wiring.enable) == 0
    assert not watch.bluetooth.services


def test_the_release_of_a_stuck_button_is_no_tap():
    watch = NrfWatch(flashed(blank_ms=1000, idle_off_ms=2500))
    watch.button_down = True
    watch.run(10, until=lambda: watch.off)
    assert watch.off and watch.started
    watch.started, watch.button_down, resets = None, False, watch.resets
    watch.run(3)
    assert (watch.off, watch.resets, watch.started) == (True, resets + 1, None)


def test_a_short_press_ends_the_sleep_and_ctrl_c_stops_the_sampling():
    program = (
        "from wristrate.ring import Ring\n"
        "from wristrate.sampling import words\n"
        "from wristrate_board import Hardware\n"
        "board, ring, block = Hardware(), Ring(), words(25)\n"
        "board.start(ring)\n"
        "try:\n"
        "    while True:\n"
        "        board.wait()\n"
        "        ring.take(block)\n"
        "        if board.button_pressed(): print('pressed')\n"
        "finally:\n"
        "    board.power_off()\n"
    )
    watch = NrfWatch(flashed() | CONSOLE | {"main.py": program.encode()}, pulse(), usb=True)
    watch.run(3, until=lambda: watch.started)
    # Between the ends of two blocks.
    watch.press_at(watch.now + 0.23, 0.05)
    watch.run(2.5)
    assert watch.output.split() == [b"pressed"]
    watch.send(b"\x03")
    watch.run(0.3)
    taken = len(watch.sampled_at)
    watch.run(0.3)
    assert b"KeyboardInterrupt" in watch.output and len(watch.sampled_at) == taken
    assert max(watch.sampling.stored) < PORTS_RAM


def test_with_the_radio_on_a_client_gets_the_rate_and_every_sample():
    watch = tapped(flashed(radio=True))
    assert watch.bluetooth.advertisement == b"\x0f\x09wristrate A1B2\x02\x01\x06\x03\x03\x0d\x18"
    client = Client(watch, MEASUREMENT, EVENTS_UUID, SAMPLES_UUID)
    watch.run(20, until=lambda: watch.off)
    assert_a_whole_reading(watch, parting_s=0.3)

    saved = transcribed(client)
    assert saved.ended and not saved.gaps and not saved.lost and saved.settings["radio"]
    # The file begins once its header has come, which takes over a second on this link.
    received = saved.codes(SAMPLE_HZ, 7 * SAMPLE_HZ)
    assert received.min() >= LOWEST_CODE
    assert received.tobytes() in watch.codes.tobytes()
    assert {each.heart_rate for each in heard(client)} == {0} | {r.bpm for r in saved.readings}
    assert intervals_heard(client)[-8:] == list(np.diff(saved.beats)[-8:])


def test_with_every_part_but_the_recorder_it_runs_with_the_heap_locked():
    program = (
        "import micropython\n"
        "from wristrate.settings import Settings\n"
        "from wristrate.watch import Watch\n"
        "from wristrate_board import Hardware\n"
        "watch = Watch(Hardware(), Settings(radio=True, computer=True, blank_ms=4000))\n"
        "watch.start()\n"
        "micropython.heap_lock()\n"
        "for _ in range(65):\n"
        "    watch.step()\n"
        "print('nothing allocated')\n"
    )
    watch = NrfWatch(flashed() | CONSOLE | {"main.py": program.encode()}, pulse(), usb=True)
    watch.run(4, until=lambda: watch.started)
    watch.run(0.5)
    client = Client(watch, MEASUREMENT, EVENTS_UUID, SAMPLES_UUID)
    watch.run(8, until=lambda: b"\n" in watch.output)
    assert watch.output.startswith(b"nothing allocated")
    assert transcribed(client).readings


def test_a_hundred_lost_links_neither_hang_it_nor_cost_a_sample():
    watch = tapped(flashed(radio=True))
    stack = watch.bluetooth
    for visit in range(100):
        watch.run(0.2, until=lambda: stack.advertising)
        stack.connect()
        for characteristic in stack.characteristics.values():
            if characteristic.subscribable:
                stack.subscribe(characteristic.handle)
        # Long enough, now and then, for packets to be queued and lost.
        watch.run(0.11 if visit % 4 == 0 else 0.001)
        stack.drop()
    watch.run(20, until=lambda: watch.off)
    assert_a_whole_reading(watch)


def test_flash_with_the_radio_in_use_and_then_a_reading_with_no_hard_reset(capsys):
    # So many that the new pack fits only the ROM partition.
    users = {"recordings/00001.wrr": bytes(46_000), **CONSOLE}
    stale = {"wristrate/retired.mpy": b"old"}
    watch = NrfWatch(flashed(radio=True) | stale | users, pulse(), usb=True)
    watch.run(2)
    watch.press_at(watch.now)
    watch.run(1.5)
    assert watch.bluetooth.advertising
    resets = watch.resets
    with serve(watch) as port:
        assert main(["flash", "--port", port, "--set", "computer=true"]) == 0
    said = capsys.readouterr().out
    assert "xiao_nrf52840" in said and "anyone near can connect" in said
    files = watch.files()
    assert json.loads(files.pop("settings.json")) == {"radio": True, "computer": True}
    assert files == with_header_only(flashed()) | users

    watch.press_at(watch.now + 0.5)
    watch.run(3, until=lambda: watch.bluetooth.advertising)
    client = Client(watch, MEASUREMENT)
    watch.run(2.5)
    assert len(client.packets) >= 2
    assert watch.resets == resets and watch.softdevice.crystal_requested


def test_recording_to_the_chips_own_flash_costs_the_radio_no_sample_and_no_interval():
    watch = NrfWatch(flashed(record=True, radio=True, idle_off_ms=2500), pulse())
    watch.flash_chip = None
    watch.tap()
    watch.run(3, until=lambda: watch.bluetooth.advertising)
    client = Client(watch, MEASUREMENT)
    watch.run(20, until=lambda: watch.off)
    saved = Contents(watch.files()["recordings/00001.wrr"], "recording")
    assert saved.ended and not saved.lost
    assert saved.length / SAMPLE_HZ == pytest.approx(watch.now - watch.started / 1e6, abs=1)
    codes = saved.codes(SAMPLE_HZ, len(watch.codes))
    assert np.array_equal(codes, watch.codes[SAMPLE_HZ:])
    intervals = intervals_heard(client)
    assert len(intervals) >= 8 and intervals == list(np.diff(saved.beats)[-len(intervals) :])
