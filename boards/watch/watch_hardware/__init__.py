"""Checks the watch's KiCad files, builds its case, simulates it, and writes what to order."""
