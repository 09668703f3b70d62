"""A bar on the terminal for work that goes through a recording, or through many."""

import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any

from tqdm import tqdm


@contextmanager
def progress_through(label: str, duration_s: float) -> Iterator[Callable[[float], object]]:
    """Gives a function to call with the seconds done."""
    with _bar(label, duration_s) as bar:
        yield lambda seconds: bar.update(seconds - bar.n)


@contextmanager
def progress_over_files(count: int) -> Iterator[Callable[[], AbstractContextManager[None]]]:
    """Gives a context in which to print one file's result, with the bar out of the way."""
    with _bar(f"{count} files", count) as bar:

        @contextmanager
        def stepping_aside() -> Iterator[None]:
            bar.clear()
            yield
            bar.n += 1
            bar.refresh()

        yield stepping_aside


def _bar(label: str, total: float) -> "tqdm[Any]":
    return tqdm(
        desc=label,
        total=total,
        bar_format="{l_bar}{bar}| {elapsed}<{remaining}",
        leave=False,
        disable=not sys.stderr.isatty(),
    )
