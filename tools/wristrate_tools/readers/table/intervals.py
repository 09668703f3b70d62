"""A list of R-R intervals, which heart-rate straps export and people take for an ECG."""

import numpy as np

from wristrate_tools.readers import choice, labels
from wristrate_tools.readers.source import Request, Unreadable, Values
from wristrate_tools.readers.table.layout import Layout
from wristrate_tools.signals.likeness import Look

_NAMES = frozenset(("rr", "rri", "ibi", "nn", "nni"))
_POSSIBLE_MS = (250, 2500)
# Clear of where an ADC's counts and an amplifier's volts idle: 340, 512, 2,048; 1.5, 1.65, 2.5.
_RESTING_MS = (560, 1400)
_LEAST_VARIATION = 0.004
_RUN = 32


def refuse(layout: Layout, request: Request) -> None:
    """For a table that states no rate. It must hold only intervals, and perhaps their times."""
    if request.units or request.signal or not 0 < len(layout.sample) <= 2:
        return
    if any(map(labels.is_ecg, layout.names)):
        return
    *times, values = layout.sample.values()
    is_named = bool(_NAMES.intersection(labels.words(layout.names[-1])))
    if (is_named and not times) or (
        _could_be(values, request.fs) and (is_named or not times or _add_up_to(values, times[0]))
    ):
        raise Unreadable(
            "it looks like a list of R-R intervals, not an ECG; export the ECG itself, or if these "
            "are its samples, give --fs HZ and --units"
        )


def _add_up_to(values: Values, times: Values) -> bool:
    """Each is the time since the row before, or until the next."""
    with np.errstate(all="ignore"):
        ratios = (np.diff(times) / part for part in (values[1:], values[:-1]))
        return any(ratio.std() < _LEAST_VARIATION / 2 * ratio.mean() for ratio in ratios)


def _could_be(values: Values, fs: float | None) -> bool:
    """With --fs, the user has said that these are samples, so more proof is needed."""
    values = values[~np.isnan(values)]
    if len(values) < _RUN:
        return False
    ms = values * (1000 if np.median(values) < 10 else 1)
    low, usual, high = np.percentile(ms, [1, 50, 99])
    if low < _POSSIBLE_MS[0] or high > _POSSIBLE_MS[1]:
        return False
    if fs and (not _RESTING_MS[0] < usual < _RESTING_MS[1] or _is_hum(ms, fs)):
        return False
    # Each interval differs from the last, where the samples of a wave follow on smoothly.
    runs = ms[: len(ms) // _RUN * _RUN].reshape(-1, _RUN)
    steps, spread = np.median(np.diff(runs).std(axis=1)), np.median(runs.std(axis=1))
    if steps < max(_LEAST_VARIATION * usual, spread / 3):
        return False
    return choice.look_of_values(ms, fs or choice.ANY_HZ) is not Look.BEATS


def _is_hum(values: Values, fs: float) -> bool:
    power = np.abs(np.fft.rfft(values - values.mean())) ** 2
    hz = np.fft.rfftfreq(len(values), 1 / fs)
    return any(power[abs(hz - mains) < 1].sum() > power.sum() / 3 for mains in (50, 60))
