"""The .wrr format: what version 1 is, and what damage costs."""

import io
import random
import shutil
import struct
import subprocess
import sys
from binascii import crc_hqx
from datetime import datetime
from pathlib import Path
from types import SimpleNamespace
from zipfile import ZipFile

import numpy as np
import pytest

from recorded_watch import MemoryEncoder, encoded, real_codes, run, watch_fed
from wristrate.board.clock import set_time
from wristrate.computer.headlines import IRREGULAR
from wristrate.detector import quality
from wristrate.listener import Tally
from wristrate.sampling import LEAD_OFF, LOST
from wristrate_tools.errors import UserError
from wristrate_tools.formats import wrr
from wristrate_tools.playback.analysis import analyze
from wristrate_tools.playback.replay import replay
from wristrate_tools.readers.watch_file import open_watch_file

# Never change these bytes: they stand for every version 1 file that users hold.
VERSION_1 = (
    b"\x89WRR\r\n\x01\x00"
    b"\xa5H\x64\x00\x00\x00\x00\x00"
    b'{"front_end": {"span_uv": 4000, "highpass_mhz": 50, "calibrated": true}, "settings": {}}  '
    b"\x68\xa9"
) + bytes.fromhex(
    "a553 1400 00000000  0080 00c0 0000 0100 0040        d154"  # five samples
    "a542 0c00 01000000  c800                            24ac"  # a beat
    "2e2e 2e2e"  # padding
    "a552 1000 05000000  4d00 0000 983a                  95f4"  # a reading
    "a543 1800 05000000  70110100 02000000 01000000 88ff ea11"  # the computer's results
    "a55a 0c00 05000000  0102                            0a5c"  # a kind from a later release
    "a553 0c00 05000000  00a0                            4f38"  # one more sample
    "a545 0c00 06000000  0000                            334a"  # the end
)


@pytest.fixture
def opened(tmp_path):
    def open_bytes(data):
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.wrr"
        path.write_bytes(data)
        return open_watch_file(path)

    return open_bytes


@pytest.fixture(scope="module")
def reading():
    """A real reading with a lead-off and lost samples, whose last chunk is part full."""
    codes = real_codes()[:5075].copy()
    codes[2000:2100] = LEAD_OFF
    codes[3010:3021] = LOST
    return encoded(codes)


def chunk(kind, sample, body):
    covered = struct.pack("<BcHI", 0xA5, kind, len(body) + 10, sample) + body
    return covered + struct.pack("<H", crc_hqx(covered, 0xFFFF))


def test_a_version_1_file_opens(opened):
    recording = opened(VERSION_1)
    assert (recording.fs, recording.calibrated) == (250, True)
    assert recording.warnings == ("the watch missed 1 of its samples, which read as gaps",)
    np.testing.assert_array_equal(recording.read(0, 6), [0, 1, np.nan, np.nan, -1, 0.5])
    assert recording.digitised.read(1, 99).tolist() == [0xC000, LEAD_OFF, LOST, 0x4000, 0xA000]
    assert recording.digitised.front_end.highpass_mhz == 50
    contents = wrr.Contents(VERSION_1, "golden")
    assert contents.beats == [1]
    assert contents.readings == [(5, 77, 0, 15000)]
    assert contents.results == [(5, 70000, 2, 1, -120)]


def test_the_stored_codes_keep_their_meaning():
    assert (LEAD_OFF, LOST) == (0, 1)
    assert (quality.TRUSTED, quality.NO_CONTACT, quality.NOISE, quality.TOO_WEAK) == (0, 1, 2, 3)


def test_the_firmware_writes_the_same_bytes():
    watch = watch_fed(real_codes())
    computer = Tally()
    vars(computer).update(
        normal_count=70000, ventricular_count=2, unknown_count=1, st_uv=-120, st_valid=True
    )
    watch.listeners.append(computer)
    encoder = MemoryEncoder(watch)
    assert encoder.data.startswith(VERSION_1[:10])
    encoder.data = b""
    encoder.on_beat(SimpleNamespace(at=1, interval=200))
    encoder.on_reading(77, 0)
    computer.st_valid = False
    encoder.on_off()
    assert encoder.data == (
        bytes.fromhex("a542 0c00 01000000 c800 24ac")
        + chunk(b"R", 0, bytes.fromhex("4d00 0000 983a"))
        + chunk(b"C", 0, bytes.fromhex("70110100 02000000 01000000 88ff"))
        + chunk(b"C", 0, bytes.fromhex("70110100 02000000 01000000 0080"))
        + chunk(b"E", 0, bytes(2))
    )


@pytest.mark.parametrize("blocks", range(1, 7))
def test_any_codes_of_any_length_come_back(blocks):
    codes = np.random.default_rng(blocks).integers(1, 65536, 25 * blocks)
    contents = wrr.Contents(encoded(codes)[0], "noise")
    assert contents.codes(0, 1000).tolist() == codes.tolist()
    assert (contents.ended, contents.damaged_bytes) == (True, 0)


def test_the_file_holds_what_the_watch_saw(reading):
    data, witness = reading
    contents = wrr.Contents(data, "reading")
    assert contents.codes(0, contents.length).tolist() == witness.codes
    assert len(witness.beats) > 20
    assert contents.beats == witness.beats
    assert [each[:3] for each in contents.readings] == witness.readings


def test_it_replays_to_the_very_beats_and_readings(reading, opened):
    data, witness = reading
    recording = opened(data)
    assert recording.warnings == ("the watch missed 11 of its samples, which read as gaps",)
    analysis = analyze(recording, settings={"computer": False})
    # Analysis also reports a last beat that the watch was still weighing when it went off.
    found = [round(beat.t * 250) for beat in analysis.beats]
    assert witness.beats in (found, found[:-1])
    assert [each.bpm or 0 for each in analysis.readings] == [r[1] for r in witness.readings]
    events = [event for now, event in replay(recording) if now <= recording.duration_s]
    assert [round(e["t"] * 250) for e in events if e["event"] == "beat"] == witness.beats


def test_settings_that_change_the_beats_are_named(opened):
    data, _ = encoded(real_codes()[:250], refractory_ms=250, absolute_refractory=True, blink_ms=150)
    (warning,) = opened(data).warnings
    assert warning.endswith("only with --set refractory_ms=250 --set absolute_refractory=true")


def test_a_straying_clock_is_warned_of(opened):
    watch = watch_fed(real_codes())
    watch.board.samples_per_minute = lambda: 15_300
    encoder = MemoryEncoder(watch)
    run(watch, 1500)
    (warning,) = opened(encoder.data).warnings
    assert "2.0% too fast" in warning


def test_a_damaged_chunk_is_a_gap_with_a_warning(reading, opened):
    data, witness = reading
    target = next(c for c in wrr.chunks(data) if c.kind == wrr.SAMPLES and c.sample == 1000)
    recording = opened(data[: target.start + 40] + b"\xff" * 9 + data[target.start + 49 :])
    assert "0.5 s of samples are damaged" in recording.warnings[0]
    assert "first at 4 s" in recording.warnings[0]
    assert recording.length == len(witness.codes)
    assert np.flatnonzero(np.isnan(recording.read(0, 1500))).tolist() == list(range(1000, 1125))


def test_no_damage_gives_a_wrong_sample_or_goes_unnoticed():
    data, witness = encoded(real_codes()[:1000])
    truth, rng = np.array(witness.codes), random.Random(5)
    for at in range(wrr.START_SIZE, len(data)):
        flipped = bytes([data[at] ^ 1 << rng.randrange(8)])
        for damage in (flipped, b"", bytes([data[at]]) + flipped):
            contents = wrr.Contents(data[:at] + damage + data[at + 1 :], "damaged")
            codes = contents.codes(0, 2000)
            assert len(codes) == len(truth)
            assert set(codes[codes != truth]) <= {LOST}
            assert np.count_nonzero(codes != truth) <= 125
            assert contents.damaged_bytes or contents.trailing_bytes or b"." in damage


def test_a_cut_tail_loses_only_its_chunk():
    data, witness = encoded(real_codes()[:500])
    ends = [c.stop for c in wrr.chunks(data) if c.kind == wrr.SAMPLES]
    for size in range(wrr.START_SIZE, len(data)):
        contents = wrr.Contents(data[:size], "cut")
        whole = sum(end <= size for end in ends)
        assert contents.codes(0, 500).tolist() == witness.codes[: 125 * whole]
        assert not contents.ended


def test_a_cut_tail_is_warned_of(reading, opened):
    thirteenth = [c for c in wrr.chunks(reading[0]) if c.kind == wrr.SAMPLES][12]
    assert "cut short at 6 s" in opened(reading[0][: thirteenth.stop - 1]).warnings[0]


@pytest.mark.parametrize(
    "text",
    [b"not json", b"[]", VERSION_1[16:106].replace(b"4000", b"0"), b"[" * 1990],
    ids=["text", "list", "no span", "deep"],
)
def test_a_bad_header_costs_only_the_scale(text, opened):
    header = chunk(b"H", 0, text + b" " * ((2 - len(text)) % 4))
    recording = opened(VERSION_1[:8] + header + VERSION_1[108:])
    assert (recording.length, recording.calibrated) == (6, False)
    assert "its header is damaged" in recording.warnings[0]


def test_a_second_recording_behind_the_first_is_not_mixed_in(opened):
    recording = opened(VERSION_1 * 2)
    assert recording.length == 6
    assert "after its end" in recording.warnings[-1]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "empty"),
        (VERSION_1[:7], "does not begin"),
        (VERSION_1[:110], "no samples"),
        (VERSION_1[:6] + b"\x02" + VERSION_1[7:], "format version 2.*upgrade wristrate"),
    ],
)
def test_what_cannot_be_read_is_refused_by_name(data, message, opened):
    with pytest.raises(UserError, match=rf"0\.wrr: .*{message}"):
        opened(data)


# Nor these, which version 1 gained later: a beat's kind, and the outcome.
ADDED = chunk(b"K", 1, b"\x00\x01") + chunk(
    b"O", 6, bytes.fromhex("0201 4d00 ffff 2000 0200 0100 0300")
)


def started(text):
    header = VERSION_1[16:103] + b', "start": ' + text + b"}"
    return VERSION_1[:8] + chunk(b"H", 0, header + b" " * ((2 - len(header)) % 4)) + VERSION_1[108:]


def test_the_later_additions_are_read(opened):
    data = started(b'"2026-12-20T09:41:07"')
    assert opened(data).recorded == datetime(2026, 12, 20, 9, 41, 7)
    contents = wrr.Contents(data[:-12] + ADDED + data[-12:], "golden")
    assert contents.kinds == {1: (0, True)}
    assert contents.outcome == (2, True, 77, None, 32, 2, 1, 3)


@pytest.mark.parametrize(
    "text", [b"7", b"null", b'"2026-02-30T09:41:07"', b'"2026-12-20"', b'"2026-12-20T09:41:07Z"']
)
def test_a_start_that_is_no_date_costs_only_the_date(text, opened):
    recording = opened(started(text))
    assert (recording.recorded, recording.calibrated) == (None, True)


@pytest.fixture(scope="module")
def guided():
    """A dated reading, and its bytes, that runs on for 3 s after its conclusion."""
    watch = watch_fed(real_codes(), computer=True)
    watch.board.fit_clock()
    assert set_time(watch.board, (2026, 12, 20, 9, 41, 7))
    encoder = MemoryEncoder(watch)
    watch.start()
    for step in range(200):
        watch.step()
        if step == 171:
            encoder.on_conclusion(IRREGULAR)
            computer = watch.listeners[0]
            counts = (computer.normal_count, computer.ventricular_count, computer.unknown_count)
    watch.stop()
    return encoder.data, counts


def test_a_guided_reading_carries_its_start_and_kinds_and_ends_with_its_result(guided):
    data, counts = guided
    contents = wrr.Contents(data, "guided")
    assert contents.start == datetime(2026, 12, 20, 9, 41, 7)
    assert (contents.length, contents.ended, contents.trailing_bytes) == (4300, True, 0)
    assert [c.kind for c in wrr.chunks(data[-36:])] == [b"O", b"E"]
    assert list(contents.kinds) == contents.beats[:-1]
    kinds = [kind for kind, _ in contents.kinds.values()]
    assert counts == tuple(map(kinds.count, range(3))) == contents.outcome[4:7]
    assert contents.outcome.result == IRREGULAR
    assert contents.outcome.bpm in [reading.bpm for reading in contents.readings]


def test_a_clock_that_has_lost_the_time_gives_no_start():
    watch = watch_fed(real_codes())
    watch.board.fit_clock()
    assert b"start" not in MemoryEncoder(watch).data


@pytest.mark.parametrize("release", ["3e630c7", "22fc9e5"])
def test_the_released_readers_open_a_new_file_whole(release, guided, tmp_path):
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    command = ["git", "archive", "--format=zip", release, "firmware", "tools"]
    archive = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True)
    if archive.returncode:
        pytest.skip("this copy has no history")
    ZipFile(io.BytesIO(archive.stdout)).extractall(tmp_path)
    (tmp_path / "new.wrr").write_bytes(guided[0])
    program = (
        "import sys, pathlib; sys.path[:0] = ['firmware', 'tools']\n"
        "from wristrate_tools.readers import watch_file as old\n"
        "path = pathlib.Path('new.wrr'); file = old.load(path)\n"
        "print(hasattr(file, 'start'), old.open_watch_file(path).warnings, file.damaged_bytes)\n"
        "print(file.beats, file.codes(0, file.length).tolist())"
    )
    said = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, text=True)
    beats = wrr.Contents(guided[0], "new").beats
    assert said == f"False () 0\n{beats} {real_codes()[:4300].tolist()}\n"
