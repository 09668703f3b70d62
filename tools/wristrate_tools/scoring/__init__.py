"""Accuracy measurements on the public databases."""
