"""Which sample rate to believe."""

import re

from wristrate_tools.readers import limits
from wristrate_tools.readers.source import Request, Unreadable

_AGREEMENT = 0.01
# These match a name in lower case, without its punctuation.
_RATE_FIELD = re.compile(
    r"(e[ck]g|sig(nal)?|data)?"
    r"(fs|sr|sf|sps|hz|(s|sa?mp[a-z]*)?(rate|freq[a-z]*)|f(req)?sa?mp[a-z]*|samplesper(s|sec|second))"
    r"(e[ck]g)?(in)?(?P<kilo>k(?=hz))?(hz)?"
)
_INTERVAL_FIELD = re.compile(r"(dt|ts|isi|sa?mp[a-z]*(interval|period))(?P<milli>ms)?(s|sec)?")


def in_field(name: str, value: float) -> float | None:
    """The rate that a variable or a column gives, if its name is like `fs_Hz`, or like `dt`."""
    name = re.sub(r"[\W_]", "", name.rpartition(".")[2].lower())
    if not value > 0:
        return None
    if match := _RATE_FIELD.fullmatch(name):
        return value * (1000 if match["kilo"] else 1)
    if match := _INTERVAL_FIELD.fullmatch(name):
        # An interval of 0.1 or more can only be in milliseconds.
        fs = (1000 if match["milli"] or value >= 0.1 else 1) / value
        return fs if limits.is_usable_rate(fs) and (value < 0.1 or name != "ts") else None
    return None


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
