"""The press that lets a phone in: hold until the display says so, then let go while it does.

A waking press is none that the watch sees begin, and a stuck button or a sleeve lets go too late.
"""

from wristrate.compat import const
from wristrate.monitor import TICKS_MASK
from wristrate.sampling import BLOCK, SAMPLE_HZ, SAMPLE_MS, words

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable

    from wristrate.listener import Host

_SIGN = const(b"Phon")
# In samples since the press.
_SIGN_FROM = 3 * SAMPLE_HZ
_SIGN_UNTIL = 6 * SAMPLE_HZ
_NOT_HELD = const(-1)
_STAY_ON_MS = const(1000)
# Whatever battery_low_mv says, so that a phone can always set that right.
_ENOUGH_FOR_A_VISIT_MV = const(3400)


class LongPress:
    """Ends the reading, and calls visit(rest), which may allocate. Then the watch turns off.

    The visit lasts for as long as it likes, but must call rest() at least every 3 s.
    """

    def __init__(self, host: "Host", visit: "Callable[[Callable[[], bool]], object]") -> None:
        self._host = host
        self._visit = visit
        self._presses = 0
        self._held_since = _NOT_HELD
        self._block = words(BLOCK)
        self._is_held = getattr(host.board, "button_held", None)
        if self._is_held:
            host.chores.append(self._tend)

    def rest(self) -> bool:
        """Sleep for 100 ms. False if the visit must end, for a new press or a flat cell."""
        host = self._host
        host.board.wait()
        while host.ring.take(self._block):
            pass
        host.battery_mv = host.board.battery_mv()
        flat = host.battery_mv < _ENOUGH_FOR_A_VISIT_MV and host.monitor.is_flat(host.battery_mv)
        return not (host.board.button_pressed() or flat)

    def _tend(self) -> None:
        host = self._host
        if host.presses != self._presses:
            self._presses = host.presses
            self._held_since = max(host.meter.history.count - self._samples_since_press(), 0)
        if self._held_since != _NOT_HELD:
            self._follow(host.meter.history.count - self._held_since)

    def _samples_since_press(self) -> int:
        """A press that comes while parts load is told late."""
        board = self._host.board
        now = board.ticks_ms()
        return ((now - getattr(board, "pressed_at", now)) & TICKS_MASK) // SAMPLE_MS

    def _follow(self, held_for: int) -> None:
        host = self._host
        signing = _SIGN_FROM <= held_for < _SIGN_UNTIL
        if self._is_held and self._is_held() and held_for < _SIGN_UNTIL:
            host.monitor.keep_on(_STAY_ON_MS)
            if signing:
                # At every step, as a full recorder draws over the pages.
                host.cover(_SIGN)
            return
        self._held_since = _NOT_HELD
        if signing:
            self._open()
        else:
            host.cover(None)

    def _open(self) -> None:
        host = self._host
        host.end_reading()
        host.cover(_SIGN)
        self._visit(self.rest)
