"""The buffer between the sampling interrupt and the main loop."""

from wristrate.compat import bind_methods, const, micropython, ptr16
from wristrate.sampling import words

SIZE = const(256)
RING_MASK = const(SIZE - 1)
# As in wristrate.sampling. Viper needs them here to treat them as numbers.
_BLOCK = const(25)
_LOST = const(1)
_LOWEST_CODE = const(2)

# Counters live behind the samples, so that an interrupt needs one pointer. They wrap at 2^16.
WRITTEN = const(SIZE)
TAKEN = const(SIZE + 1)


class Ring:
    """One second of samples. Only the interrupt moves WRITTEN; only the main loop, TAKEN."""

    def __init__(self) -> None:
        self.cells = words(SIZE + 2)
        # The main loop's objects together save 0.07 % awake by this, of a budget of 1.4.
        bind_methods(self)

    @micropython.viper
    def put(self, code: int) -> object:
        """Store an ADC code. Safe in a hard interrupt."""
        cells = ptr16(self.cells)
        written = cells[WRITTEN]
        if code < _LOWEST_CODE:
            code = _LOWEST_CODE
        cells[written & RING_MASK] = code
        cells[WRITTEN] = (written + 1) & 0xFFFF
        return None

    @micropython.viper
    def put_lost(self) -> object:
        """Hold the place of a sample that was never taken. Safe in a hard interrupt."""
        cells = ptr16(self.cells)
        written = cells[WRITTEN]
        cells[written & RING_MASK] = _LOST
        cells[WRITTEN] = (written + 1) & 0xFFFF
        return None

    def waiting(self) -> int:
        return (self.cells[WRITTEN] - self.cells[TAKEN]) & 0xFFFF

    @micropython.viper
    def take(self, block: ptr16) -> bool:
        """Fill `block` with the oldest samples, if there are enough. Overwritten ones read LOST."""
        cells = ptr16(self.cells)
        taken = cells[TAKEN]
        if (cells[WRITTEN] - taken) & 0xFFFF < _BLOCK:
            return False
        i = 0
        while i < _BLOCK:
            code = cells[taken & RING_MASK]
            # Checked after the read, since the interrupt may strike in between.
            if (cells[WRITTEN] - taken) & 0xFFFF > SIZE:
                code = _LOST
            block[i] = code
            taken = (taken + 1) & 0xFFFF
            i += 1
        cells[TAKEN] = taken
        return True
