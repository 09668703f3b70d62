"""Lets a program import each of the tools by the path that it had in an earlier release."""

import sys
from types import ModuleType

from wristrate.legacy.importer import OldName
from wristrate_tools.legacy.names import MOVED, RENAMED

# The fits' functions and classes had other words in them, so each old path is a module of its own.
_FITS = [old for old in MOVED if old.startswith("wristrate_tools.fit.") and "._" not in old]


class OldToolName(OldName):
    packages = ("wristrate_tools",)
    moved = MOVED
    renamed = {old: dict[str, str]() for old in _FITS} | RENAMED

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        if module.__name__ in _FITS:
            # Imported here, as pandas would slow the start of every command.
            from wristrate_tools.legacy.fit_words import reword

            reword(module)


def install() -> None:
    sys.meta_path.append(OldToolName)
