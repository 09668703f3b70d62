"""Judges the signal, apart from the heart: whether an epoch's beats are alike and stand clear."""

from wristrate.compat import const
from wristrate.computer import clarity_model as model
from wristrate.computer.ectopic_features import INTERVAL_POINTS, SHARE_PCT, STRAY_PCT

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array

_TWICE_THE_ODDS = const(693)


class Clarity:
    def __init__(self) -> None:
        self.clear()

    def clear(self) -> None:
        self._score = self._beats = self._numbers = self._dashes = 0

    def add_beat(self, beat: "array[int]") -> None:
        self._beats += 1
        self._score += (
            model.INTERCEPT
            + model.PER_STRAY_PCT * beat[STRAY_PCT]
            + model.PER_SHARE_PCT * beat[SHARE_PCT]
            + model.PER_INTERVAL_POINTS * beat[INTERVAL_POINTS]
        )

    def add_reading(self, has_number: bool) -> None:
        self._numbers += has_number
        self._dashes += not has_number

    def excuse_dashes(self, count: int) -> None:
        """These were for want of beats, and not for noise."""
        self._dashes -= count

    def is_clear(self) -> bool:
        """The beats are sure and alike, and a quarter of the readings had a number."""
        return self._score > 0 and 3 * self._numbers >= self._dashes

    def is_plainly_clear(self) -> bool:
        """For a short recording, which has few beats to go by."""
        return self.is_clear() and self._score > _TWICE_THE_ODDS * self._beats
