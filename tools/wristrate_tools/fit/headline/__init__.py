"""The third fit: what a reading's headline rests on."""
