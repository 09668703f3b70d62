import io
import sys

import numpy as np
import pytest

from sample_files import assert_is_the_ecg, counts, ecg, gap_s, lines, open_text, said, samples
from wristrate_tools.errors import UserError
from wristrate_tools.readers import open_recording
from wristrate_tools.readers.table import text as table_text

ROWS = [f"{n / 250:.3f},{mv:.3f}" for n, mv in enumerate(ecg(250))]
PLAIN = lines("time_s,ecg_mV", ROWS)
COUNTS = [str(count) for count in counts(200)]


def quoted(text, separator):
    return lines('"' + row.replace(separator, '","') + '"' for row in text.splitlines())


SPELLINGS = {
    "crlf": PLAIN.replace("\n", "\r\n"),
    "cr": PLAIN.replace("\n", "\r"),
    "double spaced": PLAIN.replace("\n", "\r\r\n"),
    "tabs": PLAIN.replace(",", "\t"),
    "bars": PLAIN.replace(",", " | "),
    "aligned": lines("  time (s)   ECG (mV)", ("  " + row.replace(",", "    ") for row in ROWS)),
    "semicolons and decimal commas": PLAIN.replace(",", ";").replace(".", ","),
    "spaces and decimal commas": PLAIN.replace(",", " ").replace(".", ","),
    "commas for both": PLAIN.replace(".", ","),
    "quoted": quoted(PLAIN, ","),
    "quoted decimal commas": quoted(PLAIN.replace(",", ";").replace(".", ","), ";"),
    "whole lines quoted": lines(f'"{row}"' for row in PLAIN.splitlines()),
    "capitals": PLAIN.upper(),
    "titles": lines("sep=,", "Lab 3, group 2", "Exported,2026-01-05", ",", "") + PLAIN,
    "row of units": lines("Time,Channel 1", "(s),(mV)", ROWS),
    "commented names": "# " + PLAIN,
    "empty rows": lines("time_s,ecg_mV", "", ROWS[:9], ",", "  ", ROWS[9:], ",", ",", ""),
    "footer": PLAIN + "End of data\n",
    "reversed": lines(",".join(row.split(",")[::-1]) for row in PLAIN.splitlines()),
    "row numbers": lines(",time_s,ecg_mV", (f"{n},{row}" for n, row in enumerate(ROWS))),
    "notes column": lines("time_s,ecg_mV,note", (f"{row},at rest" for row in ROWS)),
    "typographic minus": PLAIN.replace("-", "\u2212"),
    "units in cells": lines("t,ecg_mV", (row.replace(",", " s,") + " mV" for row in ROWS)),
    "no names": lines(ROWS),
    "NULs after a power cut": PLAIN + "\0" * 200_000,
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_spelling_changes_nothing(tmp_path, spelling):
    recording = open_text(tmp_path, SPELLINGS[spelling])
    assert (recording.fs, recording.calibrated, recording.warnings) == (250, True, ())
    assert samples(recording) == pytest.approx(ecg(250), abs=0.00051)


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac-roman"]
)
def test_encodings(tmp_path, encoding):
    rows = (f"{n * 4};{mv * 1000:.0f}" for n, mv in enumerate(ecg(250)))
    recording = open_text(tmp_path, lines("Übung", "Zeit (ms);EKG (µV)", rows), encoding)
    assert recording.calibrated
    assert_is_the_ecg(recording, 250)


@pytest.mark.parametrize(
    ("rate", "unit", "decimal", "encoding"),
    [
        ("Sample Rate,511.422 hertz", "Unit,µV", ".", "utf-8"),
        ("Messrate,511,422\u00a0Hertz", "Einheit,µV", ",", "utf-8"),
        ('Fréquence d’échantillonnage,"511,422 hertz"', "Unité,µV", ",", "cp1252"),
        ("サンプルレート,511.422ヘルツ", "単位,μV", ".", "utf-8"),
        ("サンプルレート,511.422ヘルツ", "単位,μV", ".", "cp932"),
        ("采样速率,511.422赫兹", "单位,μV", ".", "gb18030"),
        ("Частота,511,422 герц", "Единица,мкВ", ",", "utf-8"),
        ("Näytetaajuus,511,422 värähdystä", "Yksikkö,µV", ",", "utf-8"),
    ],
)
def test_apple_export_in_any_language(tmp_path, rate, unit, decimal, encoding):
    head = lines("Name,Zq Wearer", 'Born,"Jan 1, 1987"', "Version,1.90", 'Device,"Watch5,1"')
    values = (f"{round(mv * 1000, 3):g}".replace(".", decimal) for mv in ecg(511.422))
    text = head + lines(rate, "", "", "Lead,Lead I", unit, "", values)
    recording = open_text(tmp_path, text, encoding)
    assert (recording.fs, recording.calibrated) == (511.422, True)
    assert samples(recording) == pytest.approx(ecg(511.422), abs=1e-5)
    assert "Zq" not in said(recording)


def test_a_name_in_place_of_column_names_is_not_repeated(tmp_path):
    text = lines("Zq Wearer,1987-01-01", ROWS)
    assert "Zq" not in said(open_text(tmp_path, text))
    with pytest.raises(UserError, match=r"no signal 'V5'; give --signal one of 0, 1$"):
        open_text(tmp_path, text, signal="V5")


def test_polar_sensor_logger(tmp_path):
    rows = (
        f"2026-04-24T14:10:{n // 73 * 0.562:06.3f};{599616050941733632 + n * 7692288};"
        f"{n * 7.692288};{mv * 1000:.0f}"
        for n, mv in enumerate(ecg(130))
    )
    names = "Phone timestamp;sensor timestamp [ns];timestamp [ms];ecg [uV]"
    recording = open_text(tmp_path, lines(names, rows))
    assert recording.calibrated
    assert_is_the_ecg(recording, 130)


def test_ecglogger_with_its_ragged_rows(tmp_path):
    rows = (
        f"{1625889697969255482 + n * 7692288},{mv:.3f}" + (",75,800" if n % 104 == 50 else "")
        for n, mv in enumerate(ecg(130))
    )
    recording = open_text(tmp_path, lines("time,ecg,hr,rr,marker", rows))
    assert recording.calibrated
    assert_is_the_ecg(recording, 130)


def test_opensignals_finds_the_ecg_among_its_sensors(tmp_path):
    device = (
        '# {"00:01": {"sensor": ["EMG", "ECG"], "column": ["nSeq", "I1", "A1", "A2"], '
        '"time": "7:3:47.29", "sampling rate": 1000, "label": ["A1", "A2"]}}'
    )
    muscle = np.random.default_rng(1).laplace(500, 20, 12000).astype(int)
    rows = (f"{n % 16}\t1\t{muscle[n]}\t{count}\t" for n, count in enumerate(counts(1000)))
    text = lines("# OpenSignals Text File Format", device, "# EndOfHeader", rows)
    assert_is_the_ecg(open_text(tmp_path, text), 1000)


@pytest.mark.parametrize(
    "fact",
    ["# Sampling Rate (Hz):= 200.00", "fs=200", "Notch 50 Hz\nECG at 200Hz", "Interval=\t0.005 s"],
)
def test_rate_in_the_header(tmp_path, fact):
    assert open_text(tmp_path, lines(fact, COUNTS)).fs == 200


def in_groups(size, separator):
    return [separator.join(COUNTS[n : n + size]) for n in range(0, len(COUNTS), size)]


SERIAL_LOGS = {
    "one a line": lines(COUNTS),
    "boot messages": "\x02\ufffd\ufffd\nrst:0x1 (POWERON_RESET)\nAD8232 ready\n" + lines(COUNTS),
    "cut first and last lines": lines(COUNTS[0][2:], COUNTS[1:-1]) + COUNTS[-1][:2],
    "labelled": lines(f"ECG:{count}" for count in COUNTS),
    "teleplot": lines(f">ecg:{count}" for count in COUNTS),
    "plotter limits": lines(f"Min:0,Max:1023,Signal:{count}" for count in COUNTS),
    "labels and spaces": lines(f"LO = 0 ECG = {count}" for count in COUNTS),
    "rate lines between": lines(c + "\nBPM: 75" * (n % 160 == 9) for n, c in enumerate(COUNTS)),
    "alternating labels": lines(f"bpm:75\necg:{count}" for count in COUNTS),
    "tuples": lines(f"({count},)" for count in COUNTS),
    "printed bytes": lines(f"b'{count}\\r\\n'" for count in COUNTS),
    "flag beside it": lines(f"{count},0" for count in COUNTS),
    "row numbers": lines(f"{n},{count}" for n, count in enumerate(COUNTS)),
    "two a line": lines(in_groups(2, ",")),
    "seven a line": lines(in_groups(7, " ")),
    "fifty a line": lines(f"{group}," for group in in_groups(50, ", ")),
    "one line": ",".join(COUNTS),
    "one line with spaces": " ".join(COUNTS),
    "a list": f"[{', '.join(COUNTS)}]",
    "thousands": lines(f'"{int(count) + 650:,}"' for count in COUNTS),
}


@pytest.mark.parametrize("kind", SERIAL_LOGS)
def test_serial_logs(tmp_path, kind):
    recording = open_text(tmp_path, SERIAL_LOGS[kind], fs=200)
    assert (recording.length, recording.calibrated, recording.warnings) == (len(COUNTS), False, ())
    assert_is_the_ecg(recording, 200)


@pytest.mark.parametrize("mark", ["!", "NaN", '""', "", "Leads off!", "#N/A", "inf", "5?2"])
def test_missing_samples_are_a_gap(tmp_path, mark):
    recording = open_text(tmp_path, lines(COUNTS[:800], [mark] * 100, COUNTS[900:]), fs=200)
    assert gap_s(recording) == pytest.approx([4, 4.5, 0.5])
    assert "0.5 s of samples are missing" in recording.warnings[0]
    assert_is_the_ecg(recording, 200)


@pytest.mark.parametrize("mark", ["!", "Leads off"])
def test_lead_off_from_the_start_keeps_the_time(tmp_path, mark):
    recording = open_text(tmp_path, lines("Ready", [mark] * 200, COUNTS[200:]), fs=200)
    assert gap_s(recording) == pytest.approx([0, 1, 1])


def test_lead_off_within_a_line_and_as_a_column(tmp_path):
    marked = [*COUNTS[:800], *"!" * 100, *COUNTS[900:]]
    flagged = (f"{count},{int(800 <= n < 900)},0" for n, count in enumerate(COUNTS))
    for text in (" ".join(marked), lines("ecg,LO+,LO-", flagged)):
        assert gap_s(open_text(tmp_path, text, fs=200)) == pytest.approx([4, 4.5, 0.5])


def test_one_empty_cell_is_a_gap(tmp_path):
    recording = open_text(tmp_path, lines("time_s,ecg_mV", ROWS[:500], "2.000,", ROWS[501:]))
    assert gap_s(recording) == pytest.approx([2, 2.004, 0.004])


@pytest.mark.parametrize(
    ("names", "signal", "factor"),
    [
        ("time,II,I,III", None, 2),
        ("time,Lead II (mV),V1 (mV),Lead I (mV)", None, 3),
        ("time,resp,MLII,V5", None, 2),
        ("time,ECG HR,EKG,x", None, 2),
        ("time,a,b,c", None, 1),
        ("time,II,I,III", "iii", 3),
        ("time,Lead II (mV),V1 (mV),Lead I (mV)", "V1", 2),
        ("time,a,b,c", "2", 2),
    ],
)
def test_choice_of_lead(tmp_path, names, signal, factor):
    rows = (f"{n * 4},{mv:.3f},{2 * mv:.3f},{3 * mv:.3f}" for n, mv in enumerate(ecg(250)))
    recording = open_text(tmp_path, lines(names, rows), signal=signal)
    assert samples(recording) == pytest.approx(factor * ecg(250), abs=0.001)


def test_two_unnamed_leads_are_not_one_series(tmp_path):
    rows = (f"{mv:.3f},{0.8 * mv:.3f}" for mv in ecg(250))
    assert_is_the_ecg(open_text(tmp_path, lines(rows), fs=250), 250)


@pytest.mark.parametrize("text", [PLAIN, " ".join(COUNTS), lines(in_groups(7, ","))])
def test_block_boundaries_change_nothing(tmp_path, monkeypatch, text):
    whole = samples(open_text(tmp_path, text, fs=200))
    monkeypatch.setattr(table_text, "_BLOCK", 499)
    assert samples(open_text(tmp_path, text, fs=200)) == pytest.approx(whole)


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(PLAIN.encode("utf-16"))))
    recording = open_recording("-")
    assert recording.name == "standard input"
    assert_is_the_ecg(recording, 250)


REFUSALS = {
    "it is empty": "\n \n",
    "no samples": "time,ecg\n",
    "no ECG samples": lines("time,ecg", (f"{n * 4}," for n in range(99))),
    "lead-off": "!\n" * 500,
    "--fs HZ": lines(COUNTS),
    "50 Hz by the time stamps, is too low": lines(f"{n * 20},{c}" for n, c in enumerate(COUNTS)),
    "1 Hz by the time stamps": lines(f"{1700000000 + n},{c}" for n, c in enumerate(COUNTS)),
    "none of its columns is an ECG": lines("time,X [mg]", ROWS),
    "run backwards": lines("time,ecg", ROWS[::-1]),
    "binary": np.random.default_rng(0).bytes(5000).decode("latin-1"),
    "save it as CSV": "PK\x03\x04 a workbook",
    "rows of their own": lines(
        ",".join(cells) for cells in zip(*(r.split(",") for r in ROWS), strict=True)
    ),
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_refusals_name_the_file_and_the_cause(tmp_path, cause):
    with pytest.raises(UserError, match=f"^.*ecg.csv: .*{cause}.*$"):
        open_text(tmp_path, REFUSALS[cause], "latin-1")


def test_damage_never_gives_another_error(tmp_path):
    rng = np.random.default_rng(7)
    texts = [*SPELLINGS.values(), *SERIAL_LOGS.values()]
    outcomes = set()
    for _ in range(150):
        characters = list(texts[rng.integers(len(texts))][: int(10 ** rng.uniform(0, 3.3))])
        for place in rng.integers(len(characters), size=rng.integers(8)):
            characters[place] = rng.choice(list(',;"\n:-.e!9 #\t('))
        try:
            recording = open_text(tmp_path, "".join(characters), fs=250)
            outcomes.add(len(samples(recording)) == recording.length)
        except UserError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}


@pytest.mark.parametrize(("fs", "across", "mains"), [(500, 10, 50), (250, 5, 50), (360, 12, 60)])
def test_lines_that_last_whole_cycles_of_hum_are_one_series(tmp_path, fs, across, mains):
    hum = 40 * np.sin(2 * np.pi * mains * np.arange(12 * fs) / fs + 0.4)
    rows = np.rint(counts(fs) + hum).astype(int).reshape(-1, across)
    recording = open_text(tmp_path, lines(",".join(map(str, row)) for row in rows), fs=fs)
    assert recording.length == rows.size
