"""The `radio` setting: the rate and the ECG go to whoever connects during a reading."""

from wristrate.compat import const
from wristrate.listener import Listener
from wristrate.radio.ecg import EcgSender
from wristrate.radio.heart_rate import HeartRateSender
from wristrate.radio.services import BATTERY, EVENTS, MEASUREMENT, SAMPLES, battery_percent

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from wristrate.board.link import Link
    from wristrate.listener import Host


def send_live(watch: "Host", link: "Link") -> None:
    # First, so that the rate has the first place in the queue when the link is slow.
    watch.listeners.append(HeartRateSender(watch, link, MEASUREMENT))
    EcgSender(watch, link, SAMPLES, EVENTS)
    keeper = _LinkKeeper(watch, link)
    watch.listeners.append(keeper)
    watch.chores.append(keeper.tend)


class _LinkKeeper(Listener):
    def __init__(self, watch: "Host", link: "Link") -> None:
        self._watch = watch
        self._link = link
        self._millivolts = -1
        self._percent = bytearray(1)

    def tend(self) -> None:
        if self._watch.battery_mv != self._millivolts:
            self._millivolts = self._watch.battery_mv
            self._percent[0] = battery_percent(self._millivolts)
            self._link.store(BATTERY, self._percent)
        self._link.poll()
        self._watch.has_client = self._link.connected()

    def on_off(self) -> None:
        self._link.close()
