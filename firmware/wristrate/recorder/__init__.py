"""An optional part: a reading as a .wrr file, in flash or over USB."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wristrate.listener import Host


def attach(watch: "Host") -> None:
    # Imported here, as the radio and the streamer need only the format.
    from wristrate.recorder.files import Recorder

    Recorder(watch)
