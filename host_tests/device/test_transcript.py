"""The radio's packets, made into a .wrr file."""

import json
import struct

import numpy as np
import pytest

from wristrate.sampling import LOST
from wristrate_tools.device.transcript import Transcript
from wristrate_tools.formats import wrr

FACTS = {"front_end": {"span_uv": 3000, "highpass_mhz": 426, "calibrated": True}, "settings": {}}
HEADER = wrr.encode(wrr.HEADER, 0, json.dumps(FACTS).encode().ljust(102))


@pytest.fixture
def pieces():
    return []


@pytest.fixture
def transcript(pieces):
    made = Transcript(lambda data, _: pieces.append(data))
    for start in range(0, len(HEADER), 20):
        made.take_events(HEADER[start : start + 20])
    return made


def packet(counter, codes):
    return struct.pack(f"<{len(codes) + 1}H", counter % 65536, *codes)


def test_any_losses_are_gaps_in_their_places_however_often_the_counter_wraps(transcript, pieces):
    random = np.random.default_rng(0)
    codes = random.integers(2, 65536, 9 * 16_000)
    kept = random.random(16_000) > 0.05
    kept[0] = True
    origin = 1_000_000
    for at in 9 * np.flatnonzero(kept):
        transcript.take_samples(packet(origin + at, codes[at : at + 9]))
    transcript.take_events(wrr.encode(wrr.BEAT, origin + len(codes) - 100, bytes(2)))
    transcript.take_events(wrr.encode(wrr.END, origin + len(codes), bytes(2)))
    saved = wrr.Contents(b"".join(pieces), "radio")
    assert np.array_equal(saved.codes(0, saved.length), np.where(np.repeat(kept, 9), codes, LOST))
    assert (saved.beats, saved.ended, saved.damaged_bytes) == ([len(codes) - 100], True, 0)


def test_malformed_and_repeated_packets_change_nothing(transcript, pieces):
    transcript.take_samples(packet(7, [10, 11]))
    for bad in (b"", b"\x09", b"\x09\x00", b"\x09\x00\x01", packet(7, [99, 99])):
        transcript.take_samples(bad)
    beat = wrr.encode(wrr.BEAT, 8, bytes(2))
    transcript.take_events(beat[:7] + beat + wrr.encode(wrr.BEAT, 6, bytes(2)))
    transcript.take_samples(packet(9, [12, 13]))
    transcript.end()
    saved = wrr.Contents(b"".join(pieces), "radio")
    assert (list(saved.codes(0, 9)), saved.beats) == ([10, 11, 12, 13], [1])


def test_without_samples_there_is_no_file(transcript, pieces):
    transcript.take_events(wrr.encode(wrr.END, 3000, bytes(2)))
    assert transcript.ended and not pieces
