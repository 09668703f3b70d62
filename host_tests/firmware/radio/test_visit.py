"""The stored readings, the clock and the settings by radio, on unix MicroPython."""

import io
import json
import random
import struct
from hashlib import sha256
from types import SimpleNamespace

import pytest

from recorded_watch import CIRCUIT
from visited_watch import DONE, REFUSED, REPLY, Client, pulse, recording, stored, watch_holding
from wristrate.board.link import SENT
from wristrate.radio.packing import packed
from wristrate.radio.requests import Requests
from wristrate.settings import NUMBERS, SWITCHES, Settings
from wristrate.watch import Watch
from wristrate_simulator.board import SimulatedBoard
from wristrate_tools.formats import wrr
from wristrate_tools.playback.engine import has_micropython

pytestmark = pytest.mark.skipif(not has_micropython(), reason="needs MicroPython's unix port")

START = "2026-03-04T05:06:07"
ENTRY = struct.Struct("<HIHHB6s3s")
PLACES = {name: place for place, name in enumerate([row[0] for row in NUMBERS] + list(SWITCHES))}


@pytest.fixture
def near(tmp_path):
    """A client near a watch that has just been woken."""
    watches = []

    def make(files=None, interval_ms=10, **options):
        files = [recording(4, START)] if files is None else files
        watches.append(watch_holding(tmp_path, files, **options))
        return Client(watches[-1], interval_ms)

    yield make
    for watch in watches:
        watch.stop()


@pytest.fixture
def admitted(near):
    return lambda *files, **options: near(*files, **options).long_press().connect()


def every_request():
    """One of each kind, all of which would be granted."""
    proof = sha256(recording(4, START)).digest()[:16]
    return [
        (b"L", ""),
        (b"H", ""),
        (b"R", "HIH", 1, 0, 40),
        (b"P", "HIH", 1, 0, 0),
        (b"D", "H", 1),
        (b"G", ""),
        (b"T", "H5B", 2026, 1, 2, 3, 4, 5),
        (b"S", "Bi", PLACES["record"], 1),
        (b"X", "H16s", 1, proof),
    ]


def assert_shut_out(client):
    before = stored(client.watch)
    assert client.access() == b"\x00"
    for request in every_request():
        client.send(*request)
        client.wait(0.2)
        assert not client.heard
    assert stored(client.watch) == before


def listed(client):
    status, body = client.ask(b"L")
    assert status == DONE
    return list(ENTRY.iter_unpack(body))


def test_after_the_long_press_every_request_is_granted(admitted):
    client = admitted()
    assert client.access() == b"\x01"
    assert {client.ask(*request)[0] for request in every_request()} == {DONE}


def test_during_a_reading_a_client_gets_nothing_and_changes_nothing(near):
    client = near(clock_chip=True, readings=2).connect()
    assert_shut_out(client)
    client.wait(15)
    assert b'"start"' not in client.watch.file and client.watch.file.count(wrr.START) == 2


@pytest.mark.parametrize("seconds", [0.1, 2.5, 7])
def test_a_short_press_or_a_stuck_button_lets_nobody_in(near, seconds):
    client = near(continuous=True)
    client.watch.hold_button(seconds)
    client.wait(1)
    assert_shut_out(client.connect())
    assert client.watch.text != "Phon"


def test_a_client_from_before_the_press_is_turned_away_with_what_it_wrote(near):
    client = near().connect()
    before = stored(client.watch)
    client.send(*every_request()[-1])
    client.long_press()
    assert client.stack.connection is None
    client.connect().wait(1)
    assert not client.heard and stored(client.watch) == before


def test_one_that_is_slow_to_leave_gets_nothing_meanwhile(near, monkeypatch):
    client = near().connect()
    monkeypatch.setattr(client.stack, "disconnect", lambda *_: 0)
    client.long_press()
    assert client.watch.text == "Phon"
    assert_shut_out(client)


def test_the_display_shows_the_wait_and_then_the_visit(near):
    def frames():
        for _ in range(12):
            client.wait(0.1)
            yield client.watch.text, client.watch.colon

    client = near().long_press()
    assert set(frames()) == {("Phon", True), ("Phon", False)}
    client.connect().wait(0.2)
    assert set(frames()) == {("Phon", True)}


def test_a_minute_after_the_press_nobody_can_connect(near):
    client = near().long_press()
    client.wait(58)
    assert client.stack.advertising
    client.wait(3)
    assert client.watch.off and not client.stack.advertising


def test_a_visit_outlasts_the_minute_but_nobody_can_follow_it(admitted):
    client = admitted()
    client.wait(61)
    assert client.ask(b"L")[0] == DONE
    client.stack.drop()
    for _ in range(5):
        client.wait(0.1)
        assert not client.stack.advertising
    assert client.watch.off


def test_the_next_reading_is_shut_again(admitted):
    client = admitted(readings=2)
    client.ask(b"R", "HIH", 1, 0, 40)
    client.watch.hold_button(0.1)
    client.wait(1)
    client.connect()
    assert client.stack.read(client.handles[REPLY]) is None
    assert_shut_out(client)


@pytest.mark.parametrize("cause", ["press", "flat cell", "silence"])
def test_what_ends_a_visit(admitted, cause):
    client = admitted()
    if cause == "press":
        client.watch.hold_button(0.1)
    elif cause == "flat cell":
        client.watch.battery_mv = 3300
    else:
        client.wait(298)
        assert client.ask(b"L")[0] == DONE
        client.wait(299)
        assert not client.watch.off
    client.wait(3)
    assert client.watch.off and client.stack.connection is None


def test_a_flat_cell_is_named_on_the_glass(admitted):
    client = admitted()
    client.watch.battery_mv = 3300
    client.wait(1)
    assert client.watch.text == "bAtt"


def test_no_battery_setting_ends_the_visit_of_a_cell_with_charge(admitted):
    assert admitted(battery_low_mv=4500).ask(b"L")[0] == DONE


def test_with_only_phone_nothing_is_on_the_air_but_in_a_visit(near):
    client = near(codes=pulse(40), radio=False, phone=True, readings=2)
    client.wait(10)
    assert not client.stack.services and client.stack.advertisement is None
    client.long_press().connect()
    assert {client.ask(*request)[0] for request in every_request()} == {DONE}
    client.watch.hold_button(0.1)
    for _ in range(100):
        client.wait(0.1)
        assert not client.stack.advertising and not client.watch.off
    assert client.stack.connection is None


def test_a_request_is_done_once_by_a_stack_that_ignores_a_value_of_no_length(admitted, monkeypatch):
    client = admitted()
    set_value = client.stack.set_value
    monkeypatch.setattr(
        client.stack, "set_value", lambda handle, value: set_value(handle, value) if value else 0
    )
    assert client.ask(b"D", "H", 1)[0] == DONE
    client.wait(1)
    assert not client.heard


def test_the_longer_list_adds_each_headline_to_the_same_entries(admitted):
    whole = recording(30, START)
    (chunk,) = [each for each in wrr.chunks(whole) if each.kind == b"L"]
    client = admitted([whole, whole[: chunk.start] + whole[chunk.stop :], whole[:5000], b""])
    entries, headlines = zip(*struct.iter_unpack("20s6s", client.ask(b"H")[1]), strict=True)
    assert b"".join(entries) == client.ask(b"L")[1]
    assert headlines == (bytes(6), bytes(6), bytes(6), chunk.body) and chunk.body[0]


def test_the_list_gives_each_readings_summary_newest_first(admitted):
    whole = recording(30, START)
    outcome = wrr.Contents(whole, "whole").outcome
    first, cut, empty = reversed(listed(admitted([whole, recording(30)[:5000], b""])))
    assert outcome.result and outcome.bpm
    assert first[:6] == (1, len(whole), 30, outcome.bpm, outcome.result, bytes([26, 3, 4, 5, 6, 7]))
    assert cut[:6] == (2, 5000, 0, 0, 0, bytes(6))
    assert empty[:2] == (3, 0)


def test_readings_with_the_same_summary_are_told_apart(admitted):
    other = bytearray(recording(4))
    other[len(other) // 2 + 100] ^= 1
    second, first = listed(admitted([recording(4), other]))
    assert first[1:-1] == second[1:-1] and first[-1] != second[-1]


def test_90_readings_are_listed_in_three_seconds(admitted):
    client = admitted([recording(4, START)] * 90, interval_ms=30)
    began = client.elapsed_ms
    assert [entry[0] for entry in listed(client)] == list(range(90, 0, -1))
    print(f"listed in {client.elapsed_ms - began} ms")
    assert client.elapsed_ms - began <= 3000


def test_30_s_is_copied_and_verified_in_under_30_s_at_a_packet_in_30_ms(admitted):
    file = recording(30, START)
    client = admitted([file], interval_ms=30)
    began, copy = client.elapsed_ms, b""
    while len(copy) < len(file):
        copy += client.ask(b"R", "HIH", 1, len(copy), 8192)[1]
    assert (copy, client.ask(b"D", "H", 1)) == (file, (DONE, sha256(file).digest()))
    print(f"{len(file)} bytes in {client.elapsed_ms - began} ms")
    assert client.elapsed_ms - began < 30_000


@pytest.mark.parametrize("seconds", [30, 33])
def test_a_reading_is_copied_packed_and_verified_in_15_s_at_a_packet_in_30_ms(admitted, seconds):
    file = recording(seconds, START)
    client = admitted([file], interval_ms=30)
    began = client.elapsed_ms
    body = b"".join(packed(io.BytesIO(file), len(file)))
    client.send(b"P", "HIH", 1, 0, 32768)
    while len(b"".join(client.heard[1:])) < len(body) and client.elapsed_ms < 60_000:
        client.wait(0.1)
    assert client.heard[0][1:] == struct.pack("<BI", DONE, len(file))
    assert b"".join(client.heard[1:]) == body
    assert client.ask(b"D", "H", 1) == (DONE, sha256(file).digest())
    print(f"{len(file)} bytes, packed to {len(body)}, in {client.elapsed_ms - began} ms")
    assert client.elapsed_ms - began <= 15_000


def test_a_dropped_link_resumes_and_the_next_client_gets_none_of_the_old_reply(admitted):
    file = recording(4, START)
    client = admitted()
    client.send(b"R", "HIH", 1, 0, 8192)
    client.wait(0.5)
    part = b"".join(client.heard[1:])
    client.heard.clear()
    client.stack.drop()
    client.wait(0.1)
    client.connect().wait(0.5)
    assert 0 < len(part) < len(file) and not client.heard
    assert part + client.ask(b"R", "HIH", 1, len(part), 8192)[1] == file


def test_only_the_proof_of_a_whole_copy_removes_a_reading(admitted):
    file = recording(30)
    client = admitted([file, file])
    for wrong in (file[:-1], file[:-1] + b"?", b""):
        status, reason = client.ask(b"X", "H16s", 1, sha256(wrong).digest())
        assert (status, reason) == (REFUSED, b"the copy differs from the reading")
    assert len(listed(client)) == 2
    assert client.ask(b"X", "H16s", 1, sha256(file).digest()) == (DONE, b"")
    assert set(stored(client.watch)) == {"00002.wrr", "settings.json"}
    assert client.ask(b"D", "H", 1) == (REFUSED, b"it has no such reading")


def test_a_file_that_fails_is_refused_and_hides_no_other(admitted):
    client = admitted([recording(4), recording(4)])
    (client.watch.folder / "recordings" / "00002.wrr").unlink()
    assert [entry[:2] for entry in listed(client)] == [(2, 0), (1, len(recording(4)))]
    status, reason = client.ask(b"R", "HIH", 2, 0, 100)
    assert status == REFUSED and reason.startswith(b"its storage failed")


def test_the_clock_and_the_settings_reach_the_next_recording(admitted):
    client = admitted([], codes=pulse(30), clock_chip=True, readings=2)
    assert client.ask(b"T", "H5B", 2028, 2, 29, 23, 58, 0) == (DONE, b"\x01")
    assert client.ask(b"S", "Bi", PLACES["record"], 1)[0] == DONE
    assert client.ask(b"S", "Bi", PLACES["blank_ms"], 4000)[0] == DONE
    rows = json.loads(client.ask(b"G")[1])
    assert rows[PLACES["blank_ms"]] == ["blank_ms", 4000, 1000, 60_000]
    assert rows[PLACES["record"]] == ["record", True]
    client.watch.hold_button(0.1)
    client.wait(45)
    contents = wrr.Contents(stored(client.watch)["00001.wrr"], "next")
    assert contents.start.isoformat().startswith("2028-02-29T23:58:0")
    assert (contents.settings["blank_ms"], contents.settings["radio"]) == (4000, True)


def test_a_part_that_an_older_micropython_has_no_room_for_is_refused(tmp_path, monkeypatch):
    older = SimpleNamespace(platform="nrf", implementation=SimpleNamespace(version=(1, 27, 0, "")))
    monkeypatch.setattr("wristrate.radio.requests.sys", older)
    monkeypatch.chdir(tmp_path)
    for name, status in [("guided", REFUSED), ("computer", REFUSED), ("record", DONE)]:
        request = struct.pack("<BcBi", 1, b"S", PLACES[name], 1)
        assert next(Requests(None, None).answer(request, len(request)))[1] == status
    assert (tmp_path / "settings.json").read_text() == '{"record": true}'


@pytest.mark.parametrize("end", ["lowest", "highest"])
def test_the_long_press_works_with_every_setting_at_an_end_of_its_range(admitted, end):
    settings = {name: high if end == "highest" else low for name, _, low, high in NUMBERS}
    if end == "highest":
        # The page takes no more than this for the battery.
        settings |= dict.fromkeys(SWITCHES, True) | {"battery_low_mv": 3700}
    assert admitted(**settings).ask(b"L")[0] == DONE


def test_a_watch_with_no_clock_says_so(admitted):
    assert admitted().ask(b"T", "H5B", 2026, 1, 2, 3, 4, 5) == (DONE, b"\x00")


def test_wrong_values_are_refused_and_change_nothing(admitted):
    client = admitted(clock_chip=True)
    before = stored(client.watch)
    for request, reason in [
        ((b"S", "Bi", PLACES["blank_ms"], 999), b"blank_ms must be a whole number from 1000"),
        ((b"S", "Bi", PLACES["blank_ms"], -(2**31)), b"blank_ms must be a whole number"),
        ((b"S", "Bi", PLACES["blank_ms"], 40_000), b"untrusted_off_ms must be longer"),
        ((b"S", "Bi", PLACES["record"], 2), b"not a setting"),
        ((b"S", "Bi", len(PLACES), 1), b"not a setting"),
        ((b"T", "H5B", 2026, 2, 29, 0, 0, 0), b"must be a real one"),
        ((b"T", "H5B", 1970, 1, 1, 0, 0, 0), b"must be a real one"),
        ((b"R", "HIH", 1, 2**32 - 1, 1), b"beyond the reading's end"),
        ((b"R", "HIH", 2, 0, 1), b"no such reading"),
        ((b"P", "HIH", 1, 2**32 - 1, 1), b"beyond the reading's end"),
        ((b"P", "HIH", 2, 0, 1), b"no such reading"),
    ]:
        status, body = client.ask(*request)
        assert status == REFUSED and reason in body
    assert stored(client.watch) == before


def test_a_request_of_any_other_length_or_letter_is_refused(admitted):
    client = admitted()
    before = stored(client.watch)
    chance = random.Random(1)
    wrong = [b"\x07" + bytes([letter]) for letter in b"\x00\xfflZ"]
    for letter, layout, *values in every_request():
        right = struct.pack(f"<Bc{layout}", 7, letter, *values)
        padded = right + chance.randbytes(20)
        wrong += [padded[:size] for size in range(1, 21) if size != len(right)]
    for request in wrong:
        assert not client.write(request)
        assert client.reply(7) == (REFUSED, b"that is not a request")
    assert stored(client.watch) == before


def test_an_oversized_write_is_refused_by_the_stack_or_else_by_the_watch(admitted):
    client = admitted()
    before = stored(client.watch)
    letter, layout, *values = every_request()[-1]
    oversized = struct.pack(f"<Bc{layout}", 7, letter, *values) + b"more"
    assert client.write(oversized)
    (request,) = [each for each in client.stack.characteristics.values() if each.writable]
    request.value = oversized
    assert client.reply(7) == (REFUSED, b"that is not a request")
    assert stored(client.watch) == before


class OneWayLink:
    """The five methods, and no `receive`."""

    poll = store = close = connected = lambda *_: None
    notify = lambda *_: SENT  # noqa: E731


def test_on_a_link_that_cannot_receive_a_long_press_is_only_a_press():
    board = SimulatedBoard(CIRCUIT, lambda block: None)
    board.open_radio = lambda name, services: OneWayLink()
    watch = Watch(board, Settings(radio=True))
    watch.start()
    board.press()
    for block in range(50):
        board.held = block < 35
        assert watch.step() and board.lcd.text() != "Phon"
