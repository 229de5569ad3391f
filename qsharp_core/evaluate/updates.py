"""`set a w/= i <- x` and `set a += b`, in place where no one can tell.

An array is a value, so an update may write to the list only if the variable is all that refers to
it. CPython counts references, and so knows that already. A shared list is copied once, and the copy
is then the variable's own.
"""

import ast
import sys

from qsharp_core import terms as t
from qsharp_core.constants import Op
from qsharp_core.evaluate import arrays
from qsharp_core.evaluate import python as py
from qsharp_core.evaluate.expressions import Expressions
from qsharp_core.types import Array


def _count_of_sole_owner() -> int:
    """What `getrefcount` says of a list in one local variable, which differs between Pythons."""
    owned: list[None] = []
    return sys.getrefcount(owned)


_SOLE_OWNER = _count_of_sole_owner()


def assignment(term: t.Set, within: Expressions) -> list[ast.stmt]:
    name = within.name(term.var)
    match term.value:
        case t.Prim(Op.UPDATE, (t.Local(term.var), index, item)):
            return _update(name, index, item, within)
        case t.Prim(Op.ADD, (t.Local(term.var), more)) if isinstance(more.type, Array):
            return _append(name, more, term, within)
        case value:
            return [py.assign(name, within.expression(value))]


def _update(name: str, index: t.Expr, item: t.Expr, within: Expressions) -> list[ast.stmt]:
    statements: list[ast.stmt] = []
    position = _evaluated(index, within, statements)
    value = _evaluated(item, within, statements)
    length = py.call(within.refer(len), py.load(name))
    in_range = py.compare(py.constant(-1), ast.Lt(), position, length)
    test = py.node(ast.BoolOp, ast.And(), [in_range, _is_owned(name, within)])
    copy = within.call(index.span, arrays.update, py.load(name), position, value)
    in_place = py.assign_item(name, position, value)
    return [*statements, py.when(test, [in_place], [py.assign(name, copy)])]


def _append(name: str, more: t.Expr, term: t.Set, within: Expressions) -> list[ast.stmt]:
    statements: list[ast.stmt] = []
    items = _evaluated(more, within, statements)
    in_place = within.call(term.span, arrays.extend, py.load(name), items)
    copy = within.call(term.span, arrays.concatenate, py.load(name), items)
    return [
        *statements,
        py.when(_is_owned(name, within), [py.do(in_place)], [py.assign(name, copy)]),
    ]


def _evaluated(term: t.Expr, within: Expressions, statements: list[ast.stmt]) -> ast.expr:
    """The value of `term`, computed by `statements` unless it is at hand."""
    value = within.expression(term)
    if isinstance(term, t.Lit | t.Local):
        return value
    name = within.linker.fresh("t")
    statements.append(py.assign(name, value))
    return py.load(name)


def _is_owned(name: str, within: Expressions) -> ast.expr:
    count = py.call(within.refer(sys.getrefcount), py.load(name))
    return py.compare(count, ast.Eq(), py.constant(_SOLE_OWNER))
