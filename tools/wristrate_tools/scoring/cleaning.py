"""How far the sheet's filters bend a beat, and what they leave. Run it with python -m."""

from collections import defaultdict

import numpy as np

from wristrate_tools.report.cleaning import cleaned
from wristrate_tools.scoring import databases
from wristrate_tools.signals.recording import Millivolts

_SECONDS = 30
# From the R wave.
_PQ_S = (-0.09, -0.07)
_QRS_S = (-0.05, 0.05)
_ST_S = (0.1, 0.12)
_GAP_S = (14, 16)
_NEAR_AN_EDGE_S = 1.5
_MAINS_HZ = (49.8, 50.03, 59.95, 60.3)


def _around(
    values: Millivolts, beats: Millivolts, span_s: tuple[float, float], fs: float
) -> Millivolts:
    """A row for each beat."""
    offsets = np.arange(round(span_s[0] * fs), round(span_s[1] * fs))
    return np.asarray(values[np.rint(beats * fs).astype(int)[:, None] + offsets])


def _errors(record: databases.Record, mains_hz: float) -> dict[str, Millivolts]:
    fs = record.fs
    t = np.arange(len(record.millivolts)) / fs
    beats = record.beats[(record.beats > 0.2) & (record.beats < _SECONDS - 0.2)]
    # With its own wander gone, so that any change of level is the filters' fault.
    levels = _around(record.millivolts, beats, _PQ_S, fs).mean(axis=1)
    level = record.millivolts - np.interp(t, beats + np.mean(_PQ_S), levels)
    level[(t >= _GAP_S[0]) & (t < _GAP_S[1])] = np.nan
    drawn = cleaned(level, fs)

    def from_pq(change: Millivolts, span_s: tuple[float, float]) -> Millivolts:
        at_pq = _around(change, beats, _PQ_S, fs).mean(axis=1, keepdims=True)
        return _around(change, beats, span_s, fs) - at_pq

    st_change = from_pq(drawn - level, _ST_S).mean(axis=1)
    is_near = np.abs(beats[:, None] - [0, *_GAP_S, _SECONDS]).min(axis=1) < _NEAR_AN_EDGE_S
    hum = 0.5 * np.sin(2 * np.pi * mains_hz * t) + 0.1 * np.sin(6 * np.pi * mains_hz * t)
    wander = 0.5 * np.sin(2 * np.pi * 0.25 * t)
    return {
        "Greatest change within a QRS": np.abs(from_pq(drawn - level, _QRS_S)).max(axis=1),
        "Change of a beat's ST level": st_change,
        "The same, within 1.5 s of an end or a gap": st_change[is_near],
        "Left of 1 mV of hum, with a harmonic": cleaned(level + hum, fs) - drawn,
        "Left of 1 mV of wander at 0.25 Hz": cleaned(level + wander, fs) - drawn,
    }


def main() -> None:
    errors = defaultdict(list)
    for number, name in enumerate(databases.record_names("mitdb")):
        record = databases.load("mitdb", name).part(0, _SECONDS)
        for kind, values in _errors(record, _MAINS_HZ[number % len(_MAINS_HZ)]).items():
            errors[kind].append(values)
    print("| In µV | Median | 95th percentile |\n|---|--:|--:|")
    for kind, parts in errors.items():
        usual, large = np.nanpercentile(1000 * np.abs(np.concatenate(parts)), [50, 95])
        print(f"| {kind} | {usual:.0f} | {large:.0f} |")


if __name__ == "__main__":
    main()
