"""The values of the parts round the AD8232, for each circuit that is modelled."""

from dataclasses import dataclass, replace
from math import pi, sqrt

# Fixed inside the chip.
FIRST_GAIN = 100

# A transfer function: the coefficients of its numerator and denominator, highest power of s first.
Transfer = tuple[list[float], list[float]]


@dataclass(frozen=True)
class Circuit:
    """The data sheet's alternative two-pole high-pass, and then a Sallen-Key low-pass with gain.

    Each filter has two equal resistors, and the high-pass two equal capacitors. `input_gain` is
    the share of the signal that reaches the chip. `coupling_seconds` is the time constant of an
    insulated electrode, 0 for a dry one.
    """

    supply_volts: float
    highpass_ohms: float
    compensation_ohms: float
    highpass_farads: float
    lowpass_ohms: float
    shunt_farads: float
    feedback_farads: float
    second_gain: float
    input_gain: float = 1
    coupling_seconds: float = 0

    @property
    def gain(self) -> float:
        return self.input_gain * FIRST_GAIN * self.second_gain

    @property
    def span_uv(self) -> int:
        """The input that would take the output from rail to rail."""
        return round(1e6 * self.supply_volts / self.gain)

    @property
    def highpass_mhz(self) -> int:
        """The higher corner, if the electrode adds one."""
        squared, _, constant = self.highpass()[1]
        electrode = 1 / self.coupling_seconds if self.coupling_seconds else 0
        return round(1000 * max(sqrt(constant / squared), electrode) / (2 * pi))

    def coupling(self) -> Transfer:
        """The electrode, over its gain."""
        seconds = self.coupling_seconds
        return ([seconds, 0], [seconds, 1]) if seconds else ([1.0], [1.0])

    def highpass(self) -> Transfer:
        """The first stage, over its gain."""
        r, r_compensation, c = self.highpass_ohms, self.compensation_ohms, self.highpass_farads
        squared = c * c * (2 * r * r_compensation + r * r)
        damping = 2 * r * c + FIRST_GAIN * r_compensation * c
        return [squared, 2 * r * c, 0], [squared, damping, FIRST_GAIN]

    def lowpass(self) -> Transfer:
        """The second stage, over its gain."""
        r, c_shunt, c_feedback = self.lowpass_ohms, self.shunt_farads, self.feedback_farads
        damping = 2 * r * c_shunt + r * c_feedback * (1 - self.second_gain)
        return [1.0], [r * r * c_shunt * c_feedback, damping, 1]


# boards/watch: 0.43 to 41 Hz. Each input has 680 kΩ in series and 40 MΩ of bias. `input_gain` is
# within 0.05 % of that, and stays as it is because stored recordings carry the span that it gives.
_WATCH = Circuit(
    supply_volts=3.3,
    highpass_ohms=10e6,
    compensation_ohms=1.4e6,
    highpass_farads=0.33e-6,
    lowpass_ohms=1e6,
    shunt_farads=6.8e-9,
    feedback_farads=2.2e-9,
    second_gain=1 + 1e6 / 270e3,
    input_gain=20e6 / (20e6 + 330e3),
)


def _insulated(dry: Circuit, finger_farads: float, load_farads: float, load_ohms: float) -> Circuit:
    """The finger couples to a follower, whose input is the load.

    The driven contact moves the body so as to keep the two inputs opposite. That gives the wrist
    half of the signal, and so the finger's capacitance counts twice.
    """
    farads = 2 * finger_farads + load_farads
    share = 2 * finger_farads / farads
    return replace(dry, input_gain=dry.input_gain * share, coupling_seconds=load_ohms * farads)


# By the name that --front-end takes.
CIRCUITS = {
    # The SparkFun breakout: 0.43 to 44 Hz, and a gain of 1100.
    "ad8232": Circuit(
        supply_volts=3.3,
        highpass_ohms=10e6,
        compensation_ohms=1.4e6,
        highpass_farads=0.33e-6,
        lowpass_ohms=1e6,
        shunt_farads=10e-9,
        feedback_farads=1.5e-9,
        second_gain=11,
    ),
    "watch": _WATCH,
    "watch-insulated": _insulated(_WATCH, finger_farads=100e-12, load_farads=6e-12, load_ohms=1e9),
}
