"""How far each interval can be trusted, and the reasons for showing no number."""

from wristrate.compat import const
from wristrate.points import ramp

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wristrate.candidate import Candidate

TRUSTED = const(0)
NO_CONTACT = const(1)
NOISE = const(2)
TOO_WEAK = const(3)

# A test beat of 0.12 mV keeps less than this after smoothing, and one of 0.15 mV more.
WEAKEST_UV = const(95)


class Quality:
    """`height` is the running mean of the beats' heights, in µV."""

    def __init__(self) -> None:
        self._points = self._mismatch = self._prominence = self.height = 0

    def evidence(self, beat: "Candidate", rival: int) -> int:
        """From -115 to 26: how sure it is that this beat and the last are true neighbours.

        An interval needs both its ends sure and clear of the floor, and nothing between them that
        nearly passed. One familiar end is enough, so that bigeminy is trusted.
        """
        evidence = (
            ramp(min(beat.points, self._points), 49, 71, 33)
            + ramp(min(beat.prominence, self._prominence), 32, 48, 11)
            - ramp(min(beat.mismatch, self._mismatch), 0, 40, 17)
            - ramp(rival, -51, -4, 80)
            - 18
        )
        self._points = beat.points
        self._mismatch = beat.mismatch
        self._prominence = beat.prominence
        self.height += (beat.height - self.height) >> (2 if self.height else 0)
        return evidence
