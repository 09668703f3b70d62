"""The features of a rhythm, for the trees of `rhythm_models`: each is a slot in an array.

A name ends in its unit. A change is the mean, over the intervals, of how far each is from an
earlier one. None counts for more than the cap in brackets, so that a few early beats add little.
"""

from wristrate.compat import const

# The intervals between usual beats.
MEAN_MS = const(0)
JITTER_PERMILLE = const(1)  # the change from the interval just before (15)
TREMOR_PERMILLE = const(2)  # the same (40)
STEP_PERMILLE = const(3)  # the same (150)
SCATTER_PERMILLE = const(4)  # the change from each of the 5 before (100)
ECHO_PERMILLE = const(5)  # the least of those 5; breathing and bigeminy repeat themselves
ECHO_PCT = const(6)  # that over the scatter
LONELY_PERMILLE = const(7)  # the change from the nearest of the 3 either side (60)
JERK_PERMILLE = const(8)  # how far each is from the mean of its neighbours (60)

# The beats that end them, by their own features.
MEAN_P_WAVE_PCT = const(9)
MEAN_P_LIKENESS_PCT = const(10)
MEAN_P_SCATTER_UV = const(11)
MEAN_P_UV = const(12)  # of USUAL_P_UV
MEAN_P_LEAD_MS = const(13)
MEAN_NOISE_GRADES = const(14)
CLEAR_P_PCT = const(15)  # the share whose P wave is much like the usual one

# The other intervals, in each hundred.
DOUBTFUL_INTERVALS = const(16)  # those that the detector did not trust, or by an unknown beat
VENTRICULAR_INTERVALS = const(17)  # those that a ventricular beat ends

COUNT = const(18)
