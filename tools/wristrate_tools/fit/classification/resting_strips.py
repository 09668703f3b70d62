"""PTB-XL's Lead I, with a kind for each beat.

The kinds are model-labelled. The cardiologists' statements say which kinds an ECG has, and the
timing and the shape in four leads say which beats those are. Q marks a beat that is in doubt.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from wristrate_tools.scoring import ptbxl
from wristrate_tools.scoring.databases import Episode, Record, ptbxl_entry
from wristrate_tools.scoring.statements import ATRIAL_CHAOS, Entry

_QRS_S = (-0.08, 0.1)
_SLACK_SAMPLES = 4
# Correlations with the usual beat.
_SAME_SHAPE = 0.9
_OTHER_SHAPE = 0.7
# Of the interval before, or of the usual one.
_EARLY = 0.85
_ON_TIME = 0.93
_FAST_S = 0.5
_PATTERNS = frozenset(("BIGU", "TRIGU"))
_NO_CLEAR_RHYTHM = frozenset(("AFLT", "PACE", "SVARR"))
_NO_P_WAVE_TO_LEARN = frozenset(("SVTAC", "PSVT", "3AVB", "2AVB"))


def resting_strip(name: str) -> Record | None:
    """Its one episode is AFIB; N or EXTRA, which have P waves; or EVEN, which may not."""
    leads, undisputed = ptbxl.labelled_leads(name)
    if not undisputed:
        return None
    entry = ptbxl_entry(name)
    episodes = (Episode(_rhythm(entry), 0, leads[0].duration_s),)
    return replace(leads[0], labels=_labels(leads, entry.codes), episodes=episodes)


def _rhythm(entry: Entry) -> str:
    if entry.is_fibrillation:
        return "AFIB"
    if entry.codes & _NO_CLEAR_RHYTHM:
        return ""
    if entry.has_extra_beats_or_breathing:
        return "EXTRA"
    return "EVEN" if entry.codes & _NO_P_WAVE_TO_LEARN else "N"


def _labels(leads: list[Record], codes: frozenset[str]) -> NDArray[np.str_]:
    intervals = np.diff(leads[0].beats)
    before = np.r_[np.nan, intervals]
    pace = np.fmin(np.r_[np.nan, before[:-1]], np.quantile(intervals, 0.6))
    early, on_time = before < _EARLY * pace, ~(before < _ON_TIME * pace)
    likeness = _likeness(leads, np.flatnonzero(before >= np.median(intervals)))
    same = likeness > _SAME_SHAPE
    labels = np.full(len(before), "Q")
    if not codes & {"PVC", "PAC", *_PATTERNS}:
        # An odd beat that no statement mentions may have been overlooked.
        labels[same] = "N"
    else:
        labels[same & (on_time | bool(codes & ATRIAL_CHAOS))] = "N"
        if not codes & ATRIAL_CHAOS:
            only_atrial = "PAC" in codes and "PVC" not in codes
            labels[early & (same | only_atrial)] = "A"
        if "PVC" in codes and not codes & {"PAC", "PACE"}:
            labels[likeness < _OTHER_SHAPE] = "V"
    # The forests are to doubt a wide beat at such a rate, whatever its source.
    if np.median(intervals) < _FAST_S and codes & {"CLBBB", "CRBBB", "IVCD", "PACE", "WPW"}:
        labels[:] = "Q"
    # The first beat and the last may be cut short.
    labels[[0, -1]] = np.where(same[[0, -1]], labels[[0, -1]], "Q")
    return labels


def _likeness(leads: list[Record], timely: NDArray[np.intp]) -> NDArray[np.float64]:
    """Each beat's best correlation, over all the leads, with the most typical timely one."""
    fs = leads[0].fs
    slopes = np.gradient([lead.millivolts for lead in leads], axis=1)
    span = np.arange(*(round(seconds * fs) for seconds in _QRS_S))
    shifts = np.arange(-_SLACK_SAMPLES, _SLACK_SAMPLES + 1)
    marks = np.rint(leads[0].beats * fs).astype(int)
    shapes = slopes.T.take(marks[:, None, None] + shifts[:, None] + span, 0, mode="clip")
    shapes = shapes.reshape(len(marks), len(shifts), -1)
    shapes /= np.linalg.norm(shapes, axis=2, keepdims=True) + 1e-9
    between = (shapes @ shapes[timely, _SLACK_SAMPLES].T).max(axis=1)
    return between[:, between[timely].sum(axis=0).argmax()]
