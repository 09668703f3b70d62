"""Lets CPython import each module by the path that it had in an earlier release."""

import importlib
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, SourceFileLoader
from importlib.util import find_spec
from types import CodeType, ModuleType

from wristrate.legacy.names import MOVED, RENAMED, forwarding_source


class OldName:
    """An importer that gives the moved module itself, unless some of its names have changed."""

    def __init__(self, moved: ModuleSpec) -> None:
        self._moved = moved

    @classmethod
    def find_spec(
        cls, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in MOVED:
            return None
        moved = find_spec(MOVED[name])
        assert moved
        return ModuleSpec(name, cls(moved), origin=moved.origin)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        if module.__name__ in RENAMED:
            exec(forwarding_source(module.__name__), vars(module))
        else:
            sys.modules[module.__name__] = importlib.import_module(self._moved.name)

    def get_code(self, name: str) -> CodeType | None:
        """For python -m."""
        assert isinstance(self._moved.loader, SourceFileLoader)
        return self._moved.loader.get_code(self._moved.name)


def install() -> None:
    sys.meta_path.append(OldName)
