"""Whether the recent beats can be trusted."""

from wristrate.compat import const

TRUSTED = const(0)
NO_CONTACT = const(1)
NOISE = const(2)
TOO_WEAK = const(3)
