"""A recording as the watch really meets it: under a finger that lands, settles and shifts."""

from dataclasses import replace

import numpy as np
import soxr
from numpy.typing import NDArray

from wristrate.sampling import LOWEST_CODE, SAMPLE_HZ, FrontEnd
from wristrate_tools.signals.ad8232 import ANALOG_HZ
from wristrate_tools.signals.front_end import digitise
from wristrate_tools.signals.recording import Codes, Digitised, Millivolts, Recording

# Each pair is a range, from which a touch draws evenly.
_LANDING_S = (0.2, 2)
_SETTLING_MV = (-30, 30)
_SETTLING_TIME_CONSTANT_S = (2, 6)
_SHIFT_MV = (1, 12)
_SHIFT_LASTS_S = (0.03, 0.2)
_HUM_PEAK_TO_PEAK_MV = (0, 5)
_OFF_NOMINAL_HZ = (-0.2, 0.2)
_SWELL_HZ = (0.1, 0.4)
MUSCLE_SHARE = (0.02, 0.15)

_SECONDS_PER_SHIFT = 10
_MAINS_HZ = (50, 60)
_SWELL = 0.3
_THIRD_HARMONIC = 0.1
_ADC_NOISE_COUNTS = 2
_CODES_PER_COUNT = 16


class Electrode:
    """The voltage of dry skin on metal: it settles after the landing, and steps at each shift."""

    def __init__(self, random: np.random.Generator, duration_s: float) -> None:
        self._settling_mv = random.uniform(*_SETTLING_MV)
        self._time_constant_s = random.uniform(*_SETTLING_TIME_CONSTANT_S)
        count = round(duration_s / _SECONDS_PER_SHIFT)
        starts = random.uniform(0, duration_s, count)
        lasts = random.uniform(*_SHIFT_LASTS_S, count)
        sizes = random.uniform(*_SHIFT_MV, count) * random.choice((-1, 1), count)
        self._corners_s = np.sort(np.concatenate([[0], starts, starts + lasts]))
        self._levels_mv = np.clip((self._corners_s[:, None] - starts) / lasts, 0, 1) @ sizes

    def at(self, since_landing_s: NDArray[np.float64]) -> Millivolts:
        settling = self._settling_mv * np.exp(-since_landing_s / self._time_constant_s)
        return settling + np.interp(since_landing_s, self._corners_s, self._levels_mv)


class Hum:
    """Mains a little off nominal, swelling, with a third harmonic. What is not given is drawn."""

    def __init__(
        self,
        random: np.random.Generator,
        peak_to_peak_mv: float | None = None,
        mains_hz: float | None = None,
    ) -> None:
        drawn_mv = random.uniform(*_HUM_PEAK_TO_PEAK_MV)
        self._peak_mv = (drawn_mv if peak_to_peak_mv is None else peak_to_peak_mv) / 2
        self._hz = (mains_hz or random.choice(_MAINS_HZ)) + random.uniform(*_OFF_NOMINAL_HZ)
        self._swell_hz = random.uniform(*_SWELL_HZ)
        self._phase, self._swell_phase = random.uniform(0, 2 * np.pi, 2)

    def at(self, seconds: NDArray[np.float64]) -> Millivolts:
        angle = 2 * np.pi * self._hz * seconds + self._phase
        swell = 1 + _SWELL * np.sin(2 * np.pi * self._swell_hz * seconds + self._swell_phase)
        return self._peak_mv * swell * (np.sin(angle) + _THIRD_HARMONIC * np.sin(3 * angle))


def touched(
    millivolts: Millivolts,
    fs: float,
    random: np.random.Generator,
    muscle: Millivolts | None = None,
    hum_mv: float | None = None,
    *,
    muscle_fs: float = 360,
    front_end: str = "ad8232",
) -> Recording:
    """One touch, with the press at 0 s. Each beat stays at its time in `millivolts`.

    `muscle` is a record of muscle noise, such as MA. `hum_mv` fixes the hum, peak to peak.
    The result holds the ADC's codes, so it plays back with no second front end.
    """
    signal = at_analog_rate(millivolts, fs)
    seconds = np.arange(len(signal)) / ANALOG_HZ
    landing_s = random.uniform(*_LANDING_S)
    signal += Electrode(random, len(signal) / ANALOG_HZ).at(seconds - landing_s)
    signal += Hum(random, hum_mv).at(seconds)
    if muscle is not None:
        needed = np.arange(int(len(signal) * muscle_fs / ANALOG_HZ) + 2)
        piece = muscle.take(random.integers(len(muscle)) + needed, mode="wrap")
        signal += random.uniform(*MUSCLE_SHARE) * at_analog_rate(piece, muscle_fs)[: len(signal)]
    signal[seconds < landing_s] = np.nan
    circuit, pieces = digitise(Recording.from_array(signal, ANALOG_HZ), front_end)
    return _as_taken(with_adc_noise(np.concatenate(list(pieces)), random), circuit)


def at_analog_rate(millivolts: Millivolts, fs: float) -> Millivolts:
    """Resampled so that hum and its harmonic fit, less its first value, and with its gaps kept."""
    missing = np.isnan(millivolts)
    present = np.flatnonzero(~missing)
    if not len(present):
        return np.full(round(len(millivolts) * ANALOG_HZ / fs), np.nan)
    bridged = np.interp(np.arange(len(millivolts)), present, millivolts[present])
    signal = soxr.resample(bridged - bridged[0], fs, ANALOG_HZ)
    signal[missing[(np.arange(len(signal)) * fs / ANALOG_HZ).astype(int)]] = np.nan
    return signal


def with_adc_noise(codes: Codes, random: np.random.Generator) -> Codes:
    noise = _CODES_PER_COUNT * np.rint(random.normal(0, _ADC_NOISE_COUNTS, len(codes)))
    noisy = np.clip(codes + noise, LOWEST_CODE, 0xFFFF)
    return np.where(codes < LOWEST_CODE, codes, noisy).astype(np.uint16)


def _as_taken(codes: Codes, circuit: FrontEnd) -> Recording:
    millivolts = (codes / 0x10000 - 0.5) * circuit.span_uv / 1000
    millivolts[codes < LOWEST_CODE] = np.nan
    taken = Digitised(circuit, lambda start, stop: codes[start:stop])
    return replace(Recording.from_array(millivolts, SAMPLE_HZ, "touch"), digitised=taken)
