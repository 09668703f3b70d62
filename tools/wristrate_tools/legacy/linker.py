"""Deprecated: the firmware is compiled as it is written."""

import warnings
from collections.abc import Iterable


def link(sources: dict[str, str], entries: Iterable[str], public: set[str]) -> dict[str, str]:
    """Returns the sources unchanged."""
    warnings.warn("the firmware is no longer linked", DeprecationWarning, stacklevel=2)
    return dict(sources)
