"""The host tools. MicroPython imports `portable` through this file too."""

import sys

if sys.implementation.name != "micropython":
    from wristrate_tools.legacy.importer import install

    install()
