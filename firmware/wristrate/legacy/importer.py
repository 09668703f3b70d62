"""Lets CPython import each module by the path that it had in an earlier release."""

import importlib
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import CodeType, ModuleType

from wristrate.legacy.names import MOVED, RENAMED, forwarding_source

# These paths were never promised, so a board does not get them. Most such modules have only lost
# their underscore, and need no row.
_UNDERSCORED = {
    "wristrate._old_importer": "wristrate.legacy.importer",
    "wristrate._old_names": "wristrate.legacy.names",
    "wristrate.detector._queue": "wristrate.detector.waiting",
    "wristrate.wearer._clock": "wristrate.board.clock",
    "wristrate.wearer._i2c": "wristrate.board.i2c",
    "wristrate.wearer._pcf8563": "wristrate.board.pcf8563",
    "wristrate.wearer._settings_editor": "wristrate.settings_editor",
    "wristrate.wearer._time_page": "wristrate.wearer.first_sign",
}


class OldName:
    """An importer that gives the moved module itself, unless some of its names have changed."""

    packages: tuple[str, ...] = ("wristrate", "wristrate_simulator")
    moved = MOVED | _UNDERSCORED
    renamed = RENAMED

    def __init__(self, moved: ModuleSpec) -> None:
        self._spec = moved

    @classmethod
    def find_spec(
        cls, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        folder, _, module = name.rpartition(".")
        if name in cls.moved:
            new = find_spec(cls.moved[name])
        elif module.startswith("_") and folder.partition(".")[0] in cls.packages:
            new = find_spec(f"{folder}.{module[1:]}")
        else:
            return None
        return new and ModuleSpec(name, cls(new), origin=new.origin)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        if module.__name__ in self.renamed:
            exec(forwarding_source(module.__name__, self.moved, self.renamed), vars(module))
        else:
            sys.modules[module.__name__] = importlib.import_module(self._spec.name)

    def get_code(self, name: str) -> CodeType | None:
        """For python -m."""
        return self._spec.loader.get_code(self._spec.name)  # type: ignore[no-any-return, union-attr]


def install() -> None:
    sys.meta_path.append(OldName)
