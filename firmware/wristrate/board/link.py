"""What the radio's packets need of a board. docs/ports.md tells how to give a board one."""

from wristrate.compat import const

# A characteristic's flags, with the values that Bluetooth gives them.
READ = const(0x02)
WRITE = const(0x08)
NOTIFY = const(0x10)

# What became of a notification.
SENT = const(0)
BUSY = const(1)
UNHEARD = const(2)

LONGEST_PACKET = const(20)
# What the nRF52840's queue holds, and so the most that is worth offering at once.
QUEUE_PACKETS = const(10)

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array
    from collections.abc import Sequence
    from typing import Protocol

    # Each service's UUID, then each of its characteristics' UUID and flags.
    Services = Sequence[tuple[int | str, Sequence[tuple[int | str, int]]]]

    class Link(Protocol):
        """A board's `open_radio(name, services)` gives one. The first service is advertised.

        Characteristics are numbered from 0, through all the services. Only `close` may wait or
        allocate, and nothing that a client does may make any of these raise.
        """

        def poll(self) -> None:
            """Advertise, unless a client is connected; also after `close`. Ten times a second."""

        def connected(self) -> bool:
            """Whether a client is there."""

        def store(self, number: int, value: bytes | bytearray) -> None:
            """Set what a client reads."""

        def notify(self, number: int, data: "array[int] | bytearray", start: int, size: int) -> int:
            """Copy so many bytes to the queue: SENT, BUSY if it is full, or else UNHEARD."""

        def close(self) -> None:
            """Give the queue a moment to empty, then part from the client and stop advertising."""

    class TwoWayLink(Link, Protocol):
        """A link over which a phone can also reach the stored readings, clock and settings.

        Who may do that rests on two promises. Once a client has gone, only `poll` starts the
        advertising again. And no client can read a characteristic that lacks READ.
        """

        def receive(self, number: int, into: bytearray) -> int:
            """Take what a client last wrote, and give its true length: 0 if there is nothing new.

            This may allocate, and may lose a write that another overtakes, or one of only zeros.
            """
