"""Models of the analog circuit and the ADC: millivolts at any rate in, 250 Hz codes out."""

from collections.abc import Iterator

import numpy as np
import soxr

from wristrate.sampling import LEAD_OFF, LOWEST_CODE, SAMPLE_HZ, FrontEnd
from wristrate_tools.signals.ad8232 import ANALOG_HZ, Ad8232
from wristrate_tools.signals.circuits import CIRCUITS
from wristrate_tools.signals.recording import Codes, Millivolts, Recording

FRONT_ENDS = ("ideal", *CIRCUITS)

_IDEAL_SPAN_UV = 20_000
# As on the boards, which take this long to believe LO+, and then wait for the chip to settle.
_SHORTEST_LEAD_OFF_S = 0.1
_SETTLING_SAMPLES = SAMPLE_HZ // 2


class Digitiser:
    """Turns successive pieces of one signal into codes. NaN becomes LEAD_OFF.

    Behind a circuit, so does the half second after power-on and after each lead-off.
    """

    def __init__(self, model: str, fs: float, adc_bits: int | None = None) -> None:
        self._circuit = Ad8232(CIRCUITS[model]) if model in CIRCUITS else None
        self._span_uv = describe(model).span_uv
        self._bits = adc_bits or (12 if self._circuit else 16)
        self._fs = fs
        rate = ANALOG_HZ if self._circuit else SAMPLE_HZ
        self._resampler = None if fs == rate else soxr.ResampleStream(fs, rate, 1, "float64")
        self._origin: float | None = None
        self._held = 0.0
        self._taken = self._given = 0
        self._gap_samples = np.empty(0, np.int64)
        # Power-on is like the end of a long lead-off.
        self._last_present = -np.inf

    def push(self, millivolts: Millivolts) -> Codes:
        """The codes that are ready; the resampler holds some back until later."""
        missing = ~np.isfinite(millivolts)
        if missing.any():
            self._note_gaps(np.flatnonzero(missing) + self._taken)
        if self._circuit and not missing.all():
            self._note_contacts(self._circuit, np.flatnonzero(~missing) + self._taken)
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

    def _note_contacts(self, circuit: Ad8232, present: "np.typing.NDArray[np.int64]") -> None:
        missed = np.diff(present, prepend=self._last_present) - 1
        self._last_present = present[-1]
        contacts_s = present[missed >= _SHORTEST_LEAD_OFF_S * self._fs] / self._fs
        for contact_s in contacts_s:
            circuit.make_contact(round(contact_s * ANALOG_HZ))
        firsts = (contacts_s * SAMPLE_HZ).astype(np.int64)
        settling = firsts[:, None] + np.arange(_SETTLING_SAMPLES)
        self._gap_samples = np.union1d(self._gap_samples, settling)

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
    if circuit := CIRCUITS.get(model):
        return FrontEnd(circuit.span_uv, circuit.highpass_mhz, calibrated)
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
