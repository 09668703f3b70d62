"""Other open detectors, each with its default settings and the whole recording to look at."""

import hashlib
import importlib.util
import os
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

from wristrate_tools.errors import UserError
from wristrate_tools.scoring.beats import match
from wristrate_tools.scoring.databases import Record, Seconds
from wristrate_tools.signals.recording import Millivolts

# Detectors differ on a beat that the start or the end of a recording cuts.
_EDGE_S = 1
_FEWEST_BEATS = 5


def _sleepecg(millivolts: Millivolts, fs: float) -> Any:
    from sleepecg import detect_heartbeats

    return detect_heartbeats(millivolts, fs)


def _neurokit(millivolts: Millivolts, fs: float) -> Any:
    import neurokit2

    cleaned = neurokit2.ecg_clean(millivolts, sampling_rate=round(fs))
    return neurokit2.ecg_findpeaks(cleaned, sampling_rate=round(fs))["ECG_R_Peaks"]


def _xqrs(millivolts: Millivolts, fs: float) -> Any:
    from wfdb.processing import xqrs_detect

    return xqrs_detect(millivolts, fs, verbose=False)


PEERS: dict[str, Callable[[Millivolts, float], Any]] = {
    "SleepECG": _sleepecg,
    "NeuroKit2": _neurokit,
    "XQRS": _xqrs,
}
PACKAGES = {"SleepECG": "sleepecg", "NeuroKit2": "neurokit2", "XQRS": "wfdb"}


def require_peers() -> None:
    if not all(importlib.util.find_spec(name) for name in ("neurokit2", "matplotlib")):
        raise UserError("NeuroKit2 and Matplotlib are needed: install the extra named peers")


@cache
def release(peer: str) -> str:
    return f"{PACKAGES[peer]} {version(PACKAGES[peer])}"


def peer_beats(peer: str, record: Record) -> Seconds:
    """Kept between runs, by the peer's release and the very samples, as XQRS is slow."""
    digest = hashlib.sha256(np.append(record.millivolts, record.fs).tobytes()).hexdigest()
    path = Path.home() / ".cache/wristrate/peers" / release(peer) / f"{digest}.npy"
    with suppress(OSError, ValueError, EOFError):
        return np.load(path)
    beats = run_peer(peer, record)
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        # Another process may be reading, so the file appears only when it is whole.
        arriving = path.with_name(f"arriving.{os.getpid()}.npy")
        np.save(arriving, beats)
        arriving.replace(path)
    return beats


def run_peer(peer: str, record: Record) -> Seconds:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            samples = PEERS[peer](np.nan_to_num(record.millivolts), record.fs)
        except (ValueError, IndexError):
            # How they answer a signal that is flat, or has no peak in it.
            return np.empty(0)
    return np.unique(np.asarray(samples, float)) / record.fs


def agreed_beats(one: Seconds, other: Seconds, duration_s: float) -> Seconds | None:
    """The first detector's beats, if each detector found all of the other's; else None."""
    for mine, theirs in ((one, other), (other, one)):
        inside = (mine > _EDGE_S) & (mine < duration_s - _EDGE_S)
        if inside.sum() < _FEWEST_BEATS or (match(mine, theirs)[inside] < 0).any():
            return None
    return one


def model_labelled(record: Record) -> Record | None:
    """The record with the beats of SleepECG, if XQRS agrees on every one. Both need no extra."""
    found = peer_beats("SleepECG", record), peer_beats("XQRS", record)
    beats = agreed_beats(*found, record.duration_s)
    return None if beats is None else replace(record, beats=beats, labels=np.full(len(beats), "Q"))
