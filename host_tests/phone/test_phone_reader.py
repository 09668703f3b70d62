"""The page's reader of .wrr, held to the Python one on the same files."""

import base64
import json
import random
import struct
import zlib
from pathlib import Path

import pytest

from phone_in_chromium import serving
from recorded_watch import encoded
from visited_watch import pulse, recording
from wristrate.detector.rate import HIGHEST_BPM, LOWEST_BPM
from wristrate.sampling import LEAD_OFF, LOST
from wristrate_tools.errors import UserError
from wristrate_tools.formats import wrr
from wristrate_tools.playback.results import BY_CODE

pytest_plugins = ["chromium_page"]

MOST_SAMPLES = 3000
KINDS = ("normal", "ventricular", "unknown")
CIRCUIT = {"span_uv": 4000, "highpass_mhz": 50, "calibrated": True}
# JSON both ways, which is much quicker than Playwright's own packing.
READ_EACH = """async ([files, most]) => {
    const { readFile } = await import("./wrr.js");
    return JSON.stringify(files.map(text => {
        try {
            const read = readFile(Uint8Array.from(atob(text), c => c.charCodeAt(0)), "");
            return { ...read, kinds: [...read.kinds], codes: [...read.codes(0, most)] };
        } catch (error) {
            if (error.constructor !== Error) throw error;
            return error.message.includes("version") ? "newer" : "other";
        }
    }));
}"""


@pytest.fixture(scope="module")
def script_page(checked_page):
    with serving() as server, checked_page(service_workers="block") as page:
        page.goto(server.url)
        yield page


@pytest.fixture
def assert_alike(script_page):
    def check(files):
        texts = [base64.b64encode(data).decode() for data in files]
        found = json.loads(script_page.evaluate(READ_EACH, [texts, MOST_SAMPLES]))
        for data, theirs in zip(files, found, strict=True):
            assert theirs == read_in_python(data), data[:300]
        return found

    return check


def read_in_python(data):
    try:
        read = wrr.Contents(data, "")
    except UserError as error:
        return "newer" if "version" in str(error) else "other"
    circuit = read.front_end
    outcome = read.outcome and read.outcome._asdict()
    if outcome:
        outcome["rmssdMs"] = outcome.pop("rmssd_ms")
    return {
        "frontEnd": circuit and {"spanUv": circuit.span_uv, "calibrated": circuit.calibrated},
        "start": read.start and read.start.isoformat(),
        "beats": read.beats,
        "kinds": [
            [at, {"kind": KINDS[min(kind, 2)], "early": early}]
            for at, (kind, early) in read.kinds.items()
        ],
        "readings": [
            {"sample": at, "bpm": bpm, "verdict": why} for at, bpm, why, _ in read.readings
        ],
        "outcome": outcome,
        "length": read.length,
        "ended": read.ended,
        "lost": read.lost,
        "gaps": [[gap.start, gap.stop] for gap in read.gaps],
        "damagedBytes": read.damaged_bytes,
        "trailingBytes": read.trailing_bytes,
        "codes": read.codes(0, MOST_SAMPLES).tolist(),
    }


def with_header(facts):
    text = facts if isinstance(facts, bytes) else json.dumps(facts).encode()
    return wrr.START + wrr.encode(wrr.HEADER, 0, text + b" " * ((2 - len(text)) % 4))


def test_the_firmwares_files_and_the_released_one(assert_alike):
    released = json.loads(
        (Path(__file__).parents[1] / "released" / "files-22fc9e5.json").read_text()
    )
    gappy = pulse(8)
    gappy[500:600], gappy[900:911] = LEAD_OFF, LOST
    files = [
        zlib.decompress(base64.b64decode(released["00001.wrr, deflated"])),
        encoded(gappy)[0],
        recording(30, "2026-03-04T05:06:07"),
    ]
    old, with_gaps, new = assert_alike(files)
    assert (old["beats"], with_gaps["lost"]) == (released["beats"], 11)
    assert new["start"] and new["kinds"] and new["outcome"]["result"]


def test_damaged_files(assert_alike):
    whole, chance = recording(4, "2026-03-04T05:06:07"), random.Random(1)
    files = [whole[:size] for size in (*range(12), *range(len(whole) - 40, len(whole)))]
    files += [whole + whole, whole + b"....", wrr.MAGIC + b"\x02\x00", wrr.MAGIC + b"\x00\x00"]
    for _ in range(200):
        data = bytearray(whole)
        for _ in range(chance.randint(1, 3)):
            at, size = chance.randrange(len(data)), chance.choice([1, 4, 30, 600])
            source = chance.randrange(len(data))
            fillings = [
                b"",
                b"." * size,
                b"\xff" * size,
                chance.randbytes(size),
                data[source:][:size],
            ]
            data[at : at + chance.choice([0, size])] = chance.choice(fillings)
        files.append(bytes(data))
    found = [each for each in assert_alike(files) if isinstance(each, dict)]
    assert all(sum(bool(each[sign]) for each in found) > 20 for sign in ("gaps", "damagedBytes"))


def test_sound_chunks_of_any_kind_size_and_order(assert_alike):
    chance = random.Random(2)

    def chunk():
        kind = bytes([chance.choice(b"SSSBRCKOHEZa")])
        sample = chance.choice([chance.randrange(40), chance.randrange(40), 2**32 - 1])
        return wrr.encode(kind, sample, chance.randbytes(chance.choice([2, 6, 14, 18, 2042])))

    files = [wrr.START + b"".join(chunk() for _ in range(8)) for _ in range(100)]
    assert_alike(
        [*files, wrr.START + wrr.encode(b"O", 0, struct.pack("<2B6H", 9, 1, *[65535] * 6))]
    )


def test_odd_headers(assert_alike):
    starts = ["2028-02-29T23:59:59", "2026-02-29T00:00:00", "2026-01-01T24:00:00", "2026-01-01"]
    starts += ["0000-01-01T00:00:00", "2026-01-01T00:00:00Z", "2026-01-01T00:00:60", 5, None]
    starts += [["2026-01-01T00:00:00"]]
    circuits = [CIRCUIT | {"span_uv": span} for span in (0, 1.5, 20_000, 20_001, "x", None)]
    circuits += [{name: CIRCUIT[name] for name in CIRCUIT if name != gone} for gone in CIRCUIT]
    headers = [b"", b"\xff", b"[]", b"null", b"{}", {"front_end": CIRCUIT}, {"settings": {"a": 1}}]
    headers += [{"front_end": CIRCUIT, "settings": settings} for settings in (None, 3, "ab")]
    headers += [{"front_end": CIRCUIT, "settings": {}, "start": start} for start in starts]
    headers += [{"front_end": circuit, "settings": {"a": 1}} for circuit in [*circuits, None]]
    assert_alike([with_header(header) for header in headers])


def test_a_rate_is_shown_as_the_display_has_it(script_page):
    rates = [0, LOWEST_BPM - 1, LOWEST_BPM, HIGHEST_BPM, HIGHEST_BPM + 1]
    script = "async rates => rates.map((await import('./words.js')).rateText)"
    assert script_page.evaluate(script, rates) == ["– –", "Lo", *map(str, rates[2:4]), "Hi"]


def test_each_result_has_the_reports_name(script_page):
    script = "async codes => codes.map((await import('./words.js')).resultOf)"
    results = script_page.evaluate(script, [*BY_CODE, 0, 200])
    assert [each["title"].lower() for each in results] == [*BY_CODE.values(), *["no result"] * 2]
