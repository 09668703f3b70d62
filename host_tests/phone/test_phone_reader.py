"""The page's reader, unpacker, filter and words, each held to its Python counterpart."""

import base64
import io
import json
import random
import struct
import zlib
from pathlib import Path

import numpy as np
import pytest

from phone_in_chromium import serving
from recorded_watch import encoded
from visited_watch import pulse, recording
from wristrate.detector.rate import HIGHEST_BPM, LOWEST_BPM
from wristrate.radio.packing import packed
from wristrate.sampling import LEAD_OFF, LOST, SAMPLE_HZ
from wristrate_tools.errors import UserError
from wristrate_tools.formats import wrr
from wristrate_tools.playback.headlines import WORDINGS
from wristrate_tools.playback.results import BY_CODE
from wristrate_tools.report.cleaning import cleaned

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
            const codes = [...read.codes(0, most)];
            return { ...read, headline: read.headline, kinds: [...read.kinds], codes };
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
        "headline": read.headline
        and dict(zip(("code", "bpm", "qrsMs", "pWave"), read.headline, strict=True)),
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
        kind = bytes([chance.choice(b"SSSBRCKLOHEZa")])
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


def wordings(page, readings):
    script = "async readings => readings.map((await import('./headlines.js')).wordingOf)"
    return page.evaluate(script, readings)


def test_each_headline_has_the_tables_words_at_both_ends_of_its_rates(script_page):
    cases = [
        (row, bpm) for row in WORDINGS if row.code for bpm in (row.lowest_bpm, row.highest_bpm)
    ]
    readings = [{"headline": {"code": row.code, "bpm": bpm or None}} for row, bpm in cases]
    for (row, _), found in zip(cases, wordings(script_page, readings), strict=True):
        assert (found["title"], found["meaning"]) == (row.title, row.meaning)
        assert found["advice"].endswith(row.advice)


def test_only_the_headline_regular_is_called_regular(script_page):
    readings = [{"result": code} for code in (*BY_CODE, 0, 6, 200)]
    readings += [{"result": 1, "headline": {"code": 200}}]
    found = wordings(script_page, readings)
    assert [each["title"] for each in found] == [
        "Even pace",
        *(row.title for row in WORDINGS if row.code in BY_CODE and row.code != 1),
        *["No result"] * 3,
        "Unknown result",
    ]
    assert not found[0]["advice"] and "regular" not in {each["style"] for each in found}


def test_any_bytes_that_the_watch_packs_are_unpacked_the_same(script_page):
    chance, whole = random.Random(3), recording(4, "2026-03-04T05:06:07")
    gappy = pulse(4)
    gappy[100:400], gappy[500:511], gappy[700:800:2] = LEAD_OFF, LOST, 0xFFF0
    files = [whole, encoded(gappy)[0], b"", b"\xa5" * 700, chance.randbytes(999)]
    files += [whole[chance.randrange(999) : -chance.randrange(1, 999)] for _ in range(10)]
    files += [whole[:900] + chance.randbytes(3) + whole[900:]]
    for sample in (0, 2**24 - 1, 2**24):
        bodies = [chance.randbytes(size) for size in (2, 250, 254)] + [
            b"\0\0\xff\xff" * 60 + b"\0\0"
        ]
        files += [b"".join(wrr.encode(k, sample, body) for k in (b"S", b"Z") for body in bodies)]
    script = """async bodies => {
        const { Unpacker } = await import("./unpacker.js");
        return bodies.map(body => {
            const unpacker = new Unpacker();
            const packets = body.match(/.{1,40}/g) ?? [];
            const bytesOf = hex => Uint8Array.from(hex.match(/../g), pair => parseInt(pair, 16));
            const bytes = packets.flatMap(each => [...unpacker.take(bytesOf(each))]);
            return btoa(String.fromCharCode(...bytes));
        });
    }"""
    bodies = [b"".join(packed(io.BytesIO(file + b"more"), len(file))).hex() for file in files]
    assert [base64.b64decode(each) for each in script_page.evaluate(script, bodies)] == files


@pytest.mark.parametrize(("mains_hz", "count"), [(50.2, 5000), (59.9, 3111), (50, 3)])
def test_hum_and_wander_are_taken_out_as_in_the_report(script_page, mains_hz, count):
    t = np.arange(count) / SAMPLE_HZ
    millivolts = pulse(20)[:count] / 65536 * 3 + 0.5 * np.sin(2 * np.pi * 0.2 * t)
    millivolts += sum(0.3 / n * np.sin(2 * np.pi * n * mains_hz * t) for n in (1, 2, 3))
    millivolts[900:1400] = millivolts[2000:2001] = np.nan
    script = """async text => {
        const values = Float64Array.from(text.split(" "), Number);
        return (await import("./cleaning.js")).cleaned(values).join(" ");
    }"""
    found = script_page.evaluate(script, " ".join(map(str, millivolts))).split()
    wanted = cleaned(millivolts, SAMPLE_HZ)
    assert np.array(found, float) == pytest.approx(wanted, abs=1e-6, nan_ok=True)
