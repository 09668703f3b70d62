"""The rates and sizes that are read."""

from wristrate_tools.readers.source import Unreadable

LOWEST_HZ = 100
HIGHEST_HZ = 50_000
MOST_DAYS = 31
MOST_SAMPLES = 3_000_000_000
MOST_BYTES = 64_000_000_000

# A clock that is meant to give 100 Hz may measure a little less.
_CLOCK_SLACK_HZ = 1
_SPLIT = "split it into shorter recordings"


def is_usable_rate(fs: float) -> bool:
    return LOWEST_HZ - _CLOCK_SLACK_HZ < fs <= HIGHEST_HZ


def check_rate(fs: float, origin: str) -> None:
    if is_usable_rate(fs):
        return
    if fs > HIGHEST_HZ:
        raise Unreadable(
            f"its sample rate, {fs:.10g} Hz by {origin}, is over the limit of {HIGHEST_HZ} Hz; "
            "correct it, or resample the file"
        )
    raise Unreadable(
        f"its sample rate, {fs:.4g} Hz by {origin}, is too low to find QRS complexes; "
        f"record the ECG at {LOWEST_HZ} Hz or more"
    )


def check_samples(count: float) -> None:
    if count > MOST_SAMPLES:
        raise Unreadable(f"it is too long, over the limit of {MOST_SAMPLES:,} samples; {_SPLIT}")


def check_length(count: float, fs: float) -> None:
    days = count / fs / 86400
    if days > MOST_DAYS:
        raise Unreadable(f"it lasts {days:,.1f} days, over the limit of {MOST_DAYS}; {_SPLIT}")
    check_samples(count)


def check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise Unreadable(f"it is too large, over the limit of {MOST_BYTES // 10**9} GB; {_SPLIT}")
