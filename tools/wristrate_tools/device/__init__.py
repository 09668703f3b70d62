"""Talks to a watch that is running the firmware."""
