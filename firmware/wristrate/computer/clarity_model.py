"""Weights from `make fit`. Never edit this: change the fit, and run it again.

Each beat scores the intercept, and each of these features of it times its weight. An epoch is clear
if its beats' scores add up to more than 0. A score is in thousandths of the log-odds.
"""

from wristrate.compat import const

INTERCEPT = const(5119)
PER_STRAY_PCT = const(-295)
PER_SHARE_PCT = const(7)
PER_INTERVAL_POINTS = const(34)
