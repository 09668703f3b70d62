"""Turns each module into statements that can share one namespace with all the others."""

import ast
from dataclasses import dataclass, field
from typing import Any

# Its names are built into MicroPython's compiler.
_COMPAT = "wristrate.compat"


@dataclass
class Module:
    """In `body`, a global of the program is called "module:name"."""

    name: str
    body: list[ast.stmt] = field(default_factory=list)
    # What each global stands for: a constant, a "module:name" or a module of the program.
    globals: dict[str, "ast.Constant | ast.Name | Module"] = field(default_factory=dict)
    imports: list["Module"] = field(default_factory=list)
    imports_later: set[str] = field(default_factory=set)
    outside_imports: set[str] = field(default_factory=set)


class Program:
    """`modules` lists each module after those it imports."""

    def __init__(self, sources: dict[str, str]) -> None:
        self.sources = sources
        self.modules: dict[str, Module] = {}
        for name in sources:
            if name != _COMPAT:
                self.load(name)

    def load(self, name: str) -> Module:
        if name not in self.modules:
            tree = ast.parse(self.sources[name], name)
            self.modules[name] = _Flattener(self, name).flatten(tree)
        return self.modules[name]


def decorated(function: ast.FunctionDef, name: str) -> bool:
    return any(ast.unparse(item) == f"micropython.{name}" for item in function.decorator_list)


def parameters(function: ast.FunctionDef | ast.Lambda) -> list[ast.arg]:
    return [node for node in ast.iter_child_nodes(function.args) if isinstance(node, ast.arg)]


def _bound_names(node: ast.AST) -> set[str]:
    """The names that a statement binds in its own scope."""
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        return {node.name}
    if isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load):
        return {node.id}
    if isinstance(node, ast.alias):
        return {node.asname or node.name}
    if isinstance(node, ast.comprehension | ast.Lambda):
        return set()
    names = {node.name} if isinstance(node, ast.ExceptHandler) and node.name else set()
    return names.union(*map(_bound_names, ast.iter_child_nodes(node)))


def _is_const(node: ast.AST | None) -> bool:
    return isinstance(node, ast.Call) and ast.unparse(node.func) == "const"


class _Flattener(ast.NodeTransformer):
    def __init__(self, program: Program, name: str) -> None:
        self._program = program
        self._module = Module(name)
        self._locals: set[str] = set()
        self._members: set[str] = set()

    def flatten(self, tree: ast.Module) -> Module:
        module = self._module
        kept = [statement for statement in tree.body if not self._absorb(statement)]
        for statement in kept:
            for name in _bound_names(statement) - self._left_alone(statement):
                module.globals.setdefault(name, ast.Name(f"{module.name}:{name}"))
        module.body = [new for statement in kept if (new := self.visit(statement))]
        return module

    def _left_alone(self, statement: ast.stmt) -> set[str]:
        """Names bound by a nested import or an except clause."""
        kinds = ast.alias | ast.ExceptHandler
        nodes = [] if isinstance(statement, ast.FunctionDef | ast.ClassDef) else ast.walk(statement)
        names = {getattr(n, "asname", None) or n.name for n in nodes if isinstance(n, kinds)}
        return {name for name in names if name}

    def _absorb(self, statement: ast.stmt) -> bool:
        """Take in a top-level statement that leaves no code of its own."""
        module = self._module
        match statement:
            case ast.If(test=ast.Name("TYPE_CHECKING")) | ast.Assign([ast.Name("TYPE_CHECKING")]):
                return True
            case ast.Assign([ast.Name(name)], ast.Call(args=[value]) as call) if _is_const(call):
                module.globals[name] = self._evaluate(value)
                return True
            case ast.ImportFrom(module=str(source)) if source in self._program.sources:
                for alias in statement.names if source != _COMPAT else ():
                    module.globals[alias.asname or alias.name] = self._resolve(source, alias.name)
                return True
        return False

    def _resolve(self, source: str, name: str) -> ast.Constant | ast.Name | Module:
        whole = f"{source}.{name}" in self._program.sources
        imported = self._program.load(f"{source}.{name}" if whole else source)
        self._module.imports.append(imported)
        return imported if whole else imported.globals.get(name, ast.Name(name))

    def _evaluate(self, expression: ast.expr) -> ast.Constant:
        return ast.Constant(eval(ast.unparse(self.visit(expression)), {"__builtins__": {}}))

    def _lookup(self, name: str) -> ast.Constant | ast.Name | Module | None:
        hidden = name in self._locals or name in self._members
        return None if hidden else self._module.globals.get(name)

    def visit_Name(self, node: ast.Name) -> ast.expr:
        meaning = self._lookup(node.id)
        if isinstance(meaning, Module):
            raise ValueError(f"{self._module.name} passes the module {node.id} around")
        return _use(meaning, node.ctx) if meaning else node

    def visit_Attribute(self, node: ast.Attribute) -> Any:
        if isinstance(node.value, ast.Name):
            owner = self._lookup(node.value.id)
            if isinstance(owner, Module):
                return _use(owner.globals[node.attr], node.ctx)
        return self.generic_visit(node)

    def visit_Call(self, node: ast.Call) -> ast.expr:
        """A table is stored as its bytes, or the tuple it was written as would stay in RAM too."""
        self.generic_visit(node)
        match node:
            case ast.Call(ast.Name("bytes"), [ast.Tuple(values)], []):
                if all(isinstance(value, ast.Constant) for value in values):
                    return ast.Constant(bytes(ast.literal_eval(node.args[0])))
            case ast.Call(ast.Name("ord"), [ast.Constant(str(character))], []):
                return ast.Constant(ord(character))
        return node

    def visit_Import(self, node: ast.Import) -> ast.stmt:
        self._module.outside_imports.update(alias.name for alias in node.names)
        return node

    def visit_ImportFrom(self, node: ast.ImportFrom) -> ast.stmt:
        sources = self._program.sources
        if node.module in sources:
            for alias in node.names:
                whole = f"{node.module}.{alias.name}"
                self._module.imports_later.add(whole if whole in sources else node.module)
        else:
            self._module.outside_imports.add(str(node.module))
        return node

    def visit_Global(self, node: ast.Global) -> ast.stmt:
        return ast.Global([f"{self._module.name}:{name}" for name in node.names])

    def visit_Expr(self, node: ast.Expr) -> Any:
        return None if isinstance(node.value, ast.Constant) else self.generic_visit(node)

    def visit_AnnAssign(self, node: ast.AnnAssign) -> Any:
        return node.value and self.visit(ast.Assign([node.target], node.value, lineno=0))

    def visit_ClassDef(self, node: ast.ClassDef) -> ast.stmt:
        self._rename(node)
        outer, self._members = self._members, set().union(*map(_bound_names, node.body))
        self.generic_visit(node)
        self._members = outer
        node.body = node.body or [ast.Pass()]
        return node

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.stmt:
        self._rename(node)
        if not decorated(node, "viper"):
            node.returns = None
            for parameter in parameters(node):
                parameter.annotation = None
        shared = {name for n in node.body if isinstance(n, ast.Global) for name in n.names}
        own = {p.arg for p in parameters(node)}.union(*map(_bound_names, node.body)) - shared
        node.args = self.visit(node.args)
        node.body = self._visit_inside(own, node.body) or [ast.Pass()]
        return node

    def visit_Lambda(self, node: ast.Lambda) -> ast.expr:
        node.args = self.visit(node.args)
        [node.body] = self._visit_inside({p.arg for p in parameters(node)}, [node.body])
        return node

    def visit_GeneratorExp(self, node: Any) -> Any:
        outer = self._locals
        self._locals = outer.union(*(_bound_names(loop.target) for loop in node.generators))
        self.generic_visit(node)
        self._locals = outer
        return node

    visit_ListComp = visit_SetComp = visit_DictComp = visit_GeneratorExp

    def _visit_inside(self, own: set[str], nodes: list[Any]) -> list[Any]:
        outer = self._locals, self._members
        self._locals, self._members = self._locals | own, set()
        visited = [new for node in nodes if (new := self.visit(node))]
        self._locals, self._members = outer
        return visited

    def _rename(self, definition: ast.FunctionDef | ast.ClassDef) -> None:
        if isinstance(meaning := self._lookup(definition.name), ast.Name):
            definition.name = meaning.id


def _use(meaning: ast.Constant | ast.Name | Module, context: ast.expr_context) -> ast.expr:
    assert not isinstance(meaning, Module)
    return ast.Name(meaning.id, context) if isinstance(meaning, ast.Name) else meaning
