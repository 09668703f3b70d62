"""Wrist recordings through ngspice, a 12-bit ADC and the firmware."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from hashlib import sha256
from itertools import product
from os import cpu_count
from pathlib import Path
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray
from tqdm.contrib.concurrent import thread_map

from watch_hardware.paths import OUTPUT
from watch_hardware.simulation import ngspice
from watch_hardware.simulation.deck import (
    DAMP,
    DRY,
    SUPPLY_VOLTS,
    VERY_DRY,
    Wearer,
    circuit,
    skin,
    through_mask,
)
from wristrate.sampling import LEAD_OFF, SAMPLE_HZ
from wristrate_tools.playback.analysis import Analysis, analyze
from wristrate_tools.scoring import databases
from wristrate_tools.scoring.databases import Record
from wristrate_tools.scoring.readings import mean_rate
from wristrate_tools.signals.front_end import describe
from wristrate_tools.signals.recording import Digitised, Recording

T = TypeVar("T")

DATABASE = "ecgiddb"
WEARERS = {
    "Dry face, usual skin": Wearer(DRY, DRY, DRY),
    "Dry face, damp finger, very dry wrist": Wearer(DAMP, VERY_DRY, VERY_DRY),
    "Insulated face, 100 pF, usual wrist": through_mask(100e-12, DRY),
    "Insulated face, 50 pF, very dry wrist": through_mask(50e-12, VERY_DRY),
}
# The corners of the range of skin that the watch is meant for.
_WET, _PARCHED = skin(50e3), skin(20e6)
EXTREMES = {
    "Dry face, 50 kΩ finger, 50 kΩ wrist": Wearer(_WET, _WET, _WET),
    "Dry face, 50 kΩ finger, 20 MΩ wrist": Wearer(_WET, _PARCHED, _PARCHED),
    "Dry face, 20 MΩ finger, 50 kΩ wrist": Wearer(_PARCHED, _WET, _WET),
    "Dry face, 20 MΩ finger, 20 MΩ wrist": Wearer(_PARCHED, _PARCHED, _PARCHED),
}
WITHIN_BPM = 5
SWING_VOLTS = SUPPLY_VOLTS / 2 - 0.1

_LEVELS = 1 << 12
_SETTLING_SAMPLES = SAMPLE_HZ // 2
_CACHE = OUTPUT.with_name("ngspice")


@dataclass(frozen=True)
class Outcome:
    """Of the first number that is shown. `st_uv` is the median over the recording."""

    shown_at_s: float | None
    wrong: bool
    st_uv: float | None
    bpm: int = 0


def people() -> list[str]:
    """The first recording of each."""
    return [name for name in databases.record_names(DATABASE) if name.endswith("/rec_1")]


def pins(wearer: Wearer, record: Record) -> ngspice.Pins:
    """Kept between runs, since the firmware changes more often than the circuit."""
    recipe = repr(wearer) + circuit(wearer) + Path(ngspice.__file__).read_text("utf-8")
    path = _CACHE / f"{sha256(recipe.encode() + record.millivolts.tobytes()).hexdigest()}.npy"
    if not path.exists():
        _CACHE.mkdir(parents=True, exist_ok=True)
        np.save(path, ngspice.sampled(wearer, record.millivolts, record.fs))
    ecg_volts, lead_off = np.load(path)
    return ngspice.Pins(ecg_volts, lead_off > 0)


def prepare(wearers: Iterable[Wearer], records: Sequence[Record]) -> None:
    """Simulate each with each, so that `pins` has them."""
    in_parallel(pins, product(set(wearers), records))


def in_parallel(job: Callable[..., T], arguments: Iterable[tuple[object, ...]]) -> list[T]:
    """Threads will do, as each waits for its own ngspice."""
    return thread_map(
        lambda each: job(*each), list(arguments), max_workers=cpu_count(), leave=False, disable=None
    )


def converted(wearer: Wearer, ecg_volts: NDArray[np.float64]) -> NDArray[np.uint16]:
    """By an ADC of 12 bits, whose reference is the supply."""
    levels = np.rint(ecg_volts / wearer.supply_volts * _LEVELS)
    return (levels * (65536 // _LEVELS)).astype(np.uint16)


def through_circuit(wearer: Wearer, record: Record) -> Outcome:
    ecg_volts, lead_off = pins(wearer, record)
    codes = converted(wearer, ecg_volts)
    shares = codes / 65536 - 0.5
    for off in (0, *np.flatnonzero(lead_off)):
        codes[off : off + _SETTLING_SAMPLES] = LEAD_OFF
    # The board says the same of its front end with either face.
    front_end = describe("watch")
    recording = Recording(
        record.name,
        SAMPLE_HZ,
        len(codes),
        lambda start, stop: shares[start:stop] * front_end.span_uv / 1000,
        digitised=Digitised(front_end, lambda start, stop: codes[start:stop]),
    )
    return _outcome(record, analyze(recording, settings={"insulated": wearer.insulated}))


def without_circuit(record: Record) -> Outcome:
    return _outcome(record, analyze(record.recording(), "ideal"))


def st_errors_uv(outcomes: Sequence[Outcome], references: Sequence[Outcome]) -> list[float]:
    return [
        abs(outcome.st_uv - reference.st_uv)
        for outcome, reference in zip(outcomes, references)
        if outcome.st_uv is not None and reference.st_uv is not None
    ]


def _outcome(record: Record, analysis: Analysis) -> Outcome:
    levels = [beat.st_uv for beat in analysis.beats if beat.st_uv is not None]
    st_uv = float(np.median(levels)) if levels else None
    for seconds, bpm, _ in analysis.readings:
        if bpm:
            # Only the first ten beats are labelled.
            true = mean_rate(record.beats, seconds, seconds) or 0
            return Outcome(seconds, abs(bpm - true) > WITHIN_BPM, st_uv, bpm)
    return Outcome(None, False, st_uv)
