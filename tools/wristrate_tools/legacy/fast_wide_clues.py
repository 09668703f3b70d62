"""The slots of a WaveMeter's rows, which are the firmware's."""

from wristrate.computer.wave_features import *  # noqa: F403
