"""The first fit: which peaks are beats, and when to show a rate."""
