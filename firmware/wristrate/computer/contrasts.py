"""How a beat's outline differs from the usual one's, in per cent of the QRS's size.

A beat from the atria starts as the usual one does, however it ends. A ventricular one starts
slowly, ends late, and throws its T wave the other way.
"""

from wristrate.compat import const, micropython, ptr16

# A look-up takes time, so these are copies. The computer's save 330 cycles a sample between them.
_MIDDLE = const(19)
_PER_CENT = const(100)

# In points of 12 ms, from the middle of the QRS.
_LEVEL_FROM = const(-10)
_LEVEL_TO = const(-7)
_ONSET_FROM = const(-7)
_QRS_FROM = const(-6)
_END_FROM = const(3)
_QRS_TO = const(7)
_T_WAVE_FROM = const(12)
_T_WAVE_TO = const(15)


@micropython.viper
def steeper_onset(beat: object, usual: object) -> int:
    return (int(_steepest_onset(beat)) - int(_steepest_onset(usual))) // int(_PER_CENT)


@micropython.viper
def longer_end(beat: object, usual: object) -> int:
    a = ptr16(beat)
    b = ptr16(usual)
    middle = int(_MIDDLE)
    total = 0
    for i in range(middle + _END_FROM, middle + _QRS_TO):
        rise = a[i + 2] - a[i]
        total += rise if rise > 0 else 0 - rise
        rise = b[i + 2] - b[i]
        total -= rise if rise > 0 else 0 - rise
    return total // int(_PER_CENT)


@micropython.viper
def discord(beat: object, usual: object) -> int:
    level = int(_mean_gap(beat, usual, _LEVEL_FROM, _LEVEL_TO))
    t_wave = (int(_mean_gap(beat, usual, _T_WAVE_FROM, _T_WAVE_TO)) - level) // int(_PER_CENT)
    return t_wave if int(_mean_gap(beat, usual, _QRS_FROM, _QRS_TO)) < level else 0 - t_wave


@micropython.viper
def _steepest_onset(outline: object) -> int:
    a = ptr16(outline)
    middle = int(_MIDDLE)
    steepest = 0
    for i in range(middle + _ONSET_FROM, middle - 1):
        rise = a[i + 1] - a[i] if a[i + 1] > a[i] else a[i] - a[i + 1]
        if rise > steepest:
            steepest = rise
    return steepest


@micropython.viper
def _mean_gap(one: object, other: object, start: int, stop: int) -> int:
    a = ptr16(one)
    b = ptr16(other)
    middle = int(_MIDDLE)
    total = 0
    for i in range(middle + start, middle + stop):
        total += a[i] - b[i]
    return total // (stop - start)
