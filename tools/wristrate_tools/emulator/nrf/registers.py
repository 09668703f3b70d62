"""What the models of the chip's peripherals share. Offsets and fields are from Nordic's SVD."""

from collections import defaultdict
from functools import cache

_EVENTS = 0x100
_ENABLE_INTERRUPTS = 0x304
_DISABLE_INTERRUPTS = 0x308


class Fault(BaseException):
    """What the chip would fault or hang on. Not an Exception, so that no firmware can catch it."""


class Peripheral:
    """A page of registers that hold what is written. Events raise the interrupts enabled."""

    def __init__(self) -> None:
        self.values: defaultdict[int, int] = defaultdict(int)
        self.interrupts = 0

    def read(self, offset: int) -> int:
        if offset in (_ENABLE_INTERRUPTS, _DISABLE_INTERRUPTS):
            return self.interrupts
        return self.values[offset]

    def write(self, offset: int, value: int) -> None:
        if offset == _ENABLE_INTERRUPTS:
            self.interrupts |= value
        elif offset == _DISABLE_INTERRUPTS:
            self.interrupts &= ~value
        else:
            self.values[offset] = value

    def interrupting(self) -> bool:
        return any(map(self.values.get, _events_of(self.interrupts)))


@cache
def _events_of(interrupts: int) -> list[int]:
    return [_EVENTS + 4 * bit for bit in range(32) if interrupts >> bit & 1]
