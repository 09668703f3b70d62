"""The features of a beat's shape: alone, among the families, and against the usual beat.

A measure of shape is in per cent of the QRS's size, so the size itself is no part of it. A FAMILY
feature is the mean over the last few beats of this one's family. Those marked * are measured only
for an odd beat, and those marked + are skipped for one that is plainly a usual beat.
"""

from wristrate.compat import const, micropython, ptr16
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

# Its family's timing.
FAMILY_EARLY_PCT = const(6)  # * the interval over the usual one
FAMILY_PAUSE_PCT = const(7)  # * the intervals either side over two usual ones

# The beat alone.
BREADTH_PCT = const(9)  # + the bend of the QRS over 84 ms either side
FAMILY_BREADTH_PCT = const(10)  # +
FAMILY_SHARPNESS_PCT = const(11)  # + and over 12 ms
T_WAVE_PCT = const(12)  # * 320 and how far the T wave has set off against the QRS
FAMILY_T_WAVE_PCT = const(13)  # +
FAMILY_CLUTTER_PCT = const(14)  # + the bends in the 120 ms where a P wave would be
NOISE_GRADES = const(38)  # either side of it, over its size; 16 are a doubling

# Its place among the families.
STRAY_PCT = const(17)  # its difference from the nearest
RECENT_STRAY_PCT = const(18)  # the mean of that over the last few beats
SHARE_PCT = const(19)  # its family's share of the recent beats
USUAL_BEATS = const(20)  # * how many the usual family has had, up to 128
NOISE_PCT = const(21)  # * either side of it, over the usual beat's
SIZE_GRADES = const(22)  # * over the usual beat's; 16 are a doubling
MISMATCH_PCT = const(23)  # with the usual beat: 0 is the same shape, and 100 its inverse
P_WAVE_PCT = const(24)  # the usual P wave over this beat's difference from it, up to 400
USUAL_P_WAVE_PCT = const(39)  # the mean of that over the usual beats that come on time

# Against the usual beat, and its neighbours.
ODDNESS_PCT = const(25)  # * the mismatch over that which the usual beats have
SHARP_MISMATCH_PCT = const(26)  # * the mismatch of the bends alone
FAMILY_SHARP_MISMATCH_PCT = const(27)  # *
FAMILY_P_MISMATCH_PCT = const(28)  # * that where a P wave would be
FROM_NEXT_PCT = const(29)  # * its mismatch with the next beat
LAST_BREADTH_PCT = const(30)  # * of the beat before, if that was odd too; else 0
NEXT_BREADTH_PCT = const(31)  # * likewise
SHARPER_PCT = const(40)  # * its sharpness less the usual beat's
STEEPER_ONSET_PCT = const(41)  # * likewise its steepest 12 ms up to the middle of the QRS
LONGER_END_PCT = const(42)  # * likewise how far it travels from 36 to 96 ms after the middle
DISCORD_PCT = const(43)  # * how far its T wave has moved against the way that its QRS has
LAST_MISMATCH_PCT = const(44)  # of the beat before
NEXT_MISMATCH_PCT = const(45)
ODD_BEATS = const(47)  # * how many in a row end with this one

_SIXTEENTHS = const(4)
_MOST_STRAY_PCT = const(50)
_LEAST_SPREAD_PCT = const(2)
_PLAINEST_P_WAVE_PCT = const(400)


@micropython.viper
def against_usual(known: object, beat: object, usual: object, gap: int, next_gap: int) -> object:
    """Before the beat joins its family. The gaps are its mismatch, and the next beat's."""
    features = ptr16(known)
    p_wave = int(per_cent(p_wave_mismatch(usual, BLANK), int(p_wave_mismatch(beat, usual)) + 1))
    features[P_WAVE_PCT] = p_wave if p_wave < _PLAINEST_P_WAVE_PCT else _PLAINEST_P_WAVE_PCT
    features[LAST_MISMATCH_PCT] = features[MISMATCH_PCT]
    features[MISMATCH_PCT] = gap
    features[NEXT_MISMATCH_PCT] = next_gap
    return None


@micropython.viper
def among_families(known: object, beat: object, stray: int, share: int) -> object:
    """How well the beat fits, and how noisy it is."""
    features = ptr16(known)
    own = ptr16(beat)
    features[STRAY_PCT] = stray if stray < _MOST_STRAY_PCT else _MOST_STRAY_PCT
    features[RECENT_STRAY_PCT] += (features[STRAY_PCT] - features[RECENT_STRAY_PCT] + 2) >> 2
    features[SHARE_PCT] = share
    features[NOISE_GRADES] = int(grade(own[int(NOISE)])) - (own[int(SIZE)] >> _SIXTEENTHS)
    return None


@micropython.viper
def describe(known: object, beat: object, family: object) -> object:
    """Those marked +."""
    features = ptr16(known)
    mean = ptr16(family)
    features[BREADTH_PCT] = ptr16(beat)[int(BREADTH)] >> _SIXTEENTHS
    features[FAMILY_BREADTH_PCT] = mean[int(BREADTH)] >> _SIXTEENTHS
    features[FAMILY_SHARPNESS_PCT] = mean[int(SHARPNESS)] >> _SIXTEENTHS
    features[FAMILY_T_WAVE_PCT] = mean[int(T_WAVE)] >> _SIXTEENTHS
    features[FAMILY_CLUTTER_PCT] = mean[int(CLUTTER)] >> _SIXTEENTHS
    return None


@micropython.viper
def compare(known: object, beat: object, family: object, usual: object, spread: int) -> object:
    """An odd beat with the usual one. `spread` is that of the usual beats, in sixteenths."""
    features = ptr16(known)
    own = ptr16(beat)
    norm = ptr16(usual)
    features[FAMILY_EARLY_PCT] = ptr16(family)[int(EARLINESS)] >> _SIXTEENTHS
    features[FAMILY_PAUSE_PCT] = ptr16(family)[int(BOTH_SIDES)] >> _SIXTEENTHS
    features[T_WAVE_PCT] = own[int(T_WAVE)] >> _SIXTEENTHS
    features[USUAL_BEATS] = norm[int(BEATS)]
    features[NOISE_PCT] = int(per_cent(own[int(NOISE)], norm[int(NOISE)] + 1))
    features[SIZE_GRADES] = (own[int(SIZE)] - norm[int(SIZE)]) >> _SIXTEENTHS
    features[SHARPER_PCT] = (own[int(SHARPNESS)] - norm[int(SHARPNESS)]) >> _SIXTEENTHS
    spread += _LEAST_SPREAD_PCT << _SIXTEENTHS
    features[ODDNESS_PCT] = int(per_cent(features[MISMATCH_PCT] << _SIXTEENTHS, spread))
    features[SHARP_MISMATCH_PCT] = int(sharp_mismatch(beat, usual))
    features[FAMILY_SHARP_MISMATCH_PCT] = int(sharp_mismatch(family, usual))
    features[FAMILY_P_MISMATCH_PCT] = int(p_wave_mismatch(family, usual))
    features[STEEPER_ONSET_PCT] = int(steeper_onset(beat, usual))
    features[LONGER_END_PCT] = int(longer_end(beat, usual))
    features[DISCORD_PCT] = int(discord(beat, usual))
    return None


@micropython.viper
def compare_neighbours(
    known: object, beat: object, next_shape: object, last_breadth: int, next_breadth: int, run: int
) -> object:
    """An odd beat, after a run of others. A neighbour that is not odd has a breadth of 0."""
    features = ptr16(known)
    features[FROM_NEXT_PCT] = int(mismatch(beat, next_shape))
    features[LAST_BREADTH_PCT] = last_breadth >> _SIXTEENTHS
    features[NEXT_BREADTH_PCT] = next_breadth >> _SIXTEENTHS
    features[ODD_BEATS] = run + 1
    return None


@micropython.viper
def follow_p_wave(known: object) -> object:
    """After a usual beat that came on time."""
    features = ptr16(known)
    mean = features[USUAL_P_WAVE_PCT] if features[USUAL_P_WAVE_PCT] else features[P_WAVE_PCT]
    features[USUAL_P_WAVE_PCT] = mean + ((features[P_WAVE_PCT] - mean + 4) >> 3)
    return None
