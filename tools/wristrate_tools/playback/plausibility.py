"""The likely cause when a recording gives no rate, or one that is hard to believe."""

from statistics import median_low

import numpy as np

from wristrate.computer.headlines import FASTEST_USUAL_BPM, SLOWEST_USUAL_BPM
from wristrate.computer.result import SPELL_READINGS
from wristrate_tools.playback.analysis import Analysis
from wristrate_tools.report.summary import FAST_WIDE, count_reasons, shown_rates
from wristrate_tools.signals.recording import Millivolts, Recording

_PIECES = 30
_PIECE_S = 2
_WEAKEST_MV = 0.15
# A counter falls only when it wraps.
_COUNTER_SHARE_RISING = 0.9
_USUAL_BPM = range(40, 201)
_LEAST_SHARE_SHOWN = 0.2


def doubt(recording: Recording, analysis: Analysis) -> str | None:
    """One line with the symptom, its likely cause and the remedy; None if all looks well."""
    check_fs = f"check the sample rate, taken as {recording.fs:g} Hz (--fs)"
    if analysis.replayed_headline:
        return (
            f"the watch said {analysis.headline}, but played again it gives "
            f"{analysis.replayed_headline}; check the trace"
        )
    if not analysis.readings:
        return (
            f"no rate: {analysis.duration_s:.3g} s is too short for a first reading; "
            f"if the recording is longer than that, {check_fs}"
        )
    rates = shown_rates(analysis)
    if len(rates) < _LEAST_SHARE_SHOWN * len(analysis.readings):
        symptom = "few readings have a rate" if rates else "no rate"
        return f"{symptom}: {_signal_fault(recording) or _meter_fault(analysis, check_fs)}"
    # A wrong sample rate would make every reading unusual.
    if (bpm := median_low(rates)) not in _USUAL_BPM and not _has_a_resting_spell(rates):
        return f"{bpm} bpm is an unusual rate; if it is not expected, {check_fs}"
    return None


def _has_a_resting_spell(rates: list[int]) -> bool:
    return sum(SLOWEST_USUAL_BPM <= bpm <= FASTEST_USUAL_BPM for bpm in rates) >= SPELL_READINGS


def _sample_pieces(recording: Recording) -> list[Millivolts]:
    """Short pieces from all over the recording, without their gaps."""
    size = round(_PIECE_S * recording.fs)
    step = max(size, recording.length // _PIECES)
    pieces = (
        recording.read(start, min(start + size, recording.length))
        for start in range(0, recording.length, step)
    )
    present = (piece[np.isfinite(piece)] for piece in pieces)
    return [piece for piece in present if len(piece) > size // 2]


def _signal_fault(recording: Recording) -> str | None:
    """A signal that is too large is not among these, as the readers scale it and say so."""
    pieces = _sample_pieces(recording)
    if not pieces:
        return None
    swing = np.median([np.ptp(piece) for piece in pieces])
    if swing == 0:
        return "the signal is flat; check the electrodes' contact, and the column (--signal)"
    if np.mean(np.diff(np.concatenate(pieces)) > 0) > _COUNTER_SHARE_RISING:
        return "the values keep rising, like a clock or a counter; check the column (--signal)"
    if recording.calibrated and swing < _WEAKEST_MV:
        return (
            f"the signal swings {swing:.2g} mV, too little for an ECG; "
            "check the units (--units) and the electrodes' contact"
        )
    return None


def _meter_fault(analysis: Analysis, check_fs: str) -> str:
    [(reason, _)] = count_reasons(analysis).most_common(1)
    if reason == "no contact":
        return "no contact for most of the recording; check the electrodes"
    if reason == FAST_WIDE:
        return f"a fast, wide rhythm cannot be counted; if that is not expected, {check_fs}"
    if reason == "out of range":
        return f"the beats come too fast or too slowly to show; if that is not expected, {check_fs}"
    return (
        f"no steady heartbeat stands out ({reason}); check the electrodes' contact and "
        f"the column (--signal), and {check_fs}"
    )
