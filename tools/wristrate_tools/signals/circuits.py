"""The values of the parts round the AD8232, for each circuit that is modelled."""

from dataclasses import dataclass
from math import pi, sqrt

# Fixed inside the chip.
FIRST_GAIN = 100

# A transfer function: the coefficients of its numerator and denominator, highest power of s first.
Transfer = tuple[list[float], list[float]]


@dataclass(frozen=True)
class Circuit:
    """The data sheet's alternative two-pole high-pass, and then a Sallen-Key low-pass with gain.

    Each filter has two equal resistors, and the high-pass two equal capacitors.
    """

    supply_volts: float
    highpass_ohms: float
    compensation_ohms: float
    highpass_farads: float
    lowpass_ohms: float
    shunt_farads: float
    feedback_farads: float
    second_gain: float

    @property
    def gain(self) -> float:
        return FIRST_GAIN * self.second_gain

    @property
    def span_uv(self) -> int:
        """The input that would take the output from rail to rail."""
        return round(1e6 * self.supply_volts / self.gain)

    @property
    def highpass_mhz(self) -> int:
        squared, _, constant = self.highpass()[1]
        return round(1000 * sqrt(constant / squared) / (2 * pi))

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
}
