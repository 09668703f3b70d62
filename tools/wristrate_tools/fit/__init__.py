"""Fits the firmware's decision trees to the tuning recordings: make fit."""
