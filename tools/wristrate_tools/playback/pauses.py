"""Tells a pause of the heart from a stretch in which noise hid its beats."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from wristrate_tools.signals.recording import Recording

if TYPE_CHECKING:
    from wristrate_tools.playback.analysis import Beat

SHORTEST_MS = 2000

# Each check reads the file again, and a report lists only the longest few.
_MOST_CHECKED = 60
_HALF_QRS_S = 0.08
# The T wave of the beat before is over by then, and the P wave of the next has not begun.
_AFTER_BEAT_S = 0.5
_BEFORE_BEAT_S = 0.25
# Means over this time leave out hum, and keep a QRS.
_SMOOTHING_S = 0.02
# Of the smaller beat's slope. A P wave that no beat follows stays under this.
_QUIET_SHARE = 0.4


def noisy_ends(recording: Recording, beats: Iterable["Beat"]) -> set[float]:
    """The time of each beat that ends a long interval which was not quiet.

    Those too short to be checked are taken to be like most of those that were.
    """
    long = [(beat.rr_ms, beat.t) for beat in beats if beat.rr_ms and beat.rr_ms >= SHORTEST_MS]
    long.sort(reverse=True)
    checked, others = long[:_MOST_CHECKED], long[_MOST_CHECKED:]
    noisy = {t for ms, t in checked if not _is_quiet(recording, t - ms / 1000, t)}
    return noisy | {t for _, t in others} if 2 * len(noisy) > len(checked) else noisy


def _is_quiet(recording: Recording, start_s: float, end_s: float) -> bool:
    """Whether nothing between two beats is nearly as steep as they are."""
    fs = recording.fs
    first = max(0, round((start_s - _HALF_QRS_S) * fs))
    millivolts = recording.read(first, min(round((end_s + _HALF_QRS_S) * fs), recording.length))
    width = max(1, round(_SMOOTHING_S * fs))
    sums = np.cumsum(millivolts[np.isfinite(millivolts)])
    means = sums[width:] - sums[:-width]
    slopes = np.abs(means[width:] - means[:-width])
    t = (first + width + np.arange(len(slopes))) / fs

    def steepest(after_s: float, before_s: float) -> float:
        return float(slopes[(t >= after_s) & (t <= before_s)].max(initial=0))

    beats = min(steepest(at - _HALF_QRS_S, at + _HALF_QRS_S) for at in (start_s, end_s))
    return steepest(start_s + _AFTER_BEAT_S, end_s - _BEFORE_BEAT_S) < _QUIET_SHARE * beats
