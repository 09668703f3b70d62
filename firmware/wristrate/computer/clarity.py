"""Judges the signal, apart from the heart: whether an epoch's beats are alike and stand clear."""

from wristrate.compat import const
from wristrate.computer import clarity_model as model
from wristrate.computer.sums import Sums

# A look-up takes time, so these are copies. The computer's save 330 cycles a sample between them.
_INTERVAL_POINTS = const(1)
_STRAY_PCT = const(27)
_SHARE_PCT = const(29)

_TWICE_THE_ODDS = const(693)


class Clarity:
    """Add the features of each beat to `beats`."""

    def __init__(self) -> None:
        self.beats = Sums(_INTERVAL_POINTS, _STRAY_PCT, _SHARE_PCT)
        self.clear()

    def clear(self) -> None:
        self.beats.count = self._numbers = self._dashes = 0

    def add_reading(self, has_number: bool) -> None:
        self._numbers += has_number
        self._dashes += not has_number

    def excuse_dashes(self, count: int) -> None:
        """These were for want of beats, and not for noise."""
        self._dashes -= count

    def is_clear(self) -> bool:
        """The beats are sure and alike, and a quarter of the readings had a number."""
        return self._score() > 0 and 3 * self._numbers >= self._dashes

    def is_plainly_clear(self) -> bool:
        """For a short recording, which has few beats to go by."""
        return self.is_clear() and self._score() > _TWICE_THE_ODDS * self.beats.count

    def _score(self) -> int:
        beats = self.beats
        return (
            model.INTERCEPT * beats.count
            + model.PER_STRAY_PCT * beats.total(_STRAY_PCT)
            + model.PER_SHARE_PCT * beats.total(_SHARE_PCT)
            + model.PER_INTERVAL_POINTS * beats.total(_INTERVAL_POINTS)
        )
