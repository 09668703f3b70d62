"""The standard name of a lead, which is safe to repeat whatever else its label holds."""

import re
from collections.abc import Sequence

from wristrate_tools.readers import labels

_STANDARD = re.compile(r"(?:e[ck]g)?(?:lead)?(?:d(?=i))?((?:ml)?i{1,3}|av[rlf]|v[1-9])")


def in_label(label: str) -> str | None:
    """Such as "Lead II", "MLII" or "aVF"."""
    matches = map(_STANDARD.fullmatch, labels.words(label))
    leads = [match[1].upper() for match in matches if match]
    if len(leads) != 1 or labels.is_not_ecg(label):
        return None
    return f"Lead {leads[0]}" if leads[0].startswith("I") else leads[0].replace("AV", "aV")


def in_header(lines: Sequence[str]) -> str | None:
    """From a line such as "Lead,Lead I", in any language."""
    for line in lines:
        key, *value = labels.words(line) or [""]
        if 0 < len(value) <= 2 and key in ("lead", value[0]):
            return in_label(value[-1])
    return None
