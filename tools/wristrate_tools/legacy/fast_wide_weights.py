"""The firmware's trees for a fast, wide rhythm."""

from wristrate.computer.wave_models import FAST_WIDE

__all__ = ["FAST_WIDE"]
