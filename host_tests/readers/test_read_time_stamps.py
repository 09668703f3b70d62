import numpy as np
import pytest

from sample_files import assert_is_the_ecg, counts, ecg, ecg_at, gap_s, lines, open_text, samples
from wristrate_tools.readers.table import stamps, timeline


def clock(seconds):
    ms = round(seconds * 1000) % 86_400_000
    return f"{ms // 3_600_000:02}:{ms // 60_000 % 60:02}:{ms % 60_000 / 1000:06.3f}"


STAMPS = {
    "s": lambda t: f"{t:.3f},",
    "ms": lambda t: f"{int(t * 1e3) + 5000},",
    "µs": lambda t: f"{int(t * 1e6) + 1_500_000_000} ",
    "epoch s": lambda t: f"{1767603600 + t:.6f},",
    "epoch ms": lambda t: f"{1767603600000 + int(t * 1e3)},",
    "epoch ns": lambda t: f"{1767603600 * 10**9 + int(t * 1e9)};",
    "micros() wrapping": lambda t: f"{(int(t * 1e6) - 5_000_000) % 2**32},",
    "ticks_us() wrapping": lambda t: f"{(int(t * 1e6) - 5_000_000) % 2**30},",
    "16-bit millis() wrapping": lambda t: f"{(int(t * 1e3) - 5000) % 2**16},",
    "labelled": lambda t: f"t:{int(t * 1e3)},ECG:",
    "clock past midnight": lambda t: f"{clock(t - 5)},",
    "clock in brackets": lambda t: f"[{clock(t + 50)}] ",
    "clock with a decimal comma": lambda t: clock(t + 50).replace(".", ",") + ";",
    "minutes and seconds": lambda t: f"'{clock(t + 55)[4:]}',",
    "ISO": lambda t: f"2026-01-05T{clock(t + 3595)}+01:00,",
    "date and time": lambda t: f"05.01.2026 {clock(t + 3595)}\t",
    "serial monitor": lambda t: f"{clock(t + 50)} -> ",
}


def log(stamp, fs=360, seconds=12):
    return [f"{stamp(n / fs)}{count}" for n, count in enumerate(counts(fs, seconds))]


@pytest.fixture(autouse=True)
def short_pieces(monkeypatch, request):
    """So that tests cross from one piece to the next. Bursts must fit several to a piece."""
    size = 4000 if "burst" in request.node.name else 1500
    monkeypatch.setattr(stamps, "_PIECE", size)
    monkeypatch.setattr(timeline, "_PIECE", size)


@pytest.mark.parametrize("kind", STAMPS)
def test_kinds_of_stamp(tmp_path, kind):
    recording = open_text(tmp_path, lines(log(STAMPS[kind])))
    assert (recording.fs, recording.length, recording.warnings) == (360, 4320, ())
    assert_is_the_ecg(recording, 360, likeness=0.999)


@pytest.mark.parametrize("batch_s", [0.033, 0.56, 1])
def test_many_rows_to_a_stamp(tmp_path, batch_s):
    rows = log(lambda t: f"{clock((t + 0.2) // batch_s * batch_s)} -> ", 250, 20)
    recording = open_text(tmp_path, lines(rows))
    assert recording.length == 5000
    assert_is_the_ecg(recording, 250, 20, likeness=0.999)


def bursts(size, spacing_s, unit=1.0, seconds=20):
    """Rows at 250 Hz, stamped as they arrive: each burst a little late, and quickly worked off."""
    rows = np.arange(seconds * 250) + size // 3
    late = np.random.default_rng(size).uniform(0, 0.008, len(rows))
    times = 1.6e9 + rows // size * size / 250 + late[rows // size] + rows % size * spacing_s
    return [f"{t / unit:.6f},{c}" for t, c in zip(times, counts(250, seconds), strict=True)]


@pytest.mark.parametrize(("size", "unit"), [(10, 1), (120, 1), (500, 1e-6), (1250, 1e-3)])
@pytest.mark.parametrize("spacing_s", [0, 1e-5, 2e-4, 1e-3])
def test_bursts_give_the_rate_of_the_whole_span(tmp_path, size, spacing_s, unit):
    recording = open_text(tmp_path, lines(bursts(size, spacing_s, unit)))
    assert (recording.length, recording.warnings) == (5000, ())
    assert recording.fs == pytest.approx(250, abs=0.5)


@pytest.mark.parametrize(("spacing_s", "fact"), [(0.003, ""), (0.0035, "%Sample Rate = 250 Hz")])
def test_bursts_that_are_nearly_at_the_true_pace(tmp_path, spacing_s, fact):
    recording = open_text(tmp_path, lines(fact, bursts(120, spacing_s)))
    assert (recording.length, recording.warnings) == (5000, ())
    assert recording.fs == pytest.approx(250, abs=0.5)


@pytest.mark.parametrize("spacing_s", [0, 1e-5, 1e-4])
def test_bursts_of_any_size_with_stamps_in_milliseconds(tmp_path, spacing_s):
    sizes = np.random.default_rng(4).integers(60, 180, 40)
    arrivals = (
        sent / 250 + n * spacing_s
        for sent, size in zip(sizes.cumsum(), sizes, strict=True)
        for n in range(size)
    )
    rows = (f"{1.6e9 + t:.3f},{count}" for t, count in zip(arrivals, counts(250, 30), strict=False))
    recording = open_text(tmp_path, lines(rows))
    assert (recording.length, recording.warnings) == (sizes.sum(), ())
    assert recording.fs == pytest.approx(250, abs=0.5)


def test_a_lost_burst_is_a_gap(tmp_path):
    rows = bursts(120, 1e-5)
    recording = open_text(tmp_path, lines(rows[:2360], rows[2600:]))
    assert gap_s(recording) == pytest.approx([9.44, 10.4, 0.96], abs=0.03)


def test_packets_lost_at_random_are_gaps(tmp_path):
    is_lost = np.repeat(np.random.default_rng(6).random(120) < 0.25, 25)
    rows = np.array(log(STAMPS["ms"], 250))[~is_lost]
    recording = open_text(tmp_path, lines(rows))
    assert recording.fs == pytest.approx(250, abs=0.5)
    assert "missing" in recording.warnings[0]


def test_regular_pauses_between_long_runs_are_gaps(tmp_path):
    rows = [row for n, row in enumerate(log(STAMPS["ms"], 250, 23)) if n % 1250 < 750]
    recording = open_text(tmp_path, lines(rows))
    assert recording.fs == 250
    assert gap_s(recording) == pytest.approx([3, 20, 8], abs=0.02)


def test_a_stall_of_the_computer_loses_no_rows(tmp_path):
    rows = log(lambda t: f"{clock(5 if 4 < t < 5 else t // 0.03 * 0.03)} -> ", 250)
    recording = open_text(tmp_path, lines(rows))
    assert not recording.warnings
    assert_is_the_ecg(recording, 250)


def test_many_values_after_each_stamp(tmp_path):
    groups = counts(250).reshape(-1, 10)
    rows = (f"{n * 40}," + ",".join(map(str, group)) for n, group in enumerate(groups))
    assert_is_the_ecg(open_text(tmp_path, lines(rows)), 250)


def test_a_device_clock_beats_the_serial_monitors(tmp_path):
    rows = log(lambda t: f"{clock(t // 0.03 * 0.03)} -> {int(t * 1e6)},")
    assert open_text(tmp_path, lines(rows)).fs == 360


@pytest.mark.parametrize("kind", ["jitter", "lost rows", "change of rate"])
def test_uneven_stamps_are_the_times_of_the_samples(tmp_path, kind):
    rng = np.random.default_rng(3)
    steps = {
        "jitter": rng.uniform(0.002, 0.006, 3000),
        "lost rows": rng.choice([0.004, 0.008], 3000, p=[0.9, 0.1]),
        "change of rate": np.repeat([0.004, 0.005], 1500),
    }[kind]
    times = np.cumsum(steps) - steps[0]
    rows = (f"{t * 1e6:.0f},{mv:.3f}" for t, mv in zip(times, ecg_at(times), strict=True))
    recording = open_text(tmp_path, lines(rows))
    assert not recording.warnings
    assert_is_the_ecg(recording, recording.fs, times[-1])


@pytest.mark.parametrize("filling", [[], ["!"] * 5, ["!"] * 900])
@pytest.mark.parametrize("stamp", [STAMPS["ms"], lambda t: f"{clock(t // 0.032 * 0.032)} -> "])
def test_a_pause_in_the_stamps_is_a_gap(tmp_path, stamp, filling):
    rows = log(stamp, 250)
    recording = open_text(tmp_path, lines(rows[:1000], filling, rows[1400:]))
    assert gap_s(recording) == pytest.approx([4, 5.6, 1.6], abs=0.02)
    assert_is_the_ecg(recording, 250, likeness=0.95)


def test_cut_and_garbled_stamps(tmp_path):
    rows = log(STAMPS["µs"])
    rows[0], rows[900], rows[1499] = rows[0][6:], rows[900][3:], "77" + rows[1499]
    recording = open_text(tmp_path, lines(rows) + "1512")
    assert (recording.fs, recording.length, recording.warnings) == (360, 4320, ())


def test_a_restart_is_a_gap_and_a_warning(tmp_path):
    rows = log(STAMPS["ms"], 250, 6)
    recording = open_text(tmp_path, lines(rows[:1200], "Booting", rows))
    assert gap_s(recording) == pytest.approx([4.8, 5.8, 1], abs=0.01)
    assert "restart" in recording.warnings[0]


def test_stamps_win_over_the_header_and_the_option(tmp_path):
    recording = open_text(tmp_path, lines("Sample rate: 500 Hz", log(STAMPS["ms"])), fs=200)
    assert recording.fs == 360
    assert "500 Hz by the header, 360 Hz by the time stamps" in recording.warnings[0]
    assert "200 Hz by --fs" in recording.warnings[1]


def test_a_clock_a_little_under_100_hz_is_accepted(tmp_path):
    assert open_text(tmp_path, lines(log(STAMPS["µs"], 99.6))).fs == 99.6


@pytest.mark.parametrize(("name", "option", "fs"), [("time", None, 1000), ("time", 500, 500)])
def test_steps_of_one_are_milliseconds_only_without_another_rate(tmp_path, name, option, fs):
    rows = (f"{n},{mv:.3f}" for n, mv in enumerate(ecg(fs)))
    recording = open_text(tmp_path, lines(f"{name},ecg", rows), fs=option)
    assert recording.fs == fs
    assert samples(recording) == pytest.approx(ecg(fs), abs=0.001)
