"""Weights from `make fit`. Never edit this: change the fit, and run it again.

The width in µs is the intercept, and each measure of the usual beat times its weight.
"""

from wristrate.compat import const

INTERCEPT = const(53620)
PER_SPAN_MS = const(250)
PER_SPREAD = const(130)
