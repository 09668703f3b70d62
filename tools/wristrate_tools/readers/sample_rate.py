"""Which sample rate to believe."""

from wristrate_tools.readers import limits
from wristrate_tools.readers.source import Request, Unreadable

_AGREEMENT = 0.01


def settle(request: Request, header: float | None = None, stamps: float | None = None) -> float:
    """Time stamps win over the header, and the header over --fs, unless their rate is unusable."""
    origins = {"the time stamps": stamps, "the header": header, "--fs": request.fs}
    rates = {origin: fs for origin, fs in origins.items() if fs is not None}
    if not rates:
        raise Unreadable("it gives no sample rate and no time stamps; give the rate with --fs HZ")
    origin = next(iter(rates))
    if request.fs and not limits.is_usable_rate(rates[origin]):
        origin = "--fs"
    fs = rates.pop(origin)
    limits.check_rate(fs, origin)
    request.notes.append(f"sample rate {fs:.6g} Hz, from {origin}")
    for other, other_fs in rates.items():
        if abs(other_fs / fs - 1) > _AGREEMENT:
            request.warnings.append(
                f"the sample rates disagree: {other_fs:.6g} Hz by {other}, {fs:.6g} Hz by "
                f"{origin}; using {fs:.6g} Hz"
            )
    return float(fs)
