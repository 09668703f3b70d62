"""Plays a recording through the firmware's own modules."""
