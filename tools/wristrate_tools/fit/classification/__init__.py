"""The second fit: each beat's kind, and the rhythm."""
