"""Attaches the optional parts that the settings ask for. No other is imported, or takes RAM.

Each list holds functions to call with the host. They are called directly, to spare the stack.
"""

from wristrate.compat import const
from wristrate.heap import collect

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable

    from wristrate.listener import Host


def _make_room(host: "Host") -> None:
    """Before each large part. Garbage would leave the free heap in small pieces."""
    collect()
    if hasattr(host.board, "feed_watchdog"):
        host.board.feed_watchdog()


def _computer(host: "Host") -> None:
    if host.settings.computer:
        if hasattr(host.board, "free_heap"):
            host.board.free_heap()
        _make_room(host)
        from wristrate import computer

        computer.attach(host)


def _guide(host: "Host") -> None:
    # A continuous reading has no end to guide the wearer to.
    if host.settings.guided and not host.settings.continuous:
        from wristrate.wearer import guided

        guided.attach(host)


def _first_sign(host: "Host") -> None:
    if host.glass.first_sign:
        from wristrate.wearer import first_sign

        first_sign.attach(host)


def _recorder(host: "Host") -> None:
    if host.settings.record:
        _make_room(host)
        from wristrate import recorder

        recorder.attach(host)


def _radio(host: "Host") -> None:
    if host.settings.radio:
        _make_room(host)
        from wristrate import radio

        radio.attach(host)
    elif host.settings.phone and hasattr(host.board, "open_radio"):
        host.offer_visit(lambda rest: _admit_phone(host, rest))


def _admit_phone(host: "Host", rest: "Callable[[], bool]") -> None:
    _make_room(host)
    from wristrate import radio

    radio.admit_phone(host, rest)


# The computer must hear of each beat before those that pass on what it finds.
EVERY_PART = (_computer, _guide, _first_sign, _recorder, _radio)
# The radio is early, as a wearer needs a hand free to choose the watch on a phone.
EARLY_PARTS = (_guide, _first_sign, _radio)
LATE_PARTS = (_computer, _recorder)
