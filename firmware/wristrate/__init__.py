"""An integer-only ECG rate meter for MicroPython and CPython."""

import sys

# A host gets the old paths of earlier releases from `legacy`. A board has a file at each.
if sys.implementation.name != "micropython":
    from wristrate.legacy.importer import install

    install()
elif hasattr(sys, "executable"):
    try:
        from wristrate.legacy.unix_importer import install
    except ImportError:
        pass  # This copy was built for a board, or installed by mip.
    else:
        install()
