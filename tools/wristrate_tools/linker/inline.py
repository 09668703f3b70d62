"""Writes out min, max and abs, since MicroPython takes five times as long to call them."""

import ast
import itertools
from collections.abc import Iterable
from typing import Any

from wristrate_tools.linker import names
from wristrate_tools.linker.flatten import Module

_OWN_SCOPE = ast.Lambda | ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp


def inline_builtins(modules: Iterable[Module]) -> None:
    for function in [node for node in names.walk(modules) if isinstance(node, ast.FunctionDef)]:
        local = {node.arg for node in ast.walk(function) if isinstance(node, ast.arg)}
        for node in ast.walk(function):
            if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
                local.add(node.id)
        if not local & {"min", "max", "abs"}:
            function.body = [_Inliner().visit(statement) for statement in function.body]


class _Inliner(ast.NodeTransformer):
    def visit(self, node: ast.AST) -> Any:
        return node if isinstance(node, _OWN_SCOPE) else super().visit(node)

    def visit_Call(self, node: ast.Call) -> ast.expr:
        self.generic_visit(node)
        if node.keywords or any(isinstance(value, ast.Starred) for value in node.args):
            return node
        match node:
            case ast.Call(ast.Name("min" | "max" as name), [one, other]):
                first, first_again = _kept(one, node)
                second, second_again = _kept(other, ast.Tuple([first, other]))
                order = ast.LtE() if name == "min" else ast.GtE()
                return ast.IfExp(ast.Compare(first, [order], [second]), first_again, second_again)
            case ast.Call(ast.Name("abs"), [value]):
                first, again = _kept(value, node)
                # Not -x, which some releases of viper also store back into x.
                negated = ast.BinOp(ast.Constant(0), ast.Sub(), again)
                return ast.IfExp(ast.Compare(first, [ast.Lt()], [ast.Constant(0)]), negated, again)
        return node


def _kept(value: ast.expr, beside: ast.AST) -> tuple[ast.expr, ast.expr]:
    """A value's first use and its second, through a local that nothing `beside` it sets."""
    taken = {node.target.id for node in ast.walk(beside) if isinstance(node, ast.NamedExpr)}
    if isinstance(value, ast.Constant) or (isinstance(value, ast.Name) and value.id not in taken):
        return value, value
    name = next(name for i in itertools.count() if (name := f"kept{i}_") not in taken)
    return ast.NamedExpr(ast.Name(name, ast.Store()), value), ast.Name(name, ast.Load())
