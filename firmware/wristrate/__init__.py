"""An integer-only ECG rate meter for MicroPython and CPython."""
