"""Drops the definitions that nothing uses, and gives the rest short names."""

import array
import ast
import io
import itertools
import string
from collections.abc import Container, Iterable, Iterator

from wristrate_tools.linker.flatten import Module, decorated, parameters

# Every port has these. None means anything special as a global or an attribute.
IN_ROM = """
    ArithmeticError AssertionError AttributeError BaseException EOFError GeneratorExit ImportError
    IndentationError IndexError KeyError LookupError MemoryError NameError NoneType OverflowError
    RuntimeError StopIteration SyntaxError SystemExit ZeroDivisionError all any builtins bytecode
    callable chr classmethod dir divmod eval exec getattr globals hasattr hash isinstance issubclass
    iter little locals map next pow repr round sep sorted staticmethod sum tuple zip from_bytes
    to_bytes endswith isalpha isdigit islower isspace isupper lstrip popitem rfind rindex rsplit
    rstrip setdefault startswith
""".split()  # noqa: SIM905
_BUILT_IN_TYPES = (array.array, bytearray, dict, io.BufferedRandom, list, OSError, set, str)


def walk(modules: Iterable[Module]) -> Iterator[ast.AST]:
    return (node for module in modules for top in module.body for node in ast.walk(top))


def fixed_attributes(modules: list[Module]) -> set[str]:
    """Attributes that must keep their names: those that may be MicroPython's, or are in strings."""
    fixed = {name for kind in _BUILT_IN_TYPES for name in dir(kind)}
    for module in modules:
        handles_foreign_objects = module.outside_imports - {"array"}
        for node in walk([module]):
            if isinstance(node, ast.Constant):
                values = node.value if isinstance(node.value, tuple) else (node.value,)
                fixed.update(value for value in values if isinstance(value, str))
            elif isinstance(node, ast.Attribute):
                on_module = isinstance(node.value, ast.Name) and any(
                    name.endswith(f".{node.value.id}") for name in module.imports_later
                )
                if on_module or (handles_foreign_objects and not _on_self(node)):
                    fixed.add(node.attr)
    return fixed


def drop_unused(modules: list[Module], wanted: set[str]) -> None:
    """Remove each function, class and method that is neither named anywhere nor wanted."""
    size = None
    while size != (size := sum(1 for _ in walk(modules))):
        used = wanted | _read_in_class_bodies(modules)
        for node in walk(modules):
            if isinstance(node, ast.Attribute):
                used.add(node.attr)
            elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load) and ":" in node.id:
                used.add(node.id)
        classes = [node for node in walk(modules) if isinstance(node, ast.ClassDef)]
        for module in modules:
            module.body = [node for node in module.body if _needed(node, used)]
        for owner in classes:
            owner.body = [node for node in owner.body if _needed(node, used)] or [ast.Pass()]


def _read_in_class_bodies(modules: list[Module]) -> set[str]:
    """Only there can a plain name mean a method."""
    return {
        node.id
        for owner in walk(modules)
        if isinstance(owner, ast.ClassDef)
        for statement in owner.body
        if not isinstance(statement, ast.FunctionDef)
        for node in ast.walk(statement)
        if isinstance(node, ast.Name)
    }


def _needed(statement: ast.stmt, used: set[str]) -> bool:
    if not isinstance(statement, ast.FunctionDef | ast.ClassDef):
        return True
    return statement.name in used or statement.name.endswith("__")


def shorten_attributes(modules: list[Module], fixed: set[str]) -> None:
    """One attribute has one short name throughout; those that no object has both of share it."""
    classes = {node.name: node for node in walk(modules) if isinstance(node, ast.ClassDef)}
    families = [_members(owner, classes) for owner in classes.values()]
    short: dict[str, str] = {}
    for name in sorted(set().union(*families) - fixed):
        if not name.endswith("__"):
            taken = {short.get(other) for family in families if name in family for other in family}
            short[name] = next(new for new in short_names(fixed) if new not in taken)
    for node in walk(modules):
        if isinstance(node, ast.Attribute):
            node.attr = short.get(node.attr, node.attr)
    for owner in classes.values():
        for method in owner.body:
            if isinstance(method, ast.FunctionDef):
                method.name = short.get(method.name, method.name)


def _members(owner: ast.ClassDef, classes: dict[str, ast.ClassDef]) -> set[str]:
    """The methods and instance attributes of a class, with those it inherits."""
    members = {node.name for node in owner.body if isinstance(node, ast.FunctionDef)}
    for node in ast.walk(owner):
        if isinstance(node, ast.Attribute) and _on_self(node) and isinstance(node.ctx, ast.Store):
            members.add(node.attr)
    bases = [classes[name] for name in map(ast.unparse, owner.bases) if name in classes]
    return members.union(*(_members(base, classes) for base in bases))


def class_variables(modules: list[Module]) -> set[str]:
    """They are set as plain names and read as attributes, so they are left as they are."""
    return {
        ast.unparse(target)
        for owner in walk(modules)
        if isinstance(owner, ast.ClassDef)
        for statement in owner.body
        if isinstance(statement, ast.Assign)
        for target in statement.targets
    }


def _on_self(node: ast.Attribute) -> bool:
    return isinstance(node.value, ast.Name) and node.value.id == "self"


def shorten_parameters(modules: list[Module], fixed: set[str]) -> None:
    """Parameters' names are kept at run time, for calls by keyword; other locals' are not."""
    fixed = fixed | {"self"} | {str(n.arg) for n in walk(modules) if isinstance(n, ast.keyword)}
    for function in walk(modules):
        if not isinstance(function, ast.FunctionDef) or decorated(function, "asm_thumb"):
            continue
        inside = [node for statement in function.body for node in ast.walk(statement)]
        if any(isinstance(node, ast.FunctionDef | ast.Lambda | ast.Nonlocal) for node in inside):
            continue
        free = [p for p in parameters(function) if p.arg not in fixed]
        short = {parameter.arg: f"_{index}" for index, parameter in enumerate(free)}
        for parameter in free:
            parameter.arg = short[parameter.arg]
        for node in inside:
            if isinstance(node, ast.Name):
                node.id = short.get(node.id, node.id)


def short_names(avoid: Container[str]) -> Iterator[str]:
    """Names that MicroPython has in ROM and so take no RAM; then _a, _b and so on."""
    yield from (name for name in IN_ROM if name not in avoid)
    for length in itertools.count(1):
        for letters in itertools.product(string.ascii_letters, repeat=length):
            yield "_" + "".join(letters)


def mentioned(modules: list[Module]) -> set[str]:
    """Every name that the program uses as it stands, built-in ones among them."""
    fields = ("id", "arg", "name", "asname")
    return {str(getattr(node, field, "")) for node in walk(modules) for field in fields}
