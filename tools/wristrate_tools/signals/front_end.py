"""Models of the analog circuit and the ADC: millivolts at any rate in, 250 Hz codes out."""

from collections.abc import Iterator

import numpy as np
import soxr

from wristrate.sampling import LEAD_OFF, LOWEST_CODE, SAMPLE_HZ, FrontEnd
from wristrate_tools.signals.recording import Codes, Millivolts, Recording

FRONT_ENDS = ("ideal", "ad8232")

_IDEAL_SPAN_UV = 20_000
# 3.3 V over a gain of 1100.
_AD8232_SPAN_UV = 3_000
_AD8232_HIGHPASS_MHZ = 426
# Fast enough that the digital filter follows the analog one, and that aliasing is modelled.
_ANALOG_HZ = 8 * SAMPLE_HZ


class Ad8232:
    """The SparkFun breakout's band (0.43 to 44 Hz) from its component values, at _ANALOG_HZ."""

    def __init__(self) -> None:
        from scipy import signal

        r, r_compensation, c, first_gain = 10e6, 1.4e6, 0.33e-6, 100
        squared = c * c * (2 * r * r_compensation + r * r)
        highpass = (
            [squared, 2 * r * c, 0],
            [squared, 2 * r * c + first_gain * r_compensation * c, first_gain],
        )
        r, c_shunt, c_feedback, second_gain = 1e6, 10e-9, 1.5e-9, 11
        damping = 2 * r * c_shunt + r * c_feedback * (1 - second_gain)
        lowpass = ([1.0], [r * r * c_shunt * c_feedback, damping, 1])
        self._sections = np.array(
            [np.concatenate(signal.bilinear(b, a, _ANALOG_HZ)) for b, a in (highpass, lowpass)]
        )
        self._state = np.zeros((2, 2))
        self._phase = 0

    def sample(self, millivolts: Millivolts) -> Millivolts:
        """Filter the next piece, and keep the instants at which the ADC looks."""
        from scipy import signal

        if not len(millivolts):
            return millivolts
        filtered, self._state = signal.sosfilt(self._sections, millivolts, zi=self._state)
        step = _ANALOG_HZ // SAMPLE_HZ
        first, self._phase = self._phase, (self._phase - len(millivolts)) % step
        return np.asarray(filtered[first::step], float)


class Digitiser:
    """Turns successive pieces of one signal into codes. NaN becomes LEAD_OFF."""

    def __init__(self, model: str, fs: float, adc_bits: int | None = None) -> None:
        self._circuit = Ad8232() if model == "ad8232" else None
        self._span_uv = _AD8232_SPAN_UV if self._circuit else _IDEAL_SPAN_UV
        self._bits = adc_bits or (12 if self._circuit else 16)
        self._fs = fs
        rate = _ANALOG_HZ if self._circuit else SAMPLE_HZ
        self._resampler = None if fs == rate else soxr.ResampleStream(fs, rate, 1, "float64")
        self._origin: float | None = None
        self._held = 0.0
        self._taken = self._given = 0
        self._gap_samples = np.empty(0, np.int64)

    def push(self, millivolts: Millivolts) -> Codes:
        """The codes that are ready; the resampler holds some back until later."""
        missing = ~np.isfinite(millivolts)
        if missing.any():
            self._note_gaps(np.flatnonzero(missing) + self._taken)
        self._taken += len(millivolts)
        if self._origin is None and not missing.all():
            # Filters start at rest, so they are fed the signal less its first value.
            self._origin = float(millivolts[np.argmin(missing)])
        signal = np.concatenate([[self._held], millivolts - (self._origin or 0)])
        if missing.any():
            last_present = np.where(missing, 0, np.arange(1, len(signal)))
            signal[1:] = signal[np.maximum.accumulate(last_present)]
        self._held = float(signal[-1])
        return self._convert(signal[1:], last=False)

    def finish(self) -> Codes:
        """The codes still held back."""
        owed = int(self._taken * SAMPLE_HZ / self._fs + 1e-6) - self._given
        padding = np.full(int(self._fs), self._held)
        return self._convert(padding, last=True)[: max(owed, 0)]

    def _note_gaps(self, indices: "np.typing.NDArray[np.int64]") -> None:
        ratio = SAMPLE_HZ / self._fs
        offsets = np.arange(int(np.ceil(ratio)))
        covered = (indices * ratio).astype(np.int64)[:, None] + offsets
        self._gap_samples = np.union1d(self._gap_samples, covered)

    def _convert(self, signal: Millivolts, last: bool) -> Codes:
        if self._resampler:
            signal = self._resampler.resample_chunk(signal, last=last)
        signal = self._circuit.sample(signal) if self._circuit else signal + (self._origin or 0)
        levels = 1 << self._bits
        steps = np.clip(np.rint((signal * 1000 / self._span_uv + 0.5) * levels), 0, levels - 1)
        codes = np.maximum(steps.astype(np.uint16) << (16 - self._bits), LOWEST_CODE)
        end = self._given + len(codes)
        due = self._gap_samples < end
        codes[np.maximum(self._gap_samples[due] - self._given, 0)] = LEAD_OFF
        self._gap_samples = self._gap_samples[~due]
        self._given = end
        return codes.astype(np.uint16)


def describe(model: str, calibrated: bool = True) -> FrontEnd:
    """What the firmware is told about a model."""
    if model == "ad8232":
        return FrontEnd(_AD8232_SPAN_UV, _AD8232_HIGHPASS_MHZ, calibrated)
    return FrontEnd(_IDEAL_SPAN_UV, 0, calibrated)


def digitise(
    recording: Recording, model: str, adc_bits: int | None = None
) -> tuple[FrontEnd, Iterator[Codes]]:
    """The recording as the watch's ADC would deliver it, piece by piece."""
    if taken := recording.digitised:
        return taken.front_end, (taken.read(*span) for span in recording.spans())

    def pieces() -> Iterator[Codes]:
        digitiser = Digitiser(model, recording.fs, adc_bits)
        for span in recording.spans():
            yield digitiser.push(recording.read(*span))
        yield digitiser.finish()

    return describe(model, recording.calibrated), pieces()
