"""A press is answered in stages, as loading every module takes the nRF52840 over 2 s.

The first sign shows, then sampling starts, and then the rate monitor loads. staged.py does the
rest. On a board that cannot keep samples waiting, all is loaded before sampling starts.
"""

from wristrate.compat import const
from wristrate.glass import Glass
from wristrate.heap import collect_often
from wristrate.ring import Ring

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from wristrate.board import Board
    from wristrate.settings import Settings
    from wristrate.watch import Watch


def wake(board: "Board", settings: "Settings") -> "Watch":
    """The watch for the press that has just come. Call its measure() at once."""
    pressed_at = getattr(board, "pressed_at", None)
    glass = Glass(board, settings)
    try:
        glass.turn_on()
        if _can_keep_samples(board, settings):
            ring, sampling_since = Ring(), board.ticks_ms()
            board.start(ring)
            collect_often(True)
            # One after the other, as each nested import takes 1 KB of the stack.
            from wristrate.watch import Watch  # noqa: I001
            from wristrate.staged import StagedWatch

            watch: Watch = StagedWatch(board, settings, glass, ring, sampling_since)
        else:
            from wristrate.watch import Watch

            watch = Watch(board, settings, glass)
    except BaseException:
        glass.turn_off()
        raise
    watch.pressed_at = pressed_at
    return watch


def _can_keep_samples(board: "Board", settings: "Settings") -> bool:
    """Where the heap is short, the computer needs the RAM in which they would wait."""
    needs_the_ram = settings.computer and getattr(board, "is_short_of_heap", False)
    return hasattr(board, "recall") and not needs_the_ram
