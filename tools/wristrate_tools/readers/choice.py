"""Which signal is the ECG, where no name says."""

import re
from collections.abc import Callable, Sequence

from wristrate_tools.readers import labels, leads
from wristrate_tools.readers.source import Request, Source, Unreadable, Values
from wristrate_tools.signals.likeness import Look, look_of

# So much of the start of a long signal is enough to judge it by.
JUDGED_S = 60
# A file with no rate is refused in the end, so it hardly matters which is assumed on the way.
ANY_HZ = 250

_MOST_JUDGED = 64
_HEART_RATE = re.compile(r"(hr|heartrate|pulse|bpm)(value|raw|signal|sensor|data)?")


def look_of_values(values: Values, fs: float) -> Look:
    return look_of(lambda start, stop: values[start:stop], len(values), fs)


def look_of_source(source: Source) -> Look:
    return look_of_values(
        source.read(0, min(source.length, round(JUDGED_S * source.fs))), source.fs
    )


def choose(names: Sequence[str], look: Callable[[int], Look], request: Request) -> int:
    """Among the labelled signals of a file. `look` is asked only if the labels leave a choice."""
    if request.signal is not None or not names or labels.default_ecg(names) is not None:
        index = labels.choose(names, request.signal)
    elif candidates := possible(names, range(len(names)), look):
        index = best_looking(candidates, look, request)
    else:
        raise Unreadable(
            f"none of its signals is an ECG; give --signal one of {labels.listing(names)}"
        )
    request.lead = leads.in_label(names[index])
    return index


def possible(names: Sequence[str], among: Sequence[int], look: Callable[[int], Look]) -> list[int]:
    """Those that no name rules out. Makers also call an ECG by what they want from it."""
    return [
        index
        for index in among
        if not labels.is_not_ecg(names[index])
        or (_is_heart_rate(names[index]) and look(index) is Look.BEATS)
    ]


def _is_heart_rate(label: str) -> bool:
    words = [word for word in labels.words(label) if not labels.unit_named(word)]
    return bool(_HEART_RATE.fullmatch("".join(words)))


def best_looking(candidates: Sequence[int], look: Callable[[int], Look], request: Request) -> int:
    """The first with beats, else the first that may be an ECG, else the first."""
    if len(candidates) == 1:
        return candidates[0]
    unclear = []
    for index in candidates[:_MOST_JUDGED]:
        if (found := look(index)) is Look.BEATS:
            request.notes.append("no name says which is the ECG, so it is chosen by its shape")
            return index
        unclear += [index] * (found is Look.UNCLEAR)
    request.notes.append("no name or shape says which is the ECG (see --signal)")
    return (unclear or candidates)[0]
