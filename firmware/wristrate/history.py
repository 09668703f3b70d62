"""The last two seconds of signal, which every later stage looks back into."""

from wristrate.compat import const
from wristrate.sampling import words

SIZE = const(512)
MASK = const(511)


class History:
    """Sample n is at [n & MASK], in µV above the bottom of the ADC's range (0 to 20,000).

    `raw` is unfiltered and reaches sample count - 1. `smooth` has no hum, is 3 dB down at 18 Hz,
    and reaches count - 5; its delay is taken out, to within half a sample. A gap holds its level.
    """

    def __init__(self) -> None:
        self.raw = words(SIZE)
        self.smooth = words(SIZE)
        self.count = 0
