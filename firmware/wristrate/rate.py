"""Intervals to beats per minute."""

from wristrate.compat import const

LOWEST_BPM = const(30)
HIGHEST_BPM = const(240)
