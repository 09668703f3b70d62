"""Lets programs import each module by the name that it had in an earlier release."""

import importlib
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, SourceFileLoader
from importlib.util import find_spec
from types import CodeType, ModuleType

MOVED = {
    "analysis": "playback.analysis",
    "builtin": "signals.builtin",
    "engine": "playback.engine",
    "fetch": "download",
    "figures": "manual.plotting",
    "fm_tape": "formats.fm_tape",
    "front_end": "signals.front_end",
    "link": "device.usb",
    "linker": "install.linker",
    "plausibility": "playback.plausibility",
    "pull": "device.pull",
    "recording": "signals.recording",
    "replay": "playback.replay",
    "selftest": "device.selftest",
    "stages_plot": "manual.stages_plot",
    "stream": "device.stream",
    "summary": "report.summary",
    "synthetic": "signals.synthetic",
    "terminal_lcd": "sim.terminal_lcd",
    "verdicts": "playback.reasons",
    "wrr": "formats.wrr",
}


class OldName:
    """An importer that gives the moved module itself, so both names share one set of classes."""

    def __init__(self, moved: ModuleSpec) -> None:
        self._moved = moved

    @classmethod
    def find_spec(
        cls, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        package, _, old = name.partition(".")
        if package != __package__ or old not in MOVED:
            return None
        moved = find_spec(f"{package}.{MOVED[old]}")
        assert moved
        return ModuleSpec(name, cls(moved), origin=moved.origin)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = importlib.import_module(self._moved.name)

    def get_code(self, name: str) -> CodeType | None:
        """For python -m."""
        assert isinstance(self._moved.loader, SourceFileLoader)
        return self._moved.loader.get_code(self._moved.name)
