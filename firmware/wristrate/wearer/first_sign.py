"""The time, or `HoLd`, stays until there is a finger on the plate and a reading to show."""

from wristrate.compat import const
from wristrate.display import write_text

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from wristrate.listener import Host


class FirstSign:
    """Stands in for the rate's page. The colon is lit while the time shows."""

    def __init__(self, host: "Host", sign: bytes) -> None:
        self._host = host
        self._sign = sign
        self._showing = True
        self._write_rate = host.pages[0]
        host.pages[0] = self._write
        host.chores.append(self._tend)

    def _write(self, text: bytearray) -> None:
        if self._host.shows_first_sign():
            write_text(text, self._sign)
        else:
            self._write_rate(text)

    def _tend(self) -> None:
        host = self._host
        showing = host.shows_first_sign()
        if showing != self._showing:
            self._showing = showing
            host.monitor.hold_colon(showing and host.glass.shows_time)
            host.show_page()


def attach(host: "Host") -> None:
    if host.glass.first_sign:
        FirstSign(host, host.glass.first_sign)
