"""An integer-only ECG rate meter for MicroPython and CPython."""

import sys

if sys.implementation.name != "micropython":
    from wristrate.legacy.importer import install

    install()
