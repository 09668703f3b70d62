"""Fits the line that gives the usual beat's width from its span and its spread.

LUDB's cardiologists marked few wide beats. PTB-XL's marked none, but their statements are bounds:
left bundle-branch block is wide, and a normal ECG is not. The test beats of a signal generator
have a known width too, and lack the small first and last waves of a real QRS.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wristrate_tools.playback.engine import run_job
from wristrate_tools.scoring import databases
from wristrate_tools.scoring.widths import marked_lead
from wristrate_tools.signals.front_end import digitise
from wristrate_tools.signals.recording import Recording
from wristrate_tools.signals.synthetic import beat_times, triangle_beats

ABOUT = "The width in µs is the intercept, and each measure of the usual beat times its weight."

_LUDB_LEADS = ("i", "ii", "v5")
_LEAST_BLOCKED_MS = 130
_MOST_NORMAL_MS = 110
_DRAWN_MS = (70, 80, 90, 100, 110, 120, 140, 160)
# How much each mean error, or excess over a bound, counts against the mean error on LUDB.
_DRAWN_WEIGHT = 0.6
_BLOCKED_WEIGHT = 0.5
_NORMAL_WEIGHT = 2


def fit_weights() -> dict[str, int]:
    """A least absolute error, as a few marks and statements are far off."""
    from scipy.optimize import minimize

    names = databases.tuning_names("ludb")
    marked = filter(None, (marked_lead(name, lead) for name in names for lead in _LUDB_LEADS))
    pairs = [(row, ms) for recording, ms in marked for row in _measures([recording])]
    rows, widths = map(np.array, zip(*pairs, strict=True))
    entries = {name: databases.ptbxl_entry(name) for name in databases.tuning_names("ptbxl")}
    blocked = _measures(_resting(n for n, entry in entries.items() if "CLBBB" in entry.codes))
    normal = _measures(_resting(n for n, entry in entries.items() if entry.is_normal))

    drawn = _measures(map(_test_beats, _DRAWN_MS))

    def loss(weights: NDArray[Any]) -> float:
        return (
            np.abs(rows @ weights - widths).mean()
            + _DRAWN_WEIGHT * np.abs(drawn @ weights - _DRAWN_MS).mean()
            + _BLOCKED_WEIGHT * np.maximum(_LEAST_BLOCKED_MS - blocked @ weights, 0).mean()
            + _NORMAL_WEIGHT * np.maximum(normal @ weights - _MOST_NORMAL_MS, 0).mean()
        )

    weights = minimize(loss, np.linalg.lstsq(rows, widths)[0], method="Nelder-Mead").x
    # Rounded well above the noise of the search, so that every machine writes the same.
    whole = (10 * round(100 * weight) for weight in weights)
    return dict(zip(("INTERCEPT", "PER_SPAN_MS", "PER_SPREAD"), whole, strict=True))


def _test_beats(width_ms: int) -> Recording:
    beats = triangle_beats(beat_times(70, 10), 10, 1000, width_s=width_ms / 1000, t_wave_mv=0.2)
    return Recording.from_array(beats, 1000)


def _resting(names: Iterable[str]) -> Iterable[Recording]:
    return (databases.load("ptbxl", name).recording() for name in names)


def _measures(recordings: Iterable[Recording]) -> NDArray[np.int64]:
    """A row of 1, the span and the spread for each that has a usual beat."""
    played = (run_job("width_job", *digitise(recording, "ideal"), {}) for recording in recordings)
    return np.array([[1, *row] for rows in played for row in rows])
