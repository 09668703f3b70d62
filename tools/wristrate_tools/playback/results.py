"""A reading's result in words, as the JSON has it."""

from wristrate.computer import headlines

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
    headlines.REGULAR: REGULAR,
    headlines.IRREGULAR: IRREGULAR,
    headlines.FAST_WIDE: FAST_WIDE,
    headlines.POOR: POOR,
    headlines.TOO_SHORT: TOO_SHORT,
}
