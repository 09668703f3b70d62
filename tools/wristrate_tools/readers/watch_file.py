"""The watch's own recordings, from `wristrate pull` and `wristrate stream`."""

import json
import mmap
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from wristrate.sampling import LOWEST_CODE, SAMPLE_HZ, SAMPLES_PER_MINUTE, FrontEnd
from wristrate.settings import Settings
from wristrate_tools.errors import UserError
from wristrate_tools.formats.wrr import MAGIC, Contents
from wristrate_tools.readers.limits import check_length
from wristrate_tools.signals.recording import Digitised, Millivolts, Recording, Told

__all__ = ["MAGIC", "load", "open_watch_file", "problems"]

# The reference circuit, taken where the header is lost.
_USUAL_FRONT_END = FrontEnd(3000, 426, calibrated=False)
# The settings that decide which beats are found, and when they are read.
_REPLAY_SETTINGS = ("refractory_ms", "absolute_refractory", "blank_ms", "update_ms")
_CLOCK_TOLERANCE = 0.005


def load(path: Path) -> Contents:
    if not path.stat().st_size:
        raise UserError(f"{path}: it is empty, as the power went too soon; record again")
    with path.open("rb") as file:
        return Contents(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ), str(path))


def open_watch_file(path: Path) -> Recording:
    contents = load(path)
    if not contents.length:
        raise UserError(f"{path}: it holds no samples, being cut short or damaged; record again")
    check_length(contents.length, SAMPLE_HZ)
    front_end = contents.front_end or _USUAL_FRONT_END

    def read(start: int, stop: int) -> Millivolts:
        codes = contents.codes(start, stop)
        millivolts = (codes / 65536 - 0.5) * front_end.span_uv / 1000
        return np.where(codes < LOWEST_CODE, np.nan, millivolts)

    return Recording(
        name=str(path),
        fs=SAMPLE_HZ,
        length=contents.length,
        read=read,
        calibrated=front_end.calibrated,
        notes=(f"the watch's own samples, at {SAMPLE_HZ} Hz; no front-end model is applied",),
        warnings=(*problems(contents), *_replay_differences(contents)),
        digitised=Digitised(front_end, contents.codes),
        recorded=contents.start,
        told=_told(contents),
    )


def _told(contents: Contents) -> Told | None:
    headline, outcome = contents.headline, contents.outcome
    return Told(outcome.result, headline.code, headline.bpm) if headline and outcome else None


def problems(contents: Contents) -> Iterator[str]:
    """What is missing from a recording, in words."""
    if contents.front_end is None:
        yield "its header is damaged, so the scale is assumed and uncalibrated"
    if gaps := contents.gaps:
        seconds = sum(map(len, gaps)) / SAMPLE_HZ
        yield (
            f"{seconds:g} s of samples are damaged or missing and read as a gap, "
            f"first at {gaps[0].start / SAMPLE_HZ:g} s"
        )
    elif contents.damaged_bytes and contents.front_end:
        yield f"{contents.damaged_bytes} damaged bytes were passed over; no samples are missing"
    if contents.lost:
        yield f"the watch missed {contents.lost} of its samples, which read as gaps"
    if not contents.ended:
        yield (
            f"it is cut short at {contents.length / SAMPLE_HZ:g} s, "
            "as by a power cut, a full flash or a pulled cable"
        )
    elif contents.trailing_bytes:
        yield f"{contents.trailing_bytes} bytes after its end were passed over"


def _replay_differences(contents: Contents) -> Iterator[str]:
    defaults = Settings()
    options = [
        f"--set {name}={json.dumps(contents.settings[name])}"
        for name in _REPLAY_SETTINGS
        if contents.settings.get(name, getattr(defaults, name)) != getattr(defaults, name)
    ]
    if options:
        yield f"the watch's own beats and readings replay only with {' '.join(options)}"
    if contents.readings:
        stray = contents.readings[-1].samples_per_minute / SAMPLES_PER_MINUTE - 1
        if abs(stray) > _CLOCK_TOLERANCE:
            yield (
                f"the watch sampled {abs(stray):.1%} too {'fast' if stray > 0 else 'slowly'}, so "
                f"rates on replay are that much {'lower' if stray > 0 else 'higher'} than it showed"
            )
