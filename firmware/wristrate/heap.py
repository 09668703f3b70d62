"""MicroPython's heap lock and collector, which do nothing on CPython."""

try:
    from gc import collect

    from micropython import heap_lock, heap_unlock  # type: ignore[import-not-found, unused-ignore]
except ImportError:
    collect = heap_lock = heap_unlock = int  # type: ignore[assignment, unused-ignore]

try:
    from micropython import alloc_emergency_exception_buf
except ImportError:
    # CPython, or a port with such a buffer built in.
    pass
else:
    # An error under the lock keeps its message here, and the line numbers of its last two calls.
    alloc_emergency_exception_buf(160)

try:
    from gc import threshold  # type: ignore[attr-defined, unused-ignore]
except ImportError:
    threshold = int  # type: ignore[assignment, unused-ignore]

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import TypeVar

    _Given = TypeVar("_Given")
    _Result = TypeVar("_Result")

__all__ = ("collect", "collect_often", "heap_lock", "heap_unlock", "locked")

_GARBAGE_BYTES = 6000
_NO_THRESHOLD = -1


def collect_often(often: bool) -> None:
    """While modules load. Left to pile up, their garbage would leave the free heap in pieces."""
    threshold(_GARBAGE_BYTES if often else _NO_THRESHOLD)


def locked(function: "Callable[[_Given], _Result]", argument: "_Given") -> "_Result":
    """Call a function that allocates nothing, faster.

    MicroPython takes a call frame of over 11 words from the heap, in 10,000 cycles or more, but
    from the stack if the heap is locked.
    """
    heap_lock()
    try:
        return function(argument)
    finally:
        heap_unlock()
