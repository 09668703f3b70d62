"""Fills in the features of a beat's shape: alone, among the families, and against the usual one."""

from wristrate.compat import const, micropython, ptr16
from wristrate.computer.contrasts import discord, longer_end, steeper_onset
from wristrate.computer.outline import p_wave_mismatch, qrs_mismatch, sharp_mismatch
from wristrate.detector.scales import grade, per_cent

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array
    from typing import TypeAlias

    Words: TypeAlias = "array[int]"

# A look-up takes time, so these are copies. The computer's save 330 cycles a sample between them.
_OF_USUAL_PCT = const(9)
_AFTER_PCT = const(11)
_MISMATCH_PCT = const(24)
_LAST_MISMATCH_PCT = const(25)
_NEXT_MISMATCH_PCT = const(26)
_STRAY_PCT = const(27)
_RECENT_STRAY_PCT = const(28)
_SHARE_PCT = const(29)
_NOISE_GRADES = const(30)
_P_WAVE_PCT = const(31)
_USUAL_P_WAVE_PCT = const(32)
_BREADTH_PCT = const(33)
_FAMILY_BREADTH_PCT = const(34)
_FAMILY_SHARPNESS_PCT = const(35)
_FAMILY_T_WAVE_PCT = const(36)
_FAMILY_CLUTTER_PCT = const(37)
_T_WAVE_PCT = const(38)
_FAMILY_EARLY_PCT = const(39)
_FAMILY_PAUSE_PCT = const(40)
_USUAL_BEATS = const(41)
_NOISE_PCT = const(42)
_SIZE_GRADES = const(43)
_ODDNESS_PCT = const(44)
_SHARP_MISMATCH_PCT = const(45)
_FAMILY_SHARP_MISMATCH_PCT = const(46)
_FAMILY_P_MISMATCH_PCT = const(47)
_SHARPER_PCT = const(48)
_STEEPER_ONSET_PCT = const(49)
_LONGER_END_PCT = const(50)
_DISCORD_PCT = const(51)
_FROM_NEXT_PCT = const(52)
_LAST_BREADTH_PCT = const(53)
_NEXT_BREADTH_PCT = const(54)
_ODD_BEATS = const(55)
_BEATS = const(42)
_SIZE = const(34)
_BREADTH = const(35)
_SHARPNESS = const(36)
_CLUTTER = const(37)
_T_WAVE = const(38)
_NOISE = const(39)
_EARLINESS = const(40)
_BOTH_SIDES = const(41)

_SIXTEENTHS = const(4)
_MOST_STRAY_PCT = const(50)
_LEAST_SPREAD_PCT = const(2)
_PLAINEST_P_WAVE_PCT = const(400)


@micropython.viper
def against_usual(known: ptr16, beat: ptr16, p_wave: int, gap: int, next_gap: int) -> object:
    """Before the beat joins its family. The gaps are its mismatch, and the next beat's."""
    beat[_EARLINESS] = known[_OF_USUAL_PCT] << _SIXTEENTHS
    beat[_BOTH_SIDES] = (known[_OF_USUAL_PCT] + known[_AFTER_PCT]) << (_SIXTEENTHS - 1)
    known[_P_WAVE_PCT] = p_wave if p_wave < _PLAINEST_P_WAVE_PCT else _PLAINEST_P_WAVE_PCT
    known[_LAST_MISMATCH_PCT] = known[_MISMATCH_PCT]
    known[_MISMATCH_PCT] = gap
    known[_NEXT_MISMATCH_PCT] = next_gap
    return None


@micropython.viper
def among_families(known: ptr16, beat: ptr16, stray: int, share: int) -> object:
    """How well the beat fits, and how noisy it is."""
    known[_STRAY_PCT] = stray = stray if stray < _MOST_STRAY_PCT else _MOST_STRAY_PCT
    known[_RECENT_STRAY_PCT] += (stray - known[_RECENT_STRAY_PCT] + 2) >> 2
    known[_SHARE_PCT] = share
    known[_NOISE_GRADES] = int(grade(beat[_NOISE])) - (beat[_SIZE] >> _SIXTEENTHS)
    return None


@micropython.viper
def describe(known: ptr16, beat: ptr16, family: ptr16) -> object:
    """The shape of a beat that is not plainly a usual one."""
    known[_BREADTH_PCT] = beat[_BREADTH] >> _SIXTEENTHS
    known[_FAMILY_BREADTH_PCT] = family[_BREADTH] >> _SIXTEENTHS
    known[_FAMILY_SHARPNESS_PCT] = family[_SHARPNESS] >> _SIXTEENTHS
    known[_FAMILY_T_WAVE_PCT] = family[_T_WAVE] >> _SIXTEENTHS
    known[_FAMILY_CLUTTER_PCT] = family[_CLUTTER] >> _SIXTEENTHS
    return None


def compare(known: "Words", beat: "Words", family: "Words", usual: "Words", spread: int) -> None:
    """An odd beat with the usual one. `spread` is that of the usual beats, in sixteenths."""
    known[_FAMILY_EARLY_PCT] = family[_EARLINESS] >> _SIXTEENTHS
    known[_FAMILY_PAUSE_PCT] = family[_BOTH_SIDES] >> _SIXTEENTHS
    known[_T_WAVE_PCT] = beat[_T_WAVE] >> _SIXTEENTHS
    known[_USUAL_BEATS] = usual[_BEATS]
    known[_NOISE_PCT] = per_cent(beat[_NOISE], usual[_NOISE] + 1)
    known[_SIZE_GRADES] = (beat[_SIZE] - usual[_SIZE]) >> _SIXTEENTHS
    known[_SHARPER_PCT] = (beat[_SHARPNESS] - usual[_SHARPNESS]) >> _SIXTEENTHS
    spread += _LEAST_SPREAD_PCT << _SIXTEENTHS
    known[_ODDNESS_PCT] = per_cent(known[_MISMATCH_PCT] << _SIXTEENTHS, spread)
    known[_SHARP_MISMATCH_PCT] = sharp_mismatch(beat, usual)
    known[_FAMILY_SHARP_MISMATCH_PCT] = sharp_mismatch(family, usual)
    known[_FAMILY_P_MISMATCH_PCT] = p_wave_mismatch(family, usual)
    known[_STEEPER_ONSET_PCT] = steeper_onset(beat, usual)
    known[_LONGER_END_PCT] = longer_end(beat, usual)
    known[_DISCORD_PCT] = discord(beat, usual)


def compare_neighbours(
    known: "Words",
    beat: "Words",
    following: "Words",
    last_breadth: int,
    next_breadth: int,
    run: int,
) -> None:
    """An odd beat, after a run of others. A neighbour that is not odd has a breadth of 0."""
    known[_FROM_NEXT_PCT] = qrs_mismatch(beat, following)
    known[_LAST_BREADTH_PCT] = last_breadth >> _SIXTEENTHS
    known[_NEXT_BREADTH_PCT] = next_breadth >> _SIXTEENTHS
    known[_ODD_BEATS] = run + 1


@micropython.viper
def follow_p_wave(known: ptr16) -> object:
    """After a usual beat that came on time."""
    own = known[_P_WAVE_PCT]
    mean = known[_USUAL_P_WAVE_PCT] or own
    known[_USUAL_P_WAVE_PCT] = mean + ((own - mean + 4) >> 3)
    return None
