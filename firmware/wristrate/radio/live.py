"""The `radio` setting: the rate and the ECG go to whoever connects during a reading."""

from wristrate.compat import const
from wristrate.listener import Listener
from wristrate.radio.ecg import EcgSender
from wristrate.radio.heart_rate import HeartRateSender

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable

    from wristrate.board.link import Link
    from wristrate.listener import Host


def send_live(
    watch: "Host", link: "Link", numbers: "tuple[int, ...]", to_percent: "Callable[[int], int]"
) -> None:
    """`numbers` are those of the characteristics. `to_percent` takes the cell's millivolts."""
    measurement, samples, events, battery = numbers
    # First, so that the rate has the first place in the queue when the link is slow.
    watch.listeners.append(HeartRateSender(watch, link, measurement))
    EcgSender(watch, link, samples, events)
    keeper = _LinkKeeper(watch, link, battery, to_percent)
    watch.listeners.append(keeper)
    watch.chores.append(keeper.tend)


class _LinkKeeper(Listener):
    def __init__(
        self, watch: "Host", link: "Link", battery: int, to_percent: "Callable[[int], int]"
    ) -> None:
        self._watch = watch
        self._link = link
        self._battery = battery
        self._to_percent = to_percent
        self._millivolts = -1
        self._percent = bytearray(1)

    def tend(self) -> None:
        if self._watch.battery_mv != self._millivolts:
            self._millivolts = self._watch.battery_mv
            self._percent[0] = self._to_percent(self._millivolts)
            self._link.store(self._battery, self._percent)
        self._link.poll()
        self._watch.has_client = self._link.connected()

    def on_off(self) -> None:
        self._link.close()
