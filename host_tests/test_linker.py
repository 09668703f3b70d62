"""The linker on small programs. The board tests run the real firmware through it."""

import os
import subprocess

import pytest

from wristrate_tools.engine import has_micropython, micropython_command
from wristrate_tools.install.boards import board_facts
from wristrate_tools.install.build import firmware_sources
from wristrate_tools.linker import link

COMPAT = firmware_sources(board_facts("xiao_rp2040"))["wristrate.compat"]
PROGRAM = {
    "wristrate": "",
    "wristrate.compat": COMPAT,
    "wristrate.shapes": '''
"""A docstring."""
from wristrate.compat import const, micropython
TYPE_CHECKING = False
if TYPE_CHECKING:
    import typing
SIDES = const(2 + 2)
_NEGATIVE = const(-3)
_table = bytes((1, SIDES, ord("a")))
_made = 0

def _helper(value):
    return value - _NEGATIVE

def never_called():
    pass

class Shape:
    corners = SIDES
    def __init__(self, width: int, height: int = 1):
        global _made
        _made += 1
        self.width, self._height = width, height
        self.labelled = True
    def swap(self):
        self.width, self._height = self._height, self.width
    def append(self, _table):
        return [_helper for _helper in _table]
    @micropython.viper
    def doubled(self, extra: int) -> int:
        return 2 * int(self.width) + extra + SIDES
    def never_used(self):
        pass

def totals():
    return _made, list(_table), _helper(1)
''',
    "wristrate.extra": """
from wristrate.shapes import Shape
def _helper():
    return "the other one"
class _Box(Shape):
    def __init__(self):
        super().__init__(5, height=6)
        self._depth = 7
    def sizes(self):
        return self.width, self._depth, _helper()
def describe():
    return _Box().sizes()
""",
    "main": """
import sys
import micropython
from wristrate import shapes
from wristrate.shapes import SIDES, Shape as Form
def later():
    from wristrate import extra
    return extra.describe()
def scaled(factor):
    return lambda value: factor * value
form = Form(2, 3)
micropython.heap_lock()
form.swap()
micropython.heap_unlock()
print("wristrate.extra" in sys.modules, later(), shapes.totals(), scaled(2)(SIDES))
print(form.doubled(1), form.corners, form.append([8]), getattr(form, "labelled"))
""",
}


def output(modules, folder):
    (folder / "wristrate").mkdir(parents=True)
    for name, source in modules.items():
        path = "wristrate/__init__" if name == "wristrate" else name.replace(".", "/")
        (folder / f"{path}.py").write_text(source)
    command, _ = micropython_command("main.py")
    environment = {**os.environ, "MICROPYPATH": str(folder)}
    return subprocess.check_output(command, cwd=folder, env=environment, text=True)


@pytest.mark.skipif(not has_micropython(), reason="MicroPython is not installed here")
def test_a_linked_program_does_the_same(tmp_path):
    expected = "False (5, 7, 'the other one') (2, [1, 4, 97], 4) 8\n11 4 [8] True\n"
    assert output(PROGRAM, tmp_path / "plain") == expected
    assert output(link(PROGRAM, [], set()), tmp_path / "linked") == expected


def test_what_is_not_needed_is_gone():
    modules = link(PROGRAM, [], set())
    assert set(modules) == {"main", "wristrate", "wristrate.constructors", "wristrate.extra"}
    for word in ("docstring", "typing", "SIDES", "never_", "Shape", "_height"):
        assert word not in "".join(modules.values())


def test_entries_and_public_attributes_keep_their_names():
    modules = link(PROGRAM, ["wristrate.shapes"], {"never_used"})
    assert " as Shape\n" in modules["wristrate.shapes"]
    assert "def never_used" in modules["wristrate"]


CONSTRUCTED = {
    "wristrate": "",
    "wristrate.compat": COMPAT,
    "wristrate.parts": """
from array import array
_LIMITS = (1, 9)
class Base:
    def __init__(self, size, extra=0):
        if size > _LIMITS[1]:
            raise ValueError("too large")
        self.cells = array("H", [size + extra])
class Part(Base):
    def __init__(self, size):
        super().__init__(size, extra=1)
        self.inner = Base(2)
def extremes(a, b, calls):
    def noted(value):
        calls.append(value)
        return value
    nested = min(max(noted(a), noted(b)), abs(noted(a) - 7) + min(noted(b), 0))
    return nested, max(a, (a := b - 1)), min(calls), max(a, b, 0)
""",
    "main": """
import sys
from wristrate.parts import Base, Part, extremes
part = Part(4)
try:
    Part(10)
except ValueError as error:
    print(error)
print(part.cells[0], part.inner.cells[0], Base(3).cells[0], "wristrate.constructors" in sys.modules)
for a, b in ((3, 5), (9, -2), (-4, -4)):
    calls = []
    print(extremes(a, b, calls), calls)
""",
}


@pytest.mark.skipif(not has_micropython(), reason="MicroPython is not installed here")
def test_moved_constructors_and_written_out_builtins_do_the_same(tmp_path):
    modules = link(CONSTRUCTED, [], set())
    assert "too large" not in modules["wristrate"]
    assert "abs(" not in modules["wristrate"]
    printed = output(modules, tmp_path / "linked")
    assert printed.startswith("too large\n5 2 3 False\n")
    assert printed == output(CONSTRUCTED, tmp_path / "plain")
