"""The state machine: when to update the display, blink the colon and turn off."""

from wristrate.compat import bind_methods, const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from wristrate.settings import Settings

TICKS_MASK = const(0x3FFFFFFF)
# More than a knock gives.
_PRESSES_TO_END = const(5)
_QUICK_PRESS_MS = const(1000)
_TOO_QUICK_TO_READ_MS = const(500)
# The colon changes only when a block comes, and one may come a little early.
_BLOCK_MS = const(100)
_EARLY_MS = const(20)
# Blinks that are closer than this last for one block, to leave a gap between them.
_FAST_BLINKS_MS = const(450)
# Of the blank time, no more than this may pass before there are samples.
_LONGEST_HEAD_START_MS = const(1000)
_FLAT_BELOW_LOW_MV = const(100)
_NO_CELL = const(0)
# Less than this is no cell that could power a board, but a fault in measuring it.
_LEAST_CELL_MV = const(2500)


class Monitor:
    """Starts with the samples. Every timer counts down, so the wrap of the ticks is handled once.

    `news` is set when expired, colon_lit or take_update may have a new answer. Clear it to ask.
    """

    def __init__(self, settings: "Settings", ticks_ms: int) -> None:
        self._settings = settings
        self._continuous = settings.continuous
        self._ticks_ms = ticks_ms
        self._update_in = settings.blank_ms
        self._head_start = 0
        self._idle_in = settings.blank_ms + settings.idle_off_ms
        self._untrusted_in = settings.untrusted_off_ms
        self._blink_for = self._fast_for = self._press_for = self._presses = 0
        self._beat_seen = self._was_lit = self._blink_owed = self._ended = False
        self._colon_held = self.battery_low = self.news = False
        # The main loop's objects together save 0.07 % awake by this, of a budget of 1.4.
        bind_methods(self)

    def count_blank_from(self, pressed_at: int) -> None:
        """Only the first update comes sooner. The others stay where playback has them."""
        waited = (self._ticks_ms - pressed_at) & TICKS_MASK
        # An update waits for a block, so it is due half of one early.
        self._head_start = min(waited + _BLOCK_MS // 2, _LONGEST_HEAD_START_MS)
        self._update_in -= self._head_start

    def advance(self, ticks_ms: int) -> None:
        elapsed = (ticks_ms - self._ticks_ms) & TICKS_MASK
        self._ticks_ms = ticks_ms
        self._update_in = update_in = self._update_in - elapsed
        if self._fast_for > 0:
            self._fast_for -= elapsed
        self._was_lit = was_lit = self._blink_for > 0
        if was_lit:
            self._blink_for -= elapsed
            self.news = True
        elif self._blink_owed:
            self.blink()
        if self._press_for > 0:
            self._press_for -= elapsed
        if self._continuous:
            elapsed = 0
        self._idle_in = idle_in = self._idle_in - elapsed
        self._untrusted_in = untrusted_in = self._untrusted_in - elapsed
        if update_in <= 0 or idle_in <= 0 or untrusted_in <= 0:
            self.news = True

    def note_beat(self, age_ms: int) -> None:
        """Both blink and stay_on, for a caller that learns of a beat only once."""
        self.blink()
        self.stay_on(age_ms)

    def blink(self) -> None:
        """Light the colon now or, if the last blink is still showing, after one dark step."""
        self._beat_seen = self.news = True
        self._blink_owed = self._was_lit
        if self._blink_owed:
            self._blink_for = 0
        else:
            length = _BLOCK_MS if self._fast_for > 0 else self._settings.blink_ms
            self._blink_for = length - _EARLY_MS
        self._fast_for = _FAST_BLINKS_MS

    def stay_on(self, age_ms: int) -> None:
        """A beat was found whose R wave came age_ms ago."""
        self._idle_in = max(self._idle_in, self._settings.idle_off_ms - age_ms)

    def wait_longer(self, ms: int) -> None:
        """For the first beat."""
        self._idle_in += ms

    def keep_on(self, ms: int) -> None:
        """For at least this long, whatever the signal does."""
        self._idle_in = max(self._idle_in, ms)
        self._untrusted_in = max(self._untrusted_in, ms)

    def end(self) -> None:
        self._ended = self.news = True

    def hold_colon(self, held: bool) -> None:
        self._colon_held = held
        self.news = True

    def note_trusted_reading(self) -> None:
        self._untrusted_in = self._settings.untrusted_off_ms

    def note_press(self, pages: int = 1) -> None:
        """Five quick presses end a continuous reading. Reading through the pages must not."""
        self._presses = self._presses + 1 if self._press_for > 0 else 1
        self._press_for = _QUICK_PRESS_MS if pages < _PRESSES_TO_END else _TOO_QUICK_TO_READ_MS
        if self._presses == _PRESSES_TO_END and self._continuous:
            self.end()

    def note_battery(self, millivolts: int) -> None:
        """A flat cell ends a continuous reading, which would otherwise ruin it."""
        if self._continuous and self.is_flat(millivolts):
            self.end()
        threshold = self._settings.battery_low_mv
        if self.battery_low:
            threshold += self._settings.battery_hysteresis_mv
        if self.battery_low != (_NO_CELL < millivolts < threshold):
            self.battery_low = not self.battery_low
            self.news = True

    def is_flat(self, millivolts: int) -> bool:
        return _LEAST_CELL_MV < millivolts < self._settings.battery_low_mv - _FLAT_BELOW_LOW_MV

    def take_update(self) -> bool:
        """True once for each display update. Updates missed in a stall are skipped."""
        if self._update_in > 0:
            return False
        period = self._settings.update_ms
        self._update_in = period - -self._update_in % period + self._head_start
        self._head_start = 0
        return True

    def ms_to_update(self) -> int:
        return self._update_in

    def is_colon_steady(self) -> bool:
        return not self.news and (self._colon_held or self._blink_for <= 0)

    def colon_lit(self) -> bool:
        return self._blink_for > 0 or self._colon_held or (self.battery_low and self._beat_seen)

    def expired(self) -> bool:
        return self._ended or self._idle_in <= 0 or self._untrusted_in <= 0
