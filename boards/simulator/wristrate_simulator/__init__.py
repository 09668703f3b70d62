"""The simulated watch: one more board, which runs on CPython and on MicroPython."""

# It makes the old paths of this package importable too.
import wristrate  # noqa: F401
