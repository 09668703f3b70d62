"""The simulated watch: one more board, which runs on CPython and on MicroPython."""
