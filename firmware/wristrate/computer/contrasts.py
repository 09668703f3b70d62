"""How a beat's outline differs from the usual one's, in per cent of the QRS's size.

A beat from the atria starts as the usual one does, however it ends. A ventricular one starts
slowly, ends late, and throws its T wave the other way.
"""

from wristrate.compat import const, micropython, ptr16

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array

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


def steeper_onset(beat: "array[int]", usual: "array[int]") -> int:
    return (_steepest_onset(beat) - _steepest_onset(usual)) // _PER_CENT


@micropython.viper
def longer_end(beat: ptr16, usual: ptr16) -> int:
    total = 0
    for i in range(_MIDDLE + _END_FROM, _MIDDLE + _QRS_TO):
        rise = beat[i + 2] - beat[i]
        total += rise if rise > 0 else 0 - rise
        rise = usual[i + 2] - usual[i]
        total -= rise if rise > 0 else 0 - rise
    return total // _PER_CENT


def discord(beat: "array[int]", usual: "array[int]") -> int:
    level = _mean_gap(beat, usual, _LEVEL_FROM, _LEVEL_TO)
    t_wave = (_mean_gap(beat, usual, _T_WAVE_FROM, _T_WAVE_TO) - level) // _PER_CENT
    return t_wave if _mean_gap(beat, usual, _QRS_FROM, _QRS_TO) < level else -t_wave


@micropython.viper
def _steepest_onset(outline: ptr16) -> int:
    steepest = 0
    for i in range(_MIDDLE + _ONSET_FROM, _MIDDLE - 1):
        rise = outline[i + 1] - outline[i]
        rise = rise if rise > 0 else 0 - rise
        if rise > steepest:
            steepest = rise
    return steepest


@micropython.viper
def _mean_gap(one: ptr16, other: ptr16, start: int, stop: int) -> int:
    total = 0
    for i in range(_MIDDLE + start, _MIDDLE + stop):
        total += one[i] - other[i]
    return total // (stop - start)
