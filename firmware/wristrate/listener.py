"""All that the watch and its optional parts know of each other.

A part is a module with a function `attach(host)`, which adds to the host's lists. No part imports
the watch. The plain rate monitor does not load this.
"""

from wristrate.compat import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array
    from collections.abc import Callable
    from typing import Any, Protocol

    from wristrate.board import Board
    from wristrate.display import Display
    from wristrate.glass import Glass
    from wristrate.meter import Beat, Meter
    from wristrate.monitor import Monitor
    from wristrate.ring import Ring
    from wristrate.sampling import FrontEnd
    from wristrate.settings import Settings

    class Host(Protocol):
        """What a part may use. Only the type checker sees this."""

        board: Board
        settings: Settings
        # The board's, but uncalibrated behind an insulated electrode.
        front_end: FrontEnd
        ring: Ring
        # A new one takes its place when the late parts load.
        meter: Meter
        # There is none until the reading starts.
        monitor: Monitor
        glass: Glass
        display: Display
        listeners: list["Listener"]
        # Each fills in four characters. A press shows the next.
        pages: list[Callable[[bytearray], None]]
        # The place in `pages` of the one that is showing.
        page: int
        # Each is called ten times a second, after the display is done, and may not allocate.
        chores: list[Callable[[], None]]
        # Each is called when the watch is due to turn off, and may ask the monitor to stay on.
        before_off: list[Callable[[], None]]
        # As at the start, or at the last update of the display.
        battery_mv: int
        # At the last update: 0 for dashes, and -1 before the first.
        bpm: int
        # Since the one that woke the watch.
        presses: int
        # With `guided` or `clock`, until there is a finger: the press may be a look at the time.
        looking: bool
        # Whether contact is judged from the signal, and not by the lead-off line.
        by_signal: bool
        # The radio sets this while someone is connected.
        has_client: bool

        def has_contact(self) -> bool:
            """Whether both electrodes are touched."""

        def shows_first_sign(self) -> bool:
            """Whether the time or `HoLd`, if there is either, is still in place of the rate."""

        def show_page(self) -> None:
            """Write the page again now, without waiting for an update or a press."""

        def cover(self, text: bytes | None) -> None:
            """Show four characters in place of every page, until this is called with None."""

        def offer_visit(self, visit: Callable[[Callable[[], bool]], object]) -> None:
            """Have the long press call visit(rest), as wearer/long_press.py describes."""

        def end_reading(self) -> None:
            """Call each listener's on_off now. The watch turns off once the chore returns."""


class Listener:
    """None of these may allocate, except on_late_parts, on_conclusion and on_off."""

    def on_block(self, block: "array[int]") -> None:
        """The meter is about to be handed these codes."""

    def on_beat(self, beat: "Beat") -> None:
        """The meter found a beat."""

    def on_reading(self, bpm: int, verdict: int) -> None:
        """The display was updated. bpm is 0 unless the verdict is TRUSTED."""

    def on_late_parts(self) -> None:
        """The computer and the recorder have loaded after this one, and have caught up."""

    def on_conclusion(self, result: int) -> None:
        """A guided reading has its result. The other calls go on while the watch shows it."""

    def on_off(self) -> None:
        """The power is about to go."""


class Tally(Listener):
    """A listener whose results go into a recording. `st_uv` means nothing unless `st_valid`."""

    normal_count: int
    ventricular_count: int
    unknown_count: int
    st_uv: int
    st_valid: bool
    # A subclass need not keep these. The last three tell of the beat that was judged last.
    judge: "Any" = None
    early_count = 0
    judged_at = -1
    judged_kind = 0
    early = False
