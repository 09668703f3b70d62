"""A reading's result in words, as the JSON has it."""

from wristrate.computer import result

REGULAR = "regular"
IRREGULAR = "irregular"
FAST_WIDE = "fast wide"
POOR = "poor recording"
TOO_SHORT = "too short"
# Only the host can tell this one.
NO_ECG = "no ECG"
# These make no other claim.
UNREADABLE = (POOR, NO_ECG)

BY_CODE = {
    result.REGULAR: REGULAR,
    result.IRREGULAR: IRREGULAR,
    result.FAST_WIDE: FAST_WIDE,
    result.POOR: POOR,
    result.TOO_SHORT: TOO_SHORT,
}
