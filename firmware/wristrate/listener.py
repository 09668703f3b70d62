"""What the optional parts are told. The plain rate monitor does not load this."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

    from wristrate.meter import Beat


class Listener:
    """None of these may allocate, except on_off."""

    def on_block(self, block: "array[int]") -> None:
        """The meter is about to be handed these codes."""

    def on_beat(self, beat: "Beat") -> None:
        """The meter found a beat."""

    def on_reading(self, bpm: int, verdict: int) -> None:
        """The display was updated. bpm is 0 unless the verdict is TRUSTED."""

    def on_off(self) -> None:
        """The power is about to go."""
