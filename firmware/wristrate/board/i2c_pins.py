"""Two ordinary pins as the lines of an I2C bus."""

from machine import Pin


class I2CPins:
    """Not every port has open-drain pins, so a line is let go by making it an input.

    The pins' own pull-ups keep a bus with no chip on it from floating.
    """

    def __init__(self, scl: int, sda: int) -> None:
        self._scl = Pin(scl, Pin.IN, Pin.PULL_UP)
        self._sda = Pin(sda, Pin.IN, Pin.PULL_UP)
        self._scl_level = self._sda_level = 1

    def set_lines(self, scl: int, sda: int) -> int:
        # Only what changes is set, as the wearer waits for the time.
        if scl != self._scl_level:
            self._scl_level = scl
            _set(self._scl, scl)
        if sda != self._sda_level:
            self._sda_level = sda
            _set(self._sda, sda)
        return self._sda() if sda else 0


def _set(pin: Pin, level: int) -> None:
    if level:
        pin.init(Pin.IN, Pin.PULL_UP)
    else:
        pin.init(Pin.OUT, value=0)
