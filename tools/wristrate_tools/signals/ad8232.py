"""What the AD8232 does to a signal: its band, the limits of its two stages, and fast restore.

From the data sheet. Voltages are referred to the input, so they are in the signal's own mV.
"""

from collections import deque

import numpy as np

from wristrate.sampling import SAMPLE_HZ
from wristrate_tools.signals.circuits import CIRCUITS, FIRST_GAIN, Circuit, Transfer
from wristrate_tools.signals.recording import Millivolts

# Fast enough that the digital filter follows the analog one, and that aliasing is modelled.
ANALOG_HZ = 8 * SAMPLE_HZ

_OUTPUT_HEADROOM_VOLTS = 0.1
_RESTORE_HEADROOM_VOLTS = 0.05
_RESTORE_SAMPLES = round(0.11 * ANALOG_HZ)
# Bounds the filtering that is thrown away at each saturation.
_LOOK_AHEAD = 4 * ANALOG_HZ


class _Filter:
    """An analog transfer function, on successive pieces of a signal."""

    def __init__(self, transfer: Transfer) -> None:
        from scipy import signal

        self._coefficients = signal.bilinear(*transfer, ANALOG_HZ)
        self._state = np.zeros(len(transfer[1]) - 1)

    def rest(self) -> None:
        self._state[:] = 0

    def filter(self, millivolts: Millivolts) -> Millivolts:
        from scipy import signal

        output, self._state = signal.lfilter(*self._coefficients, millivolts, zi=self._state)
        return output


class _FirstStage:
    """The high-pass, which starts fast restore when it saturates.

    Fast restore puts 10 kΩ across its resistors, which cancels the input within a millisecond.
    So the stage is silent while the switches are closed, and starts again at rest.
    """

    def __init__(self, circuit: Circuit) -> None:
        self._highpass = _Filter(circuit.highpass())
        gain = circuit.input_gain * FIRST_GAIN
        self._limit_mv = 1000 * (circuit.supply_volts / 2 - _RESTORE_HEADROOM_VOLTS) / gain
        self._cancelled_mv = 0.0
        self._restoring_for = 0

    def restore(self) -> None:
        self._restoring_for = _RESTORE_SAMPLES
        self._highpass.rest()

    def amplify(self, millivolts: Millivolts) -> Millivolts:
        output = np.empty(len(millivolts))
        done = 0
        while done < len(millivolts):
            coming = millivolts[done : done + _LOOK_AHEAD]
            piece = self._cancel(coming) if self._restoring_for else self._until_saturated(coming)
            output[done : done + len(piece)] = piece
            done += len(piece)
        return output

    def _cancel(self, millivolts: Millivolts) -> Millivolts:
        count = min(self._restoring_for, len(millivolts))
        self._restoring_for -= count
        self._cancelled_mv = float(millivolts[count - 1])
        return np.zeros(count)

    def _until_saturated(self, millivolts: Millivolts) -> Millivolts:
        output = self._highpass.filter(millivolts - self._cancelled_mv)
        saturated = np.abs(output) >= self._limit_mv
        if not saturated.any():
            return output
        self.restore()
        return np.clip(output[: saturated.argmax() + 1], -self._limit_mv, self._limit_mv)


class Ad8232:
    """The chip in one of CIRCUITS, fed successive pieces of a signal at ANALOG_HZ."""

    def __init__(self, circuit: Circuit = CIRCUITS["ad8232"]) -> None:
        self._electrode = _Filter(circuit.coupling()) if circuit.coupling_seconds else None
        self._first_stage = _FirstStage(circuit)
        self._lowpass = _Filter(circuit.lowpass())
        self._swing_mv = 1000 * (circuit.supply_volts / 2 - _OUTPUT_HEADROOM_VOLTS) / circuit.gain
        self._contacts: deque[int] = deque()
        self._taken = 0

    def make_contact(self, at: int) -> None:
        """The leads come on at this sample. The electrodes' offset saturates the first stage."""
        self._contacts.append(at)

    def sample(self, millivolts: Millivolts) -> Millivolts:
        """Filter the next piece, and keep the instants at which the ADC looks."""
        if not len(millivolts):
            return millivolts
        step = ANALOG_HZ // SAMPLE_HZ
        first = -self._taken % step
        if self._electrode:
            millivolts = self._electrode.filter(millivolts)
        filtered = self._lowpass.filter(self._amplify(millivolts))
        return np.clip(filtered[first::step], -self._swing_mv, self._swing_mv)

    def _amplify(self, millivolts: Millivolts) -> Millivolts:
        start, self._taken = self._taken, self._taken + len(millivolts)
        cuts = []
        while self._contacts and self._contacts[0] < self._taken:
            cuts.append(max(self._contacts.popleft() - start, 0))
        before, *after_contacts = np.split(millivolts, cuts)
        pieces = [self._first_stage.amplify(before)]
        for piece in after_contacts:
            self._first_stage.restore()
            pieces.append(self._first_stage.amplify(piece))
        return np.concatenate(pieces)
