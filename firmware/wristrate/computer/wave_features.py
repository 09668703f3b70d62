"""What the trees of `wave_models` may ask about 4 s of signal: each is a slot in an array.

A name ends in its unit. The wave is the signal from about 2 to 18 Hz.
"""

from wristrate.compat import const

HEIGHT_UV = const(0)  # of the wave, peak to peak
SLOW_PERMILLE = const(1)  # the share of the power from 0.5 to 2 Hz, where an electrode moves
BRISK_PERMILLE = const(2)  # the power of its slope, of the most that such a wave could have
SHARP_PERMILLE = const(3)  # the same of the slope's slope, which a narrow QRS and muscle raise
PEAK_BPM = const(4)  # the pace, from how soon the wave is most unlike itself
OFF_PEAK_PERMILLE = const(5)  # how far it then is from its own inverse; 0 for a sine wave
REPEAT_PCT = const(6)  # its best correlation with itself 0.12 to 0.54 s later
CYCLE_MS = const(7)  # and that time
QUIET_PCT = const(8)  # the time for which its slope is under an eighth of the steepest
SPIKINESS_PCT = const(9)  # the mean square of its slope over the square of the mean
EVENNESS_PCT = const(10)  # the height of its smallest half second over that of its largest
REST_SPIKINESS_PCT = const(11)  # as SPIKINESS_PCT, of what a sine at the wave's own pace leaves

COUNT = const(12)
