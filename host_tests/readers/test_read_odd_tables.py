"""Tables whose names mislead, or that hold rows and cells which are not samples."""

import numpy as np
import pytest

from sample_files import assert_is_the_ecg, counts, ecg, lines, open_text, said, samples
from wristrate_tools.errors import UserError
from wristrate_tools.readers.table import text as table_text

MICROVOLTS = np.rint(1000 * ecg(250)).astype(int)
ROWS = [f"{n * 4},{uv}" for n, uv in enumerate(MICROVOLTS)]
NAMES = "timestamp [ms],ecg [uV]"
PLACES = np.arange(len(ROWS))


def assert_is_whole(recording):
    assert (recording.fs, recording.calibrated, recording.warnings) == (250, True, ())
    assert samples(recording) == pytest.approx(MICROVOLTS / 1000)


IMPOSTORS = {
    "constant": PLACES * 0,
    "railed": PLACES * 0 - 187500.02,
    "binary": PLACES // 100 % 2,
    "binary with a stray": np.where(PLACES == 700, 7, PLACES // 100 % 2),
    "held figure": 70 + PLACES // 250 % 7,
    "counter": PLACES,
    "counter that wraps": PLACES % 16,
    "rising": PLACES * 0.37,
}


@pytest.mark.parametrize("name", ["DI", "Lead I", "ECG"])
@pytest.mark.parametrize("kind", IMPOSTORS)
def test_values_outrank_a_name(tmp_path, kind, name):
    rows = (f"{other:g},{count}" for other, count in zip(IMPOSTORS[kind], counts(250), strict=True))
    assert_is_the_ecg(open_text(tmp_path, lines(f"{name},CH1", rows), fs=250), 250)


def test_a_flat_ecg_that_is_passed_over_is_named(tmp_path):
    recording = open_text(tmp_path, lines("ecg,x", (f"0,{c}" for c in counts(250))), fs=250)
    assert "column 0 (ecg) is named as an ECG but" in recording.warnings[0]


def test_a_time_called_ecg_is_a_time(tmp_path):
    recording = open_text(tmp_path, lines("ECGTimestamps,value", ROWS))
    assert_is_the_ecg(recording, 250)
    with pytest.raises(UserError, match="no ECG samples"):
        open_text(tmp_path, lines("ECG time,ECG", (f"{n * 4},{n * 3}" for n in PLACES)))


SUM = f"{4 * PLACES.sum()},{MICROVOLTS.sum()}"
ODD_ROWS = {
    "sum": lines(NAMES, ROWS, SUM),
    "sum with a label": lines(NAMES, ROWS, "", f"{SUM},Total"),
    "label for a time": lines(NAMES, ROWS, f"Total,{MICROVOLTS.sum()}"),
    "sum without a time": lines(NAMES, ROWS, f",{MICROVOLTS.sum()}"),
    "statistics": lines(NAMES, ROWS, "5998,31.5", "Min,-60", "Max,1050", SUM, "Exported by,Zq"),
    "count": lines(NAMES, ROWS, "3000,3000"),
    "subtotal": lines(NAMES, ROWS[:1000], "Subtotal,34851", ROWS[1000:]),
    "subtotal of the times too": lines(NAMES, ROWS[:1000], "1998000,34851", ROWS[1000:]),
    "names again": lines(NAMES, ROWS[:1000], NAMES, ROWS[1000:]),
    "sum on top": lines(NAMES, f"Total,{MICROVOLTS.sum()}", ROWS),
    "words on top": lines(NAMES, "start,recording", ROWS),
    "remark on top": lines(NAMES, "sensor connected", ROWS),
    "errors on top": lines(NAMES, "ERR,ERR", "n/a,error", ROWS),
    "units, then a bad row": lines("timestamp,ecg", "ms,uV", "bad,row", ROWS),
    "notes with bare commas": lines(f"{NAMES},note", (f"{row},rest, still, calm" for row in ROWS)),
    "notes like labels": lines(f"note,{NAMES}", (f'"HR: 72, calm",{row}' for row in ROWS)),
    "an identifier in hex": lines(f"{NAMES},device", (f"{row},{'a1' * 20}" for row in ROWS)),
    "sum of one column": lines("fs=250", "ecg_uV", map(str, MICROVOLTS), str(MICROVOLTS.sum())),
    "word on one column": lines("fs=250", "ecg_uV", "ERROR", map(str, MICROVOLTS)),
}


@pytest.mark.parametrize("kind", ODD_ROWS)
def test_an_odd_row_costs_nothing(tmp_path, kind):
    assert_is_whole(open_text(tmp_path, ODD_ROWS[kind]))


@pytest.mark.parametrize("first", ["0,ERR", "x,133", "0,1?3", "0", "0,133,9,9", SUM, "0,"])
def test_a_bad_first_row_costs_at_most_itself(tmp_path, first):
    recording = open_text(tmp_path, lines(NAMES, first, ROWS[1:]))
    assert (recording.fs, recording.calibrated) == (250, True)
    assert len(ROWS) - recording.length in (0, 1)
    assert recording.read(recording.length - 2999, 3000) == pytest.approx(MICROVOLTS[1:] / 1000)


NOTES = [
    "rest, seated, eyes shut",
    "a; b\tc",
    "1, 2",
    'said ""stop"", twice',
    "one\n2,3\nfour",
    "a,\r\n",
]


@pytest.mark.parametrize("note", NOTES)
@pytest.mark.parametrize(
    ("separator", "every", "place"), [(",", 1, 2), (",", 1000, 0), (";", 1, 0), ("\t", 7, 1)]
)
def test_a_quoted_note_is_one_cell(tmp_path, note, separator, every, place):
    rows = [row.split(",") for row in [NAMES, *ROWS[:1000]]]
    for n, row in enumerate(rows):
        row.insert(place, "note" if not n else f'"{note}"' if (n - 1) % every == 0 else "")
    recording = open_text(tmp_path, lines(map(separator.join, rows)))
    assert (recording.fs, recording.calibrated, recording.warnings) == (250, True, ())
    assert samples(recording) == pytest.approx(MICROVOLTS[:1000] / 1000)


def test_line_breaks_in_cells_across_blocks_and_in_names(tmp_path, monkeypatch):
    monkeypatch.setattr(table_text, "_BLOCK", 4999)
    rows = (f'"one\n2,3\nfour",{row}' for row in ROWS)
    assert_is_whole(open_text(tmp_path, lines('note,"timestamp\n[ms]","ecg\n[uV]"', rows)))


def test_a_stray_quote_swallows_nothing(tmp_path):
    rows = [row + {9: ',"open', 900: ',5" strap'}.get(n, ",") for n, row in enumerate(ROWS)]
    assert_is_whole(open_text(tmp_path, lines(f"{NAMES},note", rows)))


@pytest.mark.parametrize(
    "separators",
    [["\t", " "], [" ", "\t"], [",", " "], [" \t", "  "], ["\t", " ", " "], ["; ", " "]],
)
def test_spaces_among_other_separators(tmp_path, separators):
    marks = np.resize(separators, (len(ROWS), 2))
    rows = (
        f"{n * 4}{first}{103430 + n}{second}{count}"
        for n, ((first, second), count) in enumerate(zip(marks, counts(250), strict=True))
    )
    assert_is_the_ecg(open_text(tmp_path, lines(rows)), 250)


def test_spaces_between_thousands_separate_nothing(tmp_path):
    rows = (f"{n * 4:_}\t{uv:_}".replace("_", " ") for n, uv in enumerate(MICROVOLTS))
    assert_is_whole(open_text(tmp_path, lines(NAMES.replace(",", "\t"), rows)))


def test_a_rate_in_a_column(tmp_path):
    assert_is_whole(open_text(tmp_path, lines("fs,ecg_uV", (f"250,{uv}" for uv in MICROVOLTS))))


@pytest.mark.parametrize(
    "packed", [bytes.hex, lambda frame: frame.hex("-").upper(), lambda frame: frame.hex(" ")]
)
def test_frames_in_hex_are_refused_by_name(tmp_path, packed):
    frames = MICROVOLTS.astype("<i4").reshape(-1, 60)
    rows = (f"{n * 240}\t{packed(f.tobytes())}\t{70 + n % 5}" for n, f in enumerate(frames))
    with pytest.raises(UserError, match="packed in hexadecimal"):
        open_text(tmp_path, lines("ECGTimestamps\tECGString\tHRvalue", rows), fs=250)


@pytest.mark.parametrize(
    ("cell", "between"), [('"{}"', ","), ('"[{}]"', ", "), ("[{}]", " "), ("{}", ",")]
)
def test_recordings_in_rows_are_never_joined(tmp_path, cell, between):
    rows = (
        f'"2020-01-0{day} 10:00:00",{fs},30,' + cell.format(between.join(map(str, counts(fs))))
        for day, fs in ((1, 300), (2, 250))
    )
    text = lines("date,frequency,duration,signal", rows)
    first = open_text(tmp_path, text)
    assert_is_the_ecg(first, 300)
    assert "2 recordings" in first.warnings[0]
    second = open_text(tmp_path, text, signal="1")
    assert_is_the_ecg(second, 250)
    assert not second.warnings
    assert_is_the_ecg(open_text(tmp_path, text[: text.index('"2020-01-02')]), 300)


@pytest.mark.parametrize(("failed", "signal"), [(0, None), (1000, "1")])
def test_a_failed_recording_does_not_hide_the_next(tmp_path, failed, signal):
    rows = (f'2020-01-01,250,"{",".join(map(str, counts(250)[:size]))}"' for size in (failed, 3000))
    assert_is_the_ecg(open_text(tmp_path, lines("date,frequency,signal", rows), signal=signal), 250)


def test_leads_in_rows(tmp_path):
    rows = (
        ",".join([name, *(f"{mv:.3f}" for mv in factor * ecg(250))])
        for name, factor in (("II", 2), ("I", 1), ("Zq", 3))
    )
    recording = open_text(tmp_path, lines(rows), fs=250)
    assert samples(recording) == pytest.approx(ecg(250), abs=0.001)
    assert "row 1 (I)" in said(recording)


@pytest.mark.parametrize("size", [10, 50, 600])
@pytest.mark.parametrize("cell", ["{}", '"[{}]"'])
def test_packets_in_rows_are_joined(tmp_path, size, cell):
    packets = counts(250).reshape(-1, size)
    rows = (
        f"{1600000000000 + n * size * 4}," + cell.format(",".join(map(str, packet)))
        for n, packet in enumerate(packets)
    )
    assert_is_the_ecg(open_text(tmp_path, lines("time,samples", rows), fs=250), 250)


@pytest.mark.parametrize(
    ("names", "form"),
    [
        ("Time,1,2", "2024-03-20 09:15:{t:09.6f},{t:.3f},{mv:.3f}"),
        ("Time,1", "09:15:{t:06.3f},{mv:.3f}"),
        ("1,2", "{t:.3f},{mv:.3f}"),
        (",0,1", "{n},{t:.3f},{mv:.3f}"),
    ],
)
def test_numbers_as_names_are_no_sample(tmp_path, names, form):
    rows = (form.format(n=n, t=0.75 + n / 250, mv=uv / 1000) for n, uv in enumerate(MICROVOLTS))
    assert_is_whole(open_text(tmp_path, lines(names, rows), units="mV"))


def test_a_first_stamp_that_is_ahead_of_the_rest_does_not_change_the_rate(tmp_path):
    assert_is_whole(open_text(tmp_path, lines(NAMES, f"300,{MICROVOLTS[0]}", ROWS[1:])))


@pytest.mark.parametrize("fractions", [("875",), ("5", "25", "75")])
@pytest.mark.parametrize(
    "facts",
    [
        'Fréquence d’échantillonnage,"250 hertz"\n\nDérivation,Dérivation I\nUnité,µV\n',
        "Messrate,250 Hertz\nAbleitung,Ableitung I\nEinheit,µV\n",
    ],
)
def test_decimal_commas_under_a_unit_are_one_column(tmp_path, facts, fractions):
    rows = [f"{uv},{fractions[n % len(fractions)]}" for n, uv in enumerate(MICROVOLTS)]
    recording = open_text(tmp_path, lines(facts, rows))
    assert (recording.fs, recording.lead, recording.warnings) == (250, "Lead I", ())
    assert 1000 * samples(recording) == pytest.approx([float(r.replace(",", ".")) for r in rows])


def test_the_line_that_states_the_lead_names_no_column(tmp_path):
    rows = (f"{uv};875" for uv in MICROVOLTS)
    assert_is_whole(open_text(tmp_path, lines("Rate;250 Hz", "Lead;Lead I", "Unit;µV", rows)))


def test_points_between_thousands_are_told_from_the_point_in_a_clock(tmp_path):
    values = 2 * MICROVOLTS
    rows = (f"09:15:{n / 250:06.3f};{uv:,}".replace(",", ".") for n, uv in enumerate(values))
    recording = open_text(tmp_path, lines("Zeit;EKG (uV)", rows))
    assert (recording.fs, values.max() > 1000) == (250, True)
    assert samples(recording) == pytest.approx(values / 1000)
