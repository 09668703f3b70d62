"""What a wearer can be told of a reading, and its sign on the glass.

Recordings and the radio carry these codes, so they never change. 0 stands for no headline.
The words and the advice for each are in the phone's headlines.json, which the report reads too.
"""

from wristrate.compat import const

# The first five are also the values of a reading's result.
REGULAR = const(1)
IRREGULAR = const(2)
FAST_WIDE = const(3)
POOR = const(4)
TOO_SHORT = const(5)
PAUSE = const(6)
VENTRICULAR_RUN = const(7)
DROPPED_BEATS = const(8)
SLOW = const(9)
FAST = const(10)
EXTRA_BEATS = const(11)
WIDE_BEATS = const(12)

# The usual range at rest, and the wider one outside which a doctor should see the reading.
SLOWEST_USUAL_BPM = const(50)
FASTEST_USUAL_BPM = const(100)
_SLOWEST_HARMLESS_BPM = const(40)
_FASTEST_HARMLESS_BPM = const(139)


def sign(headline: int, bpm: int) -> bytes:
    """Four characters that say what to do. `bpm` is the rate that the headline is about."""
    if headline == REGULAR:
        return b"rEG "
    if headline == IRREGULAR:
        return b"irr "
    if headline == FAST_WIDE:
        # An S and a 5 are the same segments.
        return b"FA5t"
    if headline == SLOW:
        return b"notE" if bpm >= _SLOWEST_HARMLESS_BPM else b"doc "
    if headline == FAST:
        return b"notE" if bpm <= _FASTEST_HARMLESS_BPM else b"doc "
    if headline in (EXTRA_BEATS, WIDE_BEATS):
        return b"notE"
    return b"doc " if headline in (PAUSE, VENTRICULAR_RUN, DROPPED_BEATS) else b"AGAn"
