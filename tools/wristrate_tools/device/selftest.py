"""Judges what a newly built watch reports about itself."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wristrate.sampling import BLOCK, LOST, SAMPLE_HZ
from wristrate.settings import Settings
from wristrate_tools.device.flash_chip import WARNINGS

# The front end is still settling, and reported as off, at the start.
SETTLING_BLOCKS = 10
_CELL_MV = range(2500, 4500)
_WEAKEST_MV = 0.15
_MOST_HUM_MV = 1.0
_MOST_CLIPPED = 0.05
_SUPPLY_VOLTS = 3.3
# The AD8232's output may stop 0.1 V short of either rail. The rest allows for the ADC's errors.
_RAIL_CODES = round(0.15 / _SUPPLY_VOLTS * 65_536)
# By the states of firmware/wristrate/board/nrf/checks.py.
_CLOCKS = {
    "running": ("runs, and has the time", ""),
    "unset": ("runs, but has no time; wristrate flash or pull sets it", ""),
    "stopped": ("answers, but does not tick", "check the crystal and C12, and clean round them"),
    "silent": ("does not answer", "check U4, and the XIAO's pads D5 and D6"),
    "absent": ("none, as on revision A; on a later one, check the XIAO's pads D5 and D6", ""),
}
_FLASHES = {"ready": "2 MB, ready for recordings", "blank": "2 MB, not used yet"}


@dataclass(frozen=True)
class Observed:
    """`lead_off` has an entry for each block of `codes`: None if the settings ignore LO+."""

    codes: list[int]
    lead_off: Sequence[bool | None]
    pressed: bool
    battery_mv: int
    span_uv: int


class Finding(NamedTuple):
    """`remedy` is empty where nothing is wrong."""

    part: str
    result: str
    remedy: str = ""


def judge(seen: Observed) -> list[Finding]:
    codes = np.array(seen.codes[SETTLING_BLOCKS * BLOCK :])
    touching = ~np.repeat([bool(off) for off in seen.lead_off[SETTLING_BLOCKS:]], BLOCK)
    findings = _judge_without_signal(seen)
    taken = codes != LOST
    good = touching & taken
    if not good.any():
        return [*findings, _no_contact(codes, taken, seen.span_uv)]
    if None in seen.lead_off:
        findings.append(Finding("Contact", "goes by the signal alone, as the settings ask"))
    else:
        steady = "" if touching.all() else "hold still, or moisten the skin"
        findings.append(Finding("Contact", f"made {touching.mean():.0%} of the time", steady))
    return findings + _signal(codes, good, seen.span_uv)


def judge_hands_off(seen: Observed, clock: str, flash: str) -> list[Finding]:
    return [
        *_judge_without_signal(seen),
        _front_end(seen),
        Finding("Clock", *_CLOCKS[clock]),
        Finding("Flash", _FLASHES.get(flash, "cannot be used"), WARNINGS.get(flash, "")),
    ]


def _front_end(seen: Observed) -> Finding:
    """Never a fault: open inputs may rest anywhere, and the mains can move them."""
    codes = [code for code in seen.codes[SETTLING_BLOCKS * BLOCK :] if code != LOST]
    volts = f"{np.median(codes) / 65_536 * _SUPPLY_VOLTS:.2f} V" if codes else "unknown"
    lead_off = seen.lead_off[SETTLING_BLOCKS:]
    if None in lead_off:
        line = "contact goes by the signal"
    else:
        line = f"lead off {lead_off.count(True) / len(lead_off):.0%} of the time"
    return Finding("Front end", f"output {volts}, {line}; not judged, as nobody touches it")


def _judge_without_signal(seen: Observed) -> list[Finding]:
    codes = seen.codes[SETTLING_BLOCKS * BLOCK :]
    lost = codes.count(LOST)
    return [
        Finding("Display", "every segment was lit; it should have read 88:88, with its points"),
        _battery(seen.battery_mv),
        Finding("Button", "pressed" if seen.pressed else "not pressed"),
        Finding("Sampling", f"{lost} of {len(codes)} lost", "try again" if lost else ""),
    ]


def _battery(millivolts: int) -> Finding:
    remedy = ""
    if millivolts < _CELL_MV.start:
        remedy = "no cell, or a flat one; if a charged one is fitted, check its divider"
    elif millivolts >= _CELL_MV.stop:
        remedy = "too high for a lithium cell; the pin needs both resistors of its divider"
    elif millivolts < Settings().battery_low_mv:
        remedy = "charge the cell"
    return Finding("Battery", f"{millivolts / 1000:.2f} V", remedy)


def _no_contact(codes: NDArray[np.int64], taken: NDArray[np.bool_], span_uv: int) -> Finding:
    if taken.any() and not any(found.remedy for found in _signal(codes, taken, span_uv)):
        remedy = "check LO+ and the link at R20; if it stays high, set contact_by_signal=true"
        return Finding("Contact", "lead off, though there is a signal", remedy)
    remedy = "touch both electrodes; if you did, check LO+, SDN and the module's rework"
    return Finding("Contact", "lead off, so no signal or hum to measure", remedy)


def _signal(codes: NDArray[np.int64], good: NDArray[np.bool_], span_uv: int) -> list[Finding]:
    millivolts = codes * span_uv / 65_536_000
    millivolts = np.where(good, millivolts - np.median(millivolts[good]), 0)
    frequencies = np.fft.rfftfreq(len(codes), 1 / SAMPLE_HZ)
    spectrum = np.fft.rfft(millivolts)
    bands = {hz: np.abs(frequencies - hz) <= 1 for hz in (50, 60)}
    hums = {
        hz: 4 * float(np.linalg.norm(spectrum[band])) / np.sqrt(len(codes) * good.sum())
        for hz, band in bands.items()
    }
    mains = max(hums, key=hums.__getitem__)
    size = np.ptp(np.fft.irfft(spectrum * (frequencies <= 40), len(codes))[good])
    clipped = np.mean((codes[good] < _RAIL_CODES) | (codes[good] >= 65_536 - _RAIL_CODES))
    size_remedy = hum_remedy = ""
    if clipped > _MOST_CLIPPED:
        size_remedy = f"{clipped:.0%} of it is at a rail; check OUTPUT's wire and the input bias"
    elif size < _WEAKEST_MV:
        size_remedy = "too weak; touch one electrode with each arm, and check OUTPUT's wire"
    if hums[mains] > _MOST_HUM_MV:
        hum_remedy = "move away from mains cables, and shorten the electrodes' wires"
    return [
        Finding("Signal", f"{size:.2f} mV peak to peak", size_remedy),
        Finding("Hum", f"{hums[mains]:.2f} mV peak to peak at {mains} Hz", hum_remedy),
    ]
