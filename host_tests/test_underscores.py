"""An underscore means that one file alone uses a name. These are the cases that ruff cannot see.

Its SLF001 sees `other._name`, but not a subclass's `self._name`. Its PLC2701 passes any import
within one package, and neither looks at the names of files.
"""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
OURS = ("wristrate", "watch_hardware")
SOURCES = [
    path.relative_to(ROOT)
    for folder in ("boards", "examples", "firmware", "tools")
    for path in sorted((ROOT / folder).rglob("*.py"))
]


def is_private(name):
    return name.startswith("_") and not name.endswith("__")


def borrowed(source):
    """The private names that a file takes from another of ours."""
    imported, used, own = set(), set(), set()
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.ImportFrom(module, names) if node.level or module.startswith(OURS):
                imported |= {alias.name for alias in names}
            case ast.Attribute(ast.Name("self" | "cls"), name, ast.Load()):
                used.add(name)
            case ast.Attribute(_, name, ast.Store()) | ast.Name(name, ast.Store()):
                own.add(name)
            case ast.FunctionDef(name) | ast.AsyncFunctionDef(name):
                own.add(name)
    return sorted(filter(is_private, imported | (used - own)))


def test_no_module_or_folder_has_an_underscore():
    assert [path for path in SOURCES if any(map(is_private, path.with_suffix("").parts))] == []


def test_no_file_uses_another_s_private_name():
    found = {str(path): borrowed((ROOT / path).read_text("utf-8")) for path in SOURCES}
    assert {path: names for path, names in found.items() if names} == {}


@pytest.mark.parametrize(
    "source", ["from wristrate.heap import _x", "class A(B):\n def f(self): return self._x"]
)
def test_that_check_can_fail(source):
    assert borrowed(source) == ["_x"]
