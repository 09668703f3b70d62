"""Growing, checking and writing forests, for all three fits."""
