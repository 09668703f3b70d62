"""The host tools. MicroPython imports `portable` through this file too."""

import sys

if sys.implementation.name != "micropython":
    from wristrate_tools.old_names import OldName

    sys.meta_path.append(OldName)  # type: ignore[attr-defined, unused-ignore]
