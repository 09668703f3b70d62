"""The features of a beat, for the trees of `ectopic_models`: each is a slot in an array.

A name ends in its unit. A measure of shape is in per cent of the QRS's size, so the size itself is
no part of it. A mismatch of 0 % is the same shape, and 100 % its inverse. A FAMILY feature is the
mean over the last few beats of this one's family.

The fit reads this list. The firmware's modules have copies of the slots that they use, which saves
a look-up at each use, and a test holds them equal.
"""

from wristrate.compat import const

# From the detector.
BEAT_POINTS = const(0)  # how sure it is that this is a beat
INTERVAL_POINTS = const(1)  # and of the interval that the beat ends
NEXT_INTERVAL_POINTS = const(2)  # and of the next

# When the beat came: see `timing`. The pace is the interval between beats that come on time.
BEFORE_MS = const(3)  # the interval that the beat ends
LAST_MS = const(4)  # the interval before that
USUAL_MS = const(5)  # that between usual beats, early ones too
RECENT_MS = const(6)  # the mean of the last few, of any kind
OF_LAST_PCT = const(7)  # the interval over the one before it
LAST_OF_LAST_PCT = const(8)  # the same of the beat before
OF_USUAL_PCT = const(9)  # the interval over the usual one
OF_PACE_PCT = const(10)  # and over the pace
AFTER_PCT = const(11)  # the next interval over the usual one
REBOUND_PCT = const(12)  # the next over this one; before an odd beat, at least the usual over this
SPAN_PCT = const(13)  # the intervals either side over the pace; 100 if it merely splits one
USUAL_EARLY_PCT = const(14)  # the share of the usual beats that come early
UNEVEN_PERMILLE = const(15)  # how far an interval between usual beats is from the last, on average
ALTERNATE_PERMILLE = const(16)  # how far one is from that two before, on average; low in bigeminy
HURRIED_BEATS = const(17)  # how many in a row, to this one, came well ahead of the pace

# What lies before its QRS: see `p_wave`.
P_LIKENESS_PCT = const(18)  # to the usual P wave: 100 is the same, and 0 unrelated
P_SIZE_PCT = const(19)  # its height over that of the usual P wave
P_SCATTER_UV = const(20)  # its mean difference from the usual P wave
USUAL_P_UV = const(21)  # the height of the usual P wave's bend
USUAL_P_LEAD_MS = const(22)  # from the usual P wave to the middle of the QRS
USUAL_P_LIKENESS_PCT = const(23)  # the mean likeness of the usual beats

# The shape of every beat: see `likeness`.
MISMATCH_PCT = const(24)  # with the usual beat
LAST_MISMATCH_PCT = const(25)  # of the beat before
NEXT_MISMATCH_PCT = const(26)
STRAY_PCT = const(27)  # its difference from the nearest family
RECENT_STRAY_PCT = const(28)  # the mean of that over the last few beats
SHARE_PCT = const(29)  # its family's share of the recent beats
NOISE_GRADES = const(30)  # either side of it, over its size; 16 are a doubling
P_WAVE_PCT = const(31)  # the usual family's P wave over this beat's difference from it, up to 400
USUAL_P_WAVE_PCT = const(32)  # the mean of that over the usual beats that come on time

# These are skipped for a beat that is plainly a usual one.
BREADTH_PCT = const(33)  # the bend of the QRS over 84 ms either side
FAMILY_BREADTH_PCT = const(34)
FAMILY_SHARPNESS_PCT = const(35)  # its bend over 12 ms
FAMILY_T_WAVE_PCT = const(36)
FAMILY_CLUTTER_PCT = const(37)  # the bends in the 120 ms where a P wave would be

# These are measured only for an odd beat.
T_WAVE_PCT = const(38)  # 320 for a level T wave, and more as it points away from the QRS
FAMILY_EARLY_PCT = const(39)  # the interval over the usual one
FAMILY_PAUSE_PCT = const(40)  # the intervals either side over two usual ones
USUAL_BEATS = const(41)  # how many the usual family has had, up to 128
NOISE_PCT = const(42)  # either side of it, over the usual beat's
SIZE_GRADES = const(43)  # over the usual beat's; 16 are a doubling
ODDNESS_PCT = const(44)  # the mismatch over that which the usual beats have
SHARP_MISMATCH_PCT = const(45)  # the mismatch of the bends alone
FAMILY_SHARP_MISMATCH_PCT = const(46)
FAMILY_P_MISMATCH_PCT = const(47)  # the mismatch where a P wave would be
SHARPER_PCT = const(48)  # its sharpness less the usual beat's
STEEPER_ONSET_PCT = const(49)  # likewise its steepest 12 ms up to the middle of the QRS
LONGER_END_PCT = const(50)  # likewise how far it travels from 36 to 96 ms after the middle
DISCORD_PCT = const(51)  # how far its T wave has moved against the way that its QRS has
FROM_NEXT_PCT = const(52)  # its mismatch with the next beat
LAST_BREADTH_PCT = const(53)  # of the beat before, if that was odd too; else 0
NEXT_BREADTH_PCT = const(54)  # likewise
ODD_BEATS = const(55)  # how many in a row end with this one

# The classifier fills this in.
LAST_POINTS = const(56)  # the score of the beat before for being ventricular; 0 if it was not odd

COUNT = const(57)
