"""Lets one source run as viper on MicroPython and as plain Python on CPython.

MicroPython's compiler acts on the names `const`, `micropython.viper` and `ptr16` itself and never
looks them up, so these stand-ins only matter on CPython. There a pointer is the array, which also
refuses a bad index or an out-of-range value that viper would let through.

Viper code keeps unsigned values in its arrays: a signed load differs between 32- and 64-bit builds.
It cannot be annotated `-> None`, so a viper function with no result is `-> object`. Its first two
names, arguments included, live in registers, so the busiest come first.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, TypeVar

    T = TypeVar("T")


def const(value: "T") -> "T":
    return value


def _as_it_is(buffer: object) -> "Any":
    return buffer


# Each is a cast and, on an argument, a type.
ptr8: "Any" = _as_it_is
ptr16: "Any" = _as_it_is
ptr32: "Any" = _as_it_is


class micropython:
    @staticmethod
    def viper(function: "T") -> "T":
        return function

    asm_thumb = viper


def bind_methods(instance: object, *only: str) -> None:
    """Keep an object's methods on it, or only some. MicroPython calls those in 60 % of the time.

    It costs memory and time at the start, and gains most for an object with many attributes.
    The computer's save 75 cycles a sample between them.
    """
    for name in only or type(instance).__dict__:
        if not name.startswith("__") and callable(getattr(instance, name)):
            setattr(instance, name, getattr(instance, name))
