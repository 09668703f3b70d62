"""The features of a beat, for the trees of `ectopic_models`: each is a slot in an array.

A name ends in its unit. Most are defined and explained where they are measured, in `likeness` and
`timing`, as viper takes a constant only from its own module.
"""

from wristrate.compat import const
from wristrate.computer.likeness import BREADTH_PCT as BREADTH_PCT
from wristrate.computer.likeness import DISCORD_PCT as DISCORD_PCT
from wristrate.computer.likeness import FAMILY_BREADTH_PCT as FAMILY_BREADTH_PCT
from wristrate.computer.likeness import FAMILY_CLUTTER_PCT as FAMILY_CLUTTER_PCT
from wristrate.computer.likeness import FAMILY_EARLY_PCT as FAMILY_EARLY_PCT
from wristrate.computer.likeness import FAMILY_P_MISMATCH_PCT as FAMILY_P_MISMATCH_PCT
from wristrate.computer.likeness import FAMILY_PAUSE_PCT as FAMILY_PAUSE_PCT
from wristrate.computer.likeness import FAMILY_SHARP_MISMATCH_PCT as FAMILY_SHARP_MISMATCH_PCT
from wristrate.computer.likeness import FAMILY_SHARPNESS_PCT as FAMILY_SHARPNESS_PCT
from wristrate.computer.likeness import FAMILY_T_WAVE_PCT as FAMILY_T_WAVE_PCT
from wristrate.computer.likeness import FROM_NEXT_PCT as FROM_NEXT_PCT
from wristrate.computer.likeness import LAST_BREADTH_PCT as LAST_BREADTH_PCT
from wristrate.computer.likeness import LAST_MISMATCH_PCT as LAST_MISMATCH_PCT
from wristrate.computer.likeness import LONGER_END_PCT as LONGER_END_PCT
from wristrate.computer.likeness import MISMATCH_PCT as MISMATCH_PCT
from wristrate.computer.likeness import NEXT_BREADTH_PCT as NEXT_BREADTH_PCT
from wristrate.computer.likeness import NEXT_MISMATCH_PCT as NEXT_MISMATCH_PCT
from wristrate.computer.likeness import NOISE_GRADES as NOISE_GRADES
from wristrate.computer.likeness import NOISE_PCT as NOISE_PCT
from wristrate.computer.likeness import ODD_BEATS as ODD_BEATS
from wristrate.computer.likeness import ODDNESS_PCT as ODDNESS_PCT
from wristrate.computer.likeness import P_WAVE_PCT as P_WAVE_PCT
from wristrate.computer.likeness import RECENT_STRAY_PCT as RECENT_STRAY_PCT
from wristrate.computer.likeness import SHARE_PCT as SHARE_PCT
from wristrate.computer.likeness import SHARP_MISMATCH_PCT as SHARP_MISMATCH_PCT
from wristrate.computer.likeness import SHARPER_PCT as SHARPER_PCT
from wristrate.computer.likeness import SIZE_GRADES as SIZE_GRADES
from wristrate.computer.likeness import STEEPER_ONSET_PCT as STEEPER_ONSET_PCT
from wristrate.computer.likeness import STRAY_PCT as STRAY_PCT
from wristrate.computer.likeness import T_WAVE_PCT as T_WAVE_PCT
from wristrate.computer.likeness import USUAL_BEATS as USUAL_BEATS
from wristrate.computer.likeness import USUAL_P_WAVE_PCT as USUAL_P_WAVE_PCT
from wristrate.computer.timing import AFTER_PCT as AFTER_PCT
from wristrate.computer.timing import ALTERNATE_PERMILLE as ALTERNATE_PERMILLE
from wristrate.computer.timing import BEFORE_MS as BEFORE_MS
from wristrate.computer.timing import HURRIED_BEATS as HURRIED_BEATS
from wristrate.computer.timing import LAST_MS as LAST_MS
from wristrate.computer.timing import LAST_OF_LAST_PCT as LAST_OF_LAST_PCT
from wristrate.computer.timing import OF_LAST_PCT as OF_LAST_PCT
from wristrate.computer.timing import OF_PACE_PCT as OF_PACE_PCT
from wristrate.computer.timing import OF_USUAL_PCT as OF_USUAL_PCT
from wristrate.computer.timing import REBOUND_PCT as REBOUND_PCT
from wristrate.computer.timing import RECENT_MS as RECENT_MS
from wristrate.computer.timing import SPAN_PCT as SPAN_PCT
from wristrate.computer.timing import UNEVEN_PERMILLE as UNEVEN_PERMILLE
from wristrate.computer.timing import USUAL_EARLY_PCT as USUAL_EARLY_PCT
from wristrate.computer.timing import USUAL_MS as USUAL_MS

# From the detector.
BEAT_POINTS = const(15)  # how sure the detector is that it is a beat
INTERVAL_POINTS = const(16)  # and of the interval that it ends
NEXT_INTERVAL_POINTS = const(46)  # and of the next

# The classifier fills this in.
LAST_POINTS = const(32)  # the score of the beat before for being ventricular; 0 if it was not odd

COUNT = const(51)
