"""From stored values to millivolts that fit the front end."""

from collections.abc import Callable

import numpy as np

from wristrate_tools.readers.labels import MILLIVOLTS_PER
from wristrate_tools.readers.source import Request, Values
from wristrate_tools.readers.survey import Survey

_WEAKEST_MV = 0.02
_STRONGEST_MV = 20
# Scaling aims at a QRS of 1 mV, but keeps hum inside the AD8232's range, and a flicker of a few
# counts under the detector's floor.
_QRS_MV = 1.0
_MOST_SWING_MV = 3.0
_MOST_STEP_MV = 0.025
_SWING_WITHOUT_BEATS_MV = 0.4
# An amplifier has a gain of 100 or more, and its output idles between its rails.
_MOST_MV_PER_AMPLIFIED_VOLT = 10
_LEAST_IDLE_VOLTS = 0.5
_MOST_VOLTS = 5.5
_MOST_OFFSET_MV = 2
_MOST_DRIFT_MV = 7


def gain(stated: str | None, found: Survey, request: Request) -> tuple[float, bool]:
    """Millivolts per stored unit, and whether that is a calibration."""
    units, origin = _believed_units(stated, found, request)
    if units in MILLIVOLTS_PER:
        swing = found.swing * MILLIVOLTS_PER[units]
        if swing <= _STRONGEST_MV:
            request.notes.append(f"units {units}, from {origin}")
            if 0 < swing < _WEAKEST_MV:
                request.warnings.append(_misfit(units, found, "little"))
            return MILLIVOLTS_PER[units], True
        if units != "V" or found.swing > _MOST_VOLTS:
            request.warnings.append(_misfit(units, found, "much"))
            return _scaled("unknown", found, request), False
        return _scaled("amplified volts", found, request, _MOST_MV_PER_AMPLIFIED_VOLT), False
    if units or (found.step >= 1 and found.swing):
        return _scaled("counts", found, request), False
    idles_high = np.median(found.levels) > _LEAST_IDLE_VOLTS
    if idles_high and found.lowest >= 0 and found.highest <= _MOST_VOLTS:
        return _scaled("amplified volts", found, request, _MOST_MV_PER_AMPLIFIED_VOLT), False
    if found.swing > _STRONGEST_MV / 2 or (found.qrs and found.swing < _WEAKEST_MV / 2):
        return _scaled("not given", found, request, MILLIVOLTS_PER["V"]), False
    request.notes.append("units not given, and taken as mV from the signal's size (see --units)")
    return 1.0, True


def _believed_units(stated: str | None, found: Survey, request: Request) -> tuple[str | None, str]:
    """The file's own units stand, unless they give no ECG of a possible size."""
    if not request.units or request.units == stated:
        return stated, "the file"
    if stated in MILLIVOLTS_PER and request.units != "counts" and _fits(stated, found):
        request.warnings.append(f"the file gives its units as {stated}, so --units is not used")
        return stated, "the file"
    return request.units, "--units"


def _fits(units: str, found: Survey) -> bool:
    return _WEAKEST_MV <= found.swing * MILLIVOLTS_PER[units] <= _STRONGEST_MV


def _misfit(units: str, found: Survey, amount: str) -> str:
    likely = next((other for other in ("mV", "uV", "V") if _fits(other, found)), "counts")
    return (
        f"the signal swings {found.swing:.4g} {units}, too {amount} for an ECG on the skin, so "
        f"the units are probably wrong; if they are {likely}, give --units {likely}"
    )


def _scaled(kind: str, found: Survey, request: Request, most: float = np.inf) -> float:
    request.notes.append(f"units {kind}: scaled automatically, so uncalibrated")
    if not found.swing:
        return min(most, 1 / max(1.0, found.highest - found.lowest))
    if found.qrs:
        factor = min(_QRS_MV / found.qrs, _MOST_SWING_MV / found.swing)
    else:
        factor = _SWING_WITHOUT_BEATS_MV / found.swing
    factor = min(factor, most, _MOST_STEP_MV / found.step if found.step else most)
    # What was scaled once, as by `wristrate convert`, stays as it is.
    return 1.0 if 0.7 < factor < 1.4 else factor


def baseline(
    found: Survey, factor: float, calibrated: bool, request: Request
) -> Callable[[int, int], Values | float]:
    """What to subtract from the stored values, so that they stay clear of the ADC's rails."""
    low, middle, high = np.percentile(found.levels, [2, 50, 98])
    if max(high - middle, middle - low) * factor > _MOST_DRIFT_MV:
        request.notes.append("the baseline drifts beyond the ADC's range, and is levelled")
        return lambda start, stop: np.interp(np.arange(start, stop), found.level_at, found.levels)
    # A true voltage is left alone while it can be, so that a conversion keeps its values.
    is_large = abs(middle) * factor > (_MOST_OFFSET_MV if calibrated else _MOST_OFFSET_MV / 10)
    return lambda start, stop: float(middle) if is_large else 0.0
