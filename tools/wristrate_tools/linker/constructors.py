"""Moves the constructors to a module that is in RAM only while one of them runs.

A reading needs none of them once it has begun.
"""

import ast

from wristrate_tools.linker import names
from wristrate_tools.linker.flatten import Module

NAME = "wristrate.constructors"
FIND = f"{NAME}:find"

_STAND_IN = "wristrate:construct"
_LOADER = f"""
def construct(self, *args, **kwargs):
    import sys, wristrate
    outermost = "{NAME}" not in sys.modules
    try:
        from {NAME} import find
        find(self)(self, *args, **kwargs)
    finally:
        if outermost and sys.modules.pop("{NAME}", None):
            del wristrate.constructors
"""
_FINDER = """
def find(self):
    for kind, constructor in TABLE:
        if isinstance(self, kind):
            return constructor
"""
# The first three would keep their module alive, and a global would be set in the wrong one.
_TIED_TO_ITS_MODULE = ast.FunctionDef | ast.Lambda | ast.GeneratorExp | ast.Global


def split_off(core: list[Module]) -> tuple[Module, Module]:
    """The loader, which must come first in the core, and the module that it loads."""
    moved = Module(NAME)
    # Subclasses come first, so that an object finds its own constructor.
    table: dict[str, str] = {}
    for owner in [node for module in core for node in module.body]:
        if isinstance(owner, ast.ClassDef) and (constructor := _take(owner, table)):
            moved.body.append(constructor)
            table = {owner.name: constructor.name, **table}
    [finder] = ast.parse(_FINDER).body
    assert isinstance(finder, ast.FunctionDef) and isinstance(finder.body[0], ast.For)
    finder.name = FIND
    finder.body[0].iter = ast.Tuple([ast.Tuple([*map(_name, pair)]) for pair in table.items()])
    moved.body.append(finder)
    _bring_what_they_use(core, moved)

    [loader] = ast.parse(_LOADER).body
    assert isinstance(loader, ast.FunctionDef)
    loader.name = _STAND_IN
    return Module("wristrate", [loader]), moved


def _name(name: str) -> ast.Name:
    return ast.Name(name, ast.Load())


def _take(owner: ast.ClassDef, table: dict[str, str]) -> ast.FunctionDef | None:
    """Swap a class's constructor for the stand-in, if it can move."""
    for index, method in enumerate(owner.body):
        if isinstance(method, ast.FunctionDef) and method.name == "__init__":
            inside = [node for statement in method.body for node in ast.walk(statement)]
            supers = [node for node in inside if _is_call_of(node, "super")]
            chained = [node for node in inside if _is_call_of(node, "super().__init__")]
            base = table.get(ast.unparse(owner.bases[0])) if owner.bases else None
            tied = any(isinstance(node, _TIED_TO_ITS_MODULE) for node in inside)
            if tied or len(supers) > (len(chained) if base else 0):
                return None
            for call in chained:
                assert isinstance(call, ast.Call) and base
                call.func = _name(base)
                call.args.insert(0, _name("self"))
            owner.body[index] = ast.Assign(
                [ast.Name("__init__", ast.Store())], _name(_STAND_IN), lineno=0
            )
            method.name = f"{owner.name}.__init__"
            return method
    return None


def _is_call_of(node: ast.AST, function: str) -> bool:
    return isinstance(node, ast.Call) and ast.unparse(node.func) == function


def _bring_what_they_use(core: list[Module], moved: Module) -> None:
    """Copy the core's imports, and move the tuples that nothing left in the firmware reads."""
    needed, still_needed = _read(moved.body), _read([s for m in core for s in m.body])
    for module in core:
        for statement in list(module.body):
            match statement:
                case ast.Import(aliases) | ast.ImportFrom(names=aliases):
                    if any((alias.asname or alias.name) in needed for alias in aliases):
                        moved.body.insert(0, statement)
                case ast.Assign([ast.Name(name)], ast.Tuple()) if name in needed - still_needed:
                    if name.partition(":")[2].startswith("_"):
                        module.body.remove(statement)
                        moved.body.insert(0, statement)


def _read(body: list[ast.stmt]) -> set[str]:
    found = (node for node in names.walk([Module("", body)]) if isinstance(node, ast.Name))
    return {node.id for node in found if isinstance(node.ctx, ast.Load)}
