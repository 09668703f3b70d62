"""What the trees of `fast_wide_weights` may ask about 4 s of signal. A name ends in its unit.

Shares of power are of that from 0.5 to 40 Hz. The wave is the part from 1.5 to 25 Hz.
"""

HEIGHT_UV = 0  # of the wave, peak to peak
SLOW_PERMILLE = 1  # the power under 1.75 Hz, where a moving electrode has most
BRISK_PERMILLE = 2  # from 8 to 14 Hz
SHARP_PERMILLE = 3  # over 14 Hz, where a narrow QRS and muscle have theirs
PEAK_BPM = 4  # the strongest frequency
OFF_PEAK_PERMILLE = 5  # the power over 0.6 Hz from that; a pure sine wave has none
REPEAT_PCT = 6  # the wave's best correlation with itself 0.12 to 0.55 s later
CYCLE_MS = 7  # and that time
QUIET_PCT = 8  # the time for which its slope is under an eighth of the steepest
SPIKINESS_PCT = 9  # the root mean square of its slope over the mean
EVENNESS_PCT = 10  # the height of its smallest half second over that of its largest

COUNT = 11
