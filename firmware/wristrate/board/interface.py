"""The board interface. Only CPython imports this, so it costs the watch no RAM."""

from array import array
from typing import Protocol

from wristrate.ring import Ring
from wristrate.sampling import FrontEnd

# Year, month, day, hour, minute and second, as the wearer's own clocks show them.
Time = tuple[int, int, int, int, int, int]


class Board(Protocol):
    """All the hardware that the watch uses. Between start and power_off, nothing may allocate."""

    front_end: FrontEnd

    def start(self, ring: Ring) -> None:
        """Power the front end and put 250 samples a second in the ring, marking any missed."""

    def wait(self) -> None:
        """Sleep until the ring holds a block."""

    def ticks_ms(self) -> int:
        """Milliseconds, wrapping at 2^30."""

    def samples_per_minute(self) -> int:
        """The true sampling rate: 15,000 unless the sampling clock strays from the ticks."""

    def lead_off(self) -> bool:
        """Whether an electrode is open, debounced. Asked once a block."""

    def button_pressed(self) -> bool:
        """Whether a new press has come since the last call, debounced. Asked once a block."""

    def battery_mv(self) -> int:
        """The cell's voltage, or 0 if the board can tell that there is none."""

    def set_lcd_lines(self, select: int, clock: int, data: int) -> object:
        """Drive the HT1621's CS, WR and DATA, then hold them for at least 4 µs."""

    def power_off(self) -> None:
        """Stop sampling and cut all power. Returns only where power cannot be cut."""


class RealBoard(Board, Protocol):
    """What main.py needs as well. It calls power_off after every reading, error or Ctrl-C."""

    def wait_for_press(self) -> None:
        """Return when a reading is wanted, with the power held and a watchdog that `wait` feeds.

        The press that woke the board counts. Without one, stay off, but within reach of Ctrl-C
        while there is USB power.
        """

    def pause(self, ms: int) -> None:
        """Sleep, for no more than 3 s."""


class Clock(Protocol):
    """A clock that runs while the watch is off. Both methods may allocate, or raise OSError."""

    def read(self) -> Time | None:
        """None if it has lost the time."""

    def set(self, time: Time) -> None:
        """The time is a real one, from 2000 to 2099."""


class _Extras(Protocol):
    """What a board may have as well. The watch does without any that it lacks."""

    # False where the front end has none that works. Contact is then judged from the signal.
    has_lead_off_line: bool
    # The tick of the last press. The blank time and the long press count from it.
    pressed_at: int
    # With `computer`, such a board loads everything before it samples, and calls for free_heap.
    is_short_of_heap: bool

    def free_heap(self) -> None:
        """Called before the computer loads."""

    def recall(self, first: int, block: "array[int]") -> None:
        """Fill the block again, with the samples from this one on: LOST if they are too old.

        A board that keeps 24 s is woken in stages, and needs feed_watchdog and button_held too.
        """

    def feed_watchdog(self) -> None:
        """Called while parts load, when `wait` is not."""

    def button_held(self) -> bool:
        """Whether the button is down, debounced. The phone's access needs this."""

    def open_flash(self) -> object:
        """A flash chip for recordings: a `Device`, as recorder/chip.py describes it."""

    @classmethod
    def open_clock(cls) -> Clock | None:
        """`wristrate flash` and `pull` call this on the class, so as to disturb nothing else."""
