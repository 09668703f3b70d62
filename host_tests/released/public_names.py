"""Lists a release's public names, or checks such a list against the packages that Python finds.

    PYTHONPATH=OLD/firmware:OLD/tools:OLD/boards/simulator python public_names.py > NAMES
    python public_names.py NAMES

A line has a module, or after a space its name, or after two a member of that class. An argument
with a default ends in =. It runs as a program, since it fakes MicroPython's modules to import all.
"""

import ast
import importlib
import importlib.util
import inspect
import sys
import time
from pathlib import Path
from unittest.mock import MagicMock

from wristrate_tools.paths import BOARDS

PACKAGES = ("wristrate", "wristrate_simulator", "wristrate_tools")
# The linker's inner modules, and programs that run as soon as they are imported.
NOT_PUBLIC = ("wristrate_tools.linker.", "baseline_main", "probe_main", ".packed")


def fake_micropython():
    for name in ("ble", "machine", "micropython", "rp2", "ubluepy", "uctypes", "vfs"):
        sys.modules[name] = MagicMock()
    for name in ("sleep_ms", "sleep_us", "ticks_add", "ticks_diff", "ticks_ms", "ticks_us"):
        setattr(time, name, MagicMock())
    sys.modules["micropython"].viper = lambda function: function


def load(name):
    if not name.endswith(".py"):
        return importlib.import_module(name)
    spec = importlib.util.spec_from_file_location(Path(name).stem, BOARDS / name)
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def module_names():
    for package in PACKAGES:
        folder = Path(importlib.import_module(package).__path__[0])
        for path in sorted(folder.rglob("*.py")):
            name = ".".join(path.relative_to(folder.parent).with_suffix("").parts)
            name = name.removesuffix(".__init__")
            if not any(part in name for part in NOT_PUBLIC):
                yield name
    for path in sorted(BOARDS.glob("*/wristrate_board.py")):
        yield path.relative_to(BOARDS).as_posix()


def names_defined(body):
    for node in body:
        match node:
            case ast.Assign([ast.Name("__all__")], names):
                yield from ast.literal_eval(names)
            case ast.FunctionDef(name) | ast.ClassDef(name) | ast.AnnAssign(ast.Name(name)):
                yield name
            case ast.Assign(targets):
                for target in targets:
                    yield from (n.id for n in ast.walk(target) if isinstance(n, ast.Name))


def is_public(name):
    return not name.startswith("_") and name != "TYPE_CHECKING"


def is_ours(value):
    home = getattr(value, "__module__", None) or ""
    return callable(value) and home.startswith("wristrate")


def arguments(value):
    """As they would be written in a def, but for the defaults' values."""
    try:
        signature = inspect.signature(value)
    except ValueError:
        return ""
    bare = [
        p.replace(annotation=p.empty, default=p.empty if p.default is p.empty else ...)
        for p in signature.parameters.values()
    ]
    return str(inspect.Signature(bare)).replace("Ellipsis", "")


def describe():
    for name in filter(lambda name: "._" not in name.removesuffix(".__main__"), module_names()):
        print(name)
        module = load(name)
        for member in filter(is_public, names_defined(ast.parse(inspect.getsource(module)).body)):
            value = getattr(module, member)
            print(f" {member}{arguments(value) if is_ours(value) else ''}")
            if inspect.isclass(value) and is_ours(value):
                for inner in filter(is_public, vars(value)):
                    method = getattr(value, inner)
                    print(f"  {inner}{arguments(method) if is_ours(method) else ''}")


def takes(function, old_arguments):
    """Whether the old calls fit: the shortest, the longest, and with every argument named."""
    old = inspect.signature(eval(f"lambda {old_arguments.replace('=', '=0')}: 0")).parameters
    placed = [name for name, p in old.items() if p.kind <= p.POSITIONAL_OR_KEYWORD]
    named = [name for name, p in old.items() if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)]
    needed = [name for name in named if old[name].default is inspect.Parameter.empty]
    new = inspect.signature(function)
    try:
        new.bind(**dict.fromkeys(needed))
        new.bind(**dict.fromkeys(named))
        longest = new.bind_partial(*placed).arguments
    except TypeError:
        return False
    open_ended = {p.kind for p in old.values()} & {
        inspect.Parameter.VAR_POSITIONAL,
        inspect.Parameter.VAR_KEYWORD,
    }
    in_order = all(longest.get(name) == name for name in placed)
    return in_order and open_ended <= {p.kind for p in new.parameters.values()}


def faults(lines):
    path, owners = [], []
    for line in lines:
        depth = len(line) - len(line.lstrip())
        name, bracket, old_arguments = line.strip().partition("(")
        path[depth:] = [name]
        try:
            value = getattr(owners[depth - 1], name) if depth else load(name)
        except (AttributeError, ImportError) as error:
            value = None
            if not depth or owners[depth - 1] is not None:
                yield f"{'.'.join(path)} is gone: {error}"
        else:
            if bracket and not takes(value, old_arguments[:-1]):
                yield f"{'.'.join(path)} no longer takes ({old_arguments}"
        owners[depth:] = [value]


if __name__ == "__main__":
    fake_micropython()
    if len(sys.argv) > 1:
        sys.exit("\n".join(faults(Path(sys.argv[1]).read_text("utf-8").splitlines())) or 0)
    describe()
