"""Fills in the features of a beat's shape: alone, among the families, and against the usual one."""

from wristrate.compat import const
from wristrate.computer import ectopic_features as slot
from wristrate.computer.contrasts import discord, longer_end, steeper_onset
from wristrate.computer.families import BEATS
from wristrate.computer.outline import (
    BLANK,
    BOTH_SIDES,
    BREADTH,
    CLUTTER,
    EARLINESS,
    NOISE,
    SHARPNESS,
    SIZE,
    T_WAVE,
    mismatch,
    p_wave_mismatch,
    sharp_mismatch,
)
from wristrate.detector.scales import grade, per_cent

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array
    from typing import TypeAlias

    Words: TypeAlias = "array[int]"

_SIXTEENTHS = const(4)
_MOST_STRAY_PCT = const(50)
_LEAST_SPREAD_PCT = const(2)
_PLAINEST_P_WAVE_PCT = const(400)


def against_usual(known: "Words", beat: "Words", usual: "Words", gap: int, next_gap: int) -> None:
    """Before the beat joins its family. The gaps are its mismatch, and the next beat's."""
    p_wave = 100 * p_wave_mismatch(usual, BLANK) // (p_wave_mismatch(beat, usual) + 1)
    known[slot.P_WAVE_PCT] = p_wave if p_wave < _PLAINEST_P_WAVE_PCT else _PLAINEST_P_WAVE_PCT
    known[slot.LAST_MISMATCH_PCT] = known[slot.MISMATCH_PCT]
    known[slot.MISMATCH_PCT] = gap
    known[slot.NEXT_MISMATCH_PCT] = next_gap


def among_families(known: "Words", beat: "Words", stray: int, share: int) -> None:
    """How well the beat fits, and how noisy it is."""
    known[slot.STRAY_PCT] = stray = stray if stray < _MOST_STRAY_PCT else _MOST_STRAY_PCT
    known[slot.RECENT_STRAY_PCT] += (stray - known[slot.RECENT_STRAY_PCT] + 2) >> 2
    known[slot.SHARE_PCT] = share
    known[slot.NOISE_GRADES] = grade(beat[NOISE]) - (beat[SIZE] >> _SIXTEENTHS)


def describe(known: "Words", beat: "Words", family: "Words") -> None:
    """The shape of a beat that is not plainly a usual one."""
    known[slot.BREADTH_PCT] = beat[BREADTH] >> _SIXTEENTHS
    known[slot.FAMILY_BREADTH_PCT] = family[BREADTH] >> _SIXTEENTHS
    known[slot.FAMILY_SHARPNESS_PCT] = family[SHARPNESS] >> _SIXTEENTHS
    known[slot.FAMILY_T_WAVE_PCT] = family[T_WAVE] >> _SIXTEENTHS
    known[slot.FAMILY_CLUTTER_PCT] = family[CLUTTER] >> _SIXTEENTHS


def compare(known: "Words", beat: "Words", family: "Words", usual: "Words", spread: int) -> None:
    """An odd beat with the usual one. `spread` is that of the usual beats, in sixteenths."""
    known[slot.FAMILY_EARLY_PCT] = family[EARLINESS] >> _SIXTEENTHS
    known[slot.FAMILY_PAUSE_PCT] = family[BOTH_SIDES] >> _SIXTEENTHS
    known[slot.T_WAVE_PCT] = beat[T_WAVE] >> _SIXTEENTHS
    known[slot.USUAL_BEATS] = usual[BEATS]
    known[slot.NOISE_PCT] = per_cent(beat[NOISE], usual[NOISE] + 1)
    known[slot.SIZE_GRADES] = (beat[SIZE] - usual[SIZE]) >> _SIXTEENTHS
    known[slot.SHARPER_PCT] = (beat[SHARPNESS] - usual[SHARPNESS]) >> _SIXTEENTHS
    spread += _LEAST_SPREAD_PCT << _SIXTEENTHS
    known[slot.ODDNESS_PCT] = per_cent(known[slot.MISMATCH_PCT] << _SIXTEENTHS, spread)
    known[slot.SHARP_MISMATCH_PCT] = sharp_mismatch(beat, usual)
    known[slot.FAMILY_SHARP_MISMATCH_PCT] = sharp_mismatch(family, usual)
    known[slot.FAMILY_P_MISMATCH_PCT] = p_wave_mismatch(family, usual)
    known[slot.STEEPER_ONSET_PCT] = steeper_onset(beat, usual)
    known[slot.LONGER_END_PCT] = longer_end(beat, usual)
    known[slot.DISCORD_PCT] = discord(beat, usual)


def compare_neighbours(
    known: "Words",
    beat: "Words",
    following: "Words",
    last_breadth: int,
    next_breadth: int,
    run: int,
) -> None:
    """An odd beat, after a run of others. A neighbour that is not odd has a breadth of 0."""
    known[slot.FROM_NEXT_PCT] = mismatch(beat, following)
    known[slot.LAST_BREADTH_PCT] = last_breadth >> _SIXTEENTHS
    known[slot.NEXT_BREADTH_PCT] = next_breadth >> _SIXTEENTHS
    known[slot.ODD_BEATS] = run + 1


def follow_p_wave(known: "Words") -> None:
    """After a usual beat that came on time."""
    own = known[slot.P_WAVE_PCT]
    mean = known[slot.USUAL_P_WAVE_PCT] or own
    known[slot.USUAL_P_WAVE_PCT] = mean + ((own - mean + 4) >> 3)
