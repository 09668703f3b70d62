"""Kardia, NumPy, MATLAB and compressed files, and the kinds that are refused by name."""

import bz2
import gzip
import io
import json
import lzma
import pickle
import struct

import numpy as np
import pytest
from scipy.io import savemat

from sample_files import assert_is_the_ecg, counts, ecg, lines, open_bytes, said, samples
from wristrate_tools.errors import UserError

ECG = ecg(300)
TIMES = np.arange(len(ECG)) / 300
TABLE = lines("t,ecg_mV", (f"{t:.5f},{mv:.3f}" for t, mv in zip(TIMES, ECG, strict=True))).encode()


def atc(nanovolts=500):
    def block(tag, data):
        whole = tag + struct.pack("<I", len(data)) + data
        return whole + struct.pack("<I", sum(whole))

    lead_one, lead_two = (np.rint(f * ECG * 1e6 / nanovolts).astype("<i2") for f in (1, 2))
    return b"".join(
        [
            b"ALIVE\0\0\0" + struct.pack("<I", 4),
            block(b"info", b"Zq's phone".ljust(264, b"\0")),
            block(b"fmt ", struct.pack("<BHHBH", 1, 300, nanovolts, 0x2E, 0)),
            block(b"ecg ", lead_one.tobytes()),
            block(b"ecg2", lead_two.tobytes()),
            block(b"ann ", struct.pack("<IIH", 300, 150, 1)),
        ]
    )


@pytest.mark.parametrize(("nanovolts", "signal", "factor"), [(500, None, 1), (1000, "II", 2)])
def test_kardia(tmp_path, nanovolts, signal, factor):
    recording = open_bytes(tmp_path, atc(nanovolts), signal=signal)
    assert (recording.fs, recording.calibrated, recording.warnings) == (300, True, ())
    assert samples(recording) == pytest.approx(factor * ECG, abs=0.001)
    assert "Zq" not in said(recording)


def test_a_cut_kardia_file(tmp_path):
    recording = open_bytes(tmp_path, atc()[: 316 + 6001])
    assert samples(recording) == pytest.approx(ECG[:3000], abs=0.001)
    assert "truncated, with 3000 of its 3600" in recording.warnings[0]
    with pytest.raises(UserError, match="Kardia file, truncated"):
        open_bytes(tmp_path, atc()[:299])


def saved(save, *content, **named):
    file = io.BytesIO()
    save(file, *content, **named)
    return file.getvalue()


ARRAYS = {
    "vector": ECG,
    "big-endian counts": counts(300).astype(">u2"),
    "half floats": ECG.astype("f2"),
    "column": ECG[None, :, None],
    "leads in rows": np.array([ECG, 2 * ECG]),
    "by columns": np.asfortranarray(np.column_stack([np.arange(len(ECG)), ECG * 0, ECG])),
    "times and samples": np.column_stack([TIMES, ECG]),
    "fields": np.rec.fromarrays([TIMES * 1000, ECG * 1000], names="time_ms,ecg_uV"),
}


@pytest.mark.parametrize("kind", ARRAYS)
def test_numpy_arrays(tmp_path, kind):
    fs = None if kind in ("times and samples", "fields") else 300
    recording = open_bytes(tmp_path, saved(np.save, ARRAYS[kind]), fs=fs)
    assert not recording.warnings
    assert_is_the_ecg(recording, 300)


def test_a_cut_numpy_array(tmp_path):
    recording = open_bytes(tmp_path, saved(np.save, ECG)[:-4795], fs=300)
    assert samples(recording) == pytest.approx(ECG[:3000])
    assert "truncated" in recording.warnings[0]


class Touches:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return self.path.touch, ()


def test_nothing_is_unpickled(tmp_path):
    thing = Touches(tmp_path / "unpickled")
    for content in (saved(np.save, np.array([thing])), pickle.dumps(thing)):
        with pytest.raises(UserError, match=r"pickle.*never opened"):
            open_bytes(tmp_path, content, fs=300)
    assert not thing.path.exists()


@pytest.mark.parametrize(
    "variables",
    [
        *({name: 300, "data": ECG} for name in ("fs", "Fs", "fs_Hz", "sample_rate", "SampFreq")),
        *({name: 300, "data": ECG} for name in ("samplingFrequency", "srate", "ecg_fs", "fsample")),
        {"heart_rate": 120, "notch_freq": 150, "fs_kHz": 0.3, "data": ECG},
        {"dt": 1 / 300, "beats": [3, 250, 90, 700], "data": ECG},
        {"t": TIMES, "trigger": TIMES // 1 % 2, "x": ECG},
        {"Zq": {"name": "Zq Wearer", "info": {"Fs": 300}, "ecg": ECG}},
    ],
    ids="+".join,
)
def test_matlab_variables(tmp_path, variables):
    recording = open_bytes(tmp_path, saved(savemat, variables))
    assert_is_the_ecg(recording, 300)
    assert "Zq" not in said(recording)


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress])
@pytest.mark.parametrize("content", [TABLE, TABLE.decode().encode("utf-16"), atc()], ids=range(3))
def test_compressed_files(tmp_path, pack, content):
    recording = open_bytes(tmp_path, pack(content), "ecg.csv.gz")
    assert (recording.calibrated, recording.warnings) == (True, ())
    assert_is_the_ecg(recording, 300)


def test_a_cut_gzip_file_is_read_as_far_as_it_goes(tmp_path):
    packed = gzip.compress(TABLE)
    recording = open_bytes(tmp_path, packed[: len(packed) * 3 // 4])
    assert recording.read(0, 2400) == pytest.approx(ECG[:2400], abs=0.001)
    assert "truncated" in recording.warnings[0]


PACKETS = [{"Samples": counts(300)[n : n + 16].tolist(), "Timestamp": n} for n in range(0, 999, 16)]
PAIRS = np.column_stack([TIMES, ECG]).tolist()
REFUSED = [
    ("JSON", json.dumps({"Meas": {"ECG": PACKETS}}).encode()),
    ("JSON", json.dumps(PACKETS, indent=2).encode("utf-8-sig")),
    ("JSON", json.dumps({"ecg": ECG.tolist()}, indent=1).encode("utf-16")),
    ("JSON", json.dumps(PAIRS).encode()),
    ("JSON", json.dumps(PAIRS, indent=2).encode()),
    ("JSON", lines(map(json.dumps, PACKETS)).encode()),
    ("JSON", lines("ready", (f"10:00:00.000 -> {json.dumps(p)}" for p in PACKETS)).encode()),
    ("JSON", gzip.compress(json.dumps(PACKETS).encode())),
    ("XML", b'\xef\xbb\xbf<?xml version="1.0"?>\n<digits>\n' + TABLE),
    ("XML", b'<AnnotatedECG xmlns="urn:hl7-org:v3">\n<digits>\n' + TABLE),
    ("HDF5.*numpy.save", b"\x89HDF\r\n\x1a\n" + TABLE),
    ("7.3.*HDF5.*-v7", b"MATLAB 7.3 MAT-file".ljust(512) + b"\x89HDF\r\n\x1a\n"),
    ("R data.*write.csv", gzip.compress(b"RDX3\nX\n\0\0\0\3")),
    ("R data", lzma.compress(b"RDX2\nX\n\0\0\0\2")),
    ("R data", gzip.compress(b"X\n\0\0\0\3\0\4\3\1")),
    ("R data", b"A\n3\n262913\n197888\n5\nUTF-8\n14\n" + lines(map(str, ECG)).encode()),
    (".npz.*unzip", saved(np.savez, ecg=ECG)),
    ("Parquet", b"PAR1\x15\x04"),
    ("DICOM", bytes(128) + b"DICM"),
    ("compressed twice", gzip.compress(gzip.compress(TABLE))),
    ("compressed, and damaged", gzip.compress(TABLE)[:99] + bytes(range(256))),
    ("shape", saved(np.save, np.zeros((3, 4, 5)))),
    ("no vector", saved(np.save, np.array(["a", "b"]))),
    ("NumPy header is damaged", saved(np.save, ECG).replace(b"shape", b"sh(pe")),
]


@pytest.mark.parametrize(("cause", "content"), REFUSED, ids=[cause for cause, _ in REFUSED])
def test_other_kinds_are_refused_by_name(tmp_path, cause, content):
    with pytest.raises(UserError, match=f"^{tmp_path}/ecg.txt: .*{cause}"):
        open_bytes(tmp_path, content, "ecg.txt", fs=300)


def test_a_table_under_a_line_of_json_is_a_table(tmp_path):
    assert_is_the_ecg(open_bytes(tmp_path, b'{"device": "x"}\n' + TABLE), 300)


def test_damage_never_gives_another_error(tmp_path):
    rng = np.random.default_rng(14)
    wholes = [atc(), gzip.compress(TABLE), *(saved(np.save, array) for array in ARRAYS.values())]
    outcomes = set()
    for _ in range(200):
        content = bytearray(wholes[rng.integers(len(wholes))][: int(10 ** rng.uniform(1, 4))])
        for place in rng.integers(min(len(content), 330), size=rng.integers(3)):
            content[place] = rng.integers(256)
        try:
            recording = open_bytes(tmp_path, content, fs=300)
            outcomes.add(len(samples(recording)) == recording.length)
        except UserError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}
