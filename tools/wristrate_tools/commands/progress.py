"""A bar on the terminal for work that goes through a recording."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tqdm import tqdm


@contextmanager
def progress_through(label: str, duration_s: float) -> Iterator[Callable[[float], object]]:
    """Gives a function to call with the seconds done."""
    with tqdm(
        desc=label,
        total=duration_s,
        bar_format="{l_bar}{bar}| {elapsed}<{remaining}",
        leave=False,
        disable=not sys.stderr.isatty(),
    ) as bar:
        yield lambda seconds: bar.update(seconds - bar.n)
