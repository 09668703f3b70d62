"""The `clock` setting: the time fills the blank seconds before the first reading."""

from wristrate.board.clock import read_time
from wristrate.display import write_text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wristrate.listener import Host


class TimePage:
    """Stands in for the rate's page until there is a reading. The colon is lit while it shows."""

    def __init__(self, host: "Host", hour: int, minute: int) -> None:
        self._host = host
        self._text = f"{hour:2}{minute:02}".encode()
        self._showing = False
        self._write_rate = host.pages[0]
        host.pages[0] = self._write
        host.chores.append(self._tend)

    def _write(self, text: bytearray) -> None:
        if self._host.bpm < 0:
            write_text(text, self._text)
        else:
            self._write_rate(text)

    def _tend(self) -> None:
        host = self._host
        showing = host.bpm < 0 and host.page == 0
        if showing != self._showing:
            self._showing = showing
            host.monitor.hold_colon(showing)
            host.show_page()


def attach(host: "Host") -> None:
    """Without the time, the display is as it would be without the setting."""
    time = read_time(host.board)
    if time:
        TimePage(host, hour=time[3], minute=time[4])
