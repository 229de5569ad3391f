"""Short ways to build Python syntax trees. No text of a Q# program ever becomes Python source.

A node's line number is not a line: it is the key under which `source_map` holds the node's span.
"""

import ast
from collections.abc import Sequence
from typing import Any, TypeAlias, TypeVar

Statements: TypeAlias = list[ast.stmt]

_Node = TypeVar("_Node", bound=ast.expr | ast.stmt)

NO_SITE = 1
_HERE: dict[str, Any] = {
    "lineno": NO_SITE,
    "end_lineno": NO_SITE,
    "col_offset": 0,
    "end_col_offset": 0,
}
_LOAD, _STORE = ast.Load(), ast.Store()


def node(kind: type[_Node], *fields: object) -> _Node:
    build: Any = kind
    built: _Node = build(*fields, **_HERE)
    return built


def at(site: int, located: _Node) -> _Node:
    located.lineno = located.end_lineno = site
    return located


def constant(value: object) -> ast.expr:
    return node(ast.Constant, value)


def load(name: str) -> ast.Name:
    return node(ast.Name, name, _LOAD)


def store(name: str) -> ast.Name:
    return node(ast.Name, name, _STORE)


def call(function: ast.expr, *arguments: ast.expr) -> ast.expr:
    return node(ast.Call, function, list(arguments), [])


def attribute(value: ast.expr, name: str) -> ast.expr:
    return node(ast.Attribute, value, name, _LOAD)


def item(value: ast.expr, index: ast.expr) -> ast.expr:
    return node(ast.Subscript, value, index, _LOAD)


def tuple_of(items: Sequence[ast.expr]) -> ast.expr:
    return node(ast.Tuple, list(items), _LOAD)


def list_of(items: Sequence[ast.expr]) -> ast.expr:
    return node(ast.List, list(items), _LOAD)


def starred(value: ast.expr) -> ast.expr:
    return node(ast.Starred, value, _LOAD)


def binary(left: ast.expr, operator: ast.operator, right: ast.expr) -> ast.expr:
    return node(ast.BinOp, left, operator, right)


def compare(left: ast.expr, operator: ast.cmpop, *rest: ast.expr) -> ast.expr:
    return node(ast.Compare, left, [operator] * len(rest), list(rest))


def all_of(tests: Sequence[ast.expr]) -> ast.expr:
    return tests[0] if len(tests) == 1 else node(ast.BoolOp, ast.And(), list(tests))


def choose(test: ast.expr, then: ast.expr, otherwise: ast.expr) -> ast.expr:
    return node(ast.IfExp, test, then, otherwise)


def assign(name: str, value: ast.expr) -> ast.stmt:
    return node(ast.Assign, [store(name)], value)


def assign_item(name: str, index: ast.expr, value: ast.expr) -> ast.stmt:
    return node(ast.Assign, [node(ast.Subscript, load(name), index, _STORE)], value)


def do(value: ast.expr) -> ast.stmt:
    return node(ast.Expr, value)


def when(test: ast.expr, then: list[ast.stmt], otherwise: Sequence[ast.stmt] = ()) -> ast.stmt:
    return node(ast.If, test, block(then), list(otherwise))


def block(statements: list[ast.stmt]) -> list[ast.stmt]:
    return statements or [node(ast.Pass)]


def function(name: str, params: Sequence[str], body: list[ast.stmt]) -> ast.stmt:
    arguments = ast.arguments(
        [], [ast.arg(each, **_HERE) for each in params], None, [], [], None, []
    )
    return node(ast.FunctionDef, name, arguments, block(body), [])
