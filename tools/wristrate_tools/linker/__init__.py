"""Rewrites the firmware's source to take less of a board's heap, without changing what it does.

MicroPython keeps every loaded module's dictionary, and every name in it, in RAM. So the modules
that are always needed become one, constants are written in place, unused code goes, names are
shortened, and constructors load only while they run. For speed, min, max and abs are written out.
A module that is imported inside a function still loads only then.
"""

from wristrate_tools.linker.units import link

__all__ = ["link"]
