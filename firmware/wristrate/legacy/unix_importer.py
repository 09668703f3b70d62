"""Lets MicroPython on a host import each module by the path that it had in an earlier release.

MicroPython has no import hooks, but it looks in sys.modules first. So each old path gets a stand-in
there, which loads the moved module when one of its names is first used.
"""

import sys

from wristrate.legacy.names import MOVED, RENAMED

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def _stand_in(old: str) -> "Any":
    renamed = RENAMED.get(old, {})

    def moved() -> "Any":
        __import__(MOVED[old])
        return sys.modules[MOVED[old]]

    class OldModule:
        def __getattr__(self, name: str) -> "Any":
            # `import *` asks for this first.
            if name == "__all__":
                return [name for name in dir(moved()) if name[0] != "_"] + list(renamed)
            return getattr(moved(), renamed.get(name, name))

        def __setattr__(self, name: str, value: object) -> None:
            setattr(moved(), renamed.get(name, name), value)

    return OldModule()


def install() -> None:
    for old in MOVED:
        package, _, name = old.rpartition(".")
        sys.modules[old] = _stand_in(old)
        if package == "wristrate":
            setattr(sys.modules[package], name, sys.modules[old])
