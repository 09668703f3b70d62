"""What a sample is: its rate, its scale, and the codes that stand for a missing one."""

from array import array

from wristrate.compat import const

SAMPLE_HZ = const(250)
SAMPLE_MS = const(4)
SAMPLES_PER_MINUTE = const(15_000)
# Always this many at a time, so that results never depend on when the main loop woke.
BLOCK = const(25)

# A sample is a 16-bit ADC code. The two lowest codes mark gaps, so real ones start at LOWEST_CODE.
LEAD_OFF = const(0)
LOST = const(1)
LOWEST_CODE = const(2)

_WIDEST_SPAN_UV = const(20_000)


class FrontEnd:
    """What the analog circuit does to the signal.

    span_uv is the input range that fills the ADC. highpass_mhz is the corner of the circuit's
    two-pole high-pass, 0 for none. Without `calibrated`, amplitudes are only nominal.
    """

    def __init__(self, span_uv: int, highpass_mhz: int = 0, calibrated: bool = True) -> None:
        if not 0 < span_uv <= _WIDEST_SPAN_UV:
            raise ValueError("span_uv must be from 1 to 20000")
        self.span_uv = span_uv
        self.highpass_mhz = highpass_mhz
        self.calibrated = calibrated


def words(count: int) -> "array[int]":
    """A zeroed array of unsigned 16-bit values."""
    return array("H", bytearray(2 * count))
