"""Made-up signals, and changes to real ones, for all three fits."""
