"""Groups the flattened modules into the few that go on the board."""

import ast
import copy
from collections.abc import Iterable

from wristrate_tools.linker import constructors, names
from wristrate_tools.linker.flatten import Module, Program
from wristrate_tools.linker.inline import inline_builtins

CORE = "wristrate"
MAIN = "main"


def link(sources: dict[str, str], entries: Iterable[str], public: set[str]) -> dict[str, str]:
    """From each module's source, by dotted name, to that of each module for the board.

    Everything that `main` imports at its top goes in the package itself. `entries` can still be
    imported at the REPL, with their functions and classes; `public` attributes keep their names.
    """
    program = Program(sources)
    main = program.modules[MAIN]
    core = [module for module in _closure(program, [main]) if module is not main]
    doors = _doors(program, [main, *(program.modules[name] for name in entries)])
    modules = _closure(program, doors)
    exports = {door.name: _exports(door) for door in doors if door is not main}

    fixed = public | names.fixed_attributes(modules) | names.class_variables(modules)
    names.drop_unused(modules, fixed.union(*(table.values() for table in exports.values())))
    inline_builtins(modules)
    names.shorten_parameters(modules, public)
    names.shorten_attributes(modules, fixed)

    loader, moved = constructors.split_off(core)
    core.insert(0, loader)

    in_use = names.mentioned([*modules, loader, moved])
    short = dict(zip(_defined(core), names.short_names(in_use), strict=False))
    units = {
        CORE: _write(core, short, {}, in_use),
        moved.name: _write([moved], short, {"find": constructors.FIND}, in_use),
    }
    for door in doors:
        own = [module for module in _closure(program, [door]) if module not in core]
        # The REPL shares main's globals, so they must hide none of the built-in names.
        avoid = in_use | set(names.IN_ROM) if door is main else in_use
        units[door.name] = _write(own, short, exports.get(door.name, {}), avoid)
    return units


def _closure(program: Program, roots: list[Module]) -> list[Module]:
    """The roots and all that they import at their tops, in the order they must run."""
    found: set[str] = set()
    pending = list(roots)
    while pending:
        module = pending.pop()
        if module.name not in found:
            found.add(module.name)
            pending += module.imports
    return [module for module in program.modules.values() if module.name in found]


def _doors(program: Program, entries: list[Module]) -> list[Module]:
    """The modules that are imported by name on the board."""
    later = {name for module in _closure(program, entries) for name in module.imports_later}
    more = [program.modules[name] for name in sorted(later - {CORE, *(d.name for d in entries)})]
    return _doors(program, entries + more) if more else entries


def _exports(module: Module) -> dict[str, str]:
    return {
        name: meaning.id
        for name, meaning in module.globals.items()
        if isinstance(meaning, ast.Name) and meaning.id == f"{module.name}:{name}"
        if not name.startswith("_")
    }


def _defined(modules: list[Module]) -> list[str]:
    found = []
    for node in names.walk(modules):
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            found.append(node.name)
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            found.append(node.id)
    return [name for name in dict.fromkeys(found) if ":" in name]


def _write(
    modules: list[Module], in_core: dict[str, str], exports: dict[str, str], in_use: set[str]
) -> str:
    defined = _defined(modules)
    used = {node.id for node in names.walk(modules) if isinstance(node, ast.Name)}
    borrowed = [name for name in in_core if name not in defined]
    borrowed = [name for name in borrowed if name in used or name in exports.values()]
    spare = (name for name in names.short_names(in_use) if name not in map(in_core.get, borrowed))
    short = {flat: name for flat, name in in_core.items() if name not in in_use}
    short |= {flat: name for name, flat in exports.items()}
    short |= {name: next(spare) for name in [*borrowed, *defined] if name not in short}

    body = [copy.deepcopy(statement) for module in modules for statement in module.body]
    for node in (node for statement in body for node in ast.walk(statement)):
        if isinstance(node, ast.Name):
            node.id = short.get(node.id, node.id)
        elif isinstance(node, ast.FunctionDef | ast.ClassDef):
            node.name = short.get(node.name, node.name)
        elif isinstance(node, ast.Global):
            node.names = [short[name] for name in node.names]
    for statement in body:
        _bare_tuples(statement)
        if isinstance(statement, ast.ClassDef):
            # Each would take a slot in the class's table.
            statement.body.insert(0, ast.parse("del __module__, __qualname__").body[0])
    imports = [f"from {CORE} import {in_core[name]} as {short[name]}" for name in borrowed]
    return "\n".join([*imports, *map(ast.unparse, body), ""])


def _bare_tuples(statement: ast.stmt) -> None:
    """ast.unparse would write `a, b = (c, d)`, for which MicroPython allocates a tuple."""
    for node in ast.walk(statement):
        match node:
            case ast.Assign([ast.Tuple()], ast.Tuple([_, _, *_] as values)):
                node.value = ast.Name(", ".join(map(ast.unparse, values)))
